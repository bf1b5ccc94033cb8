from datetime import datetime
from typing import Annotated

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Struct
from msgspec.structs import asdict
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.accounts.models import name_of
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.plans import drafts, revisions
from backend.plans.api.common import FOUND, STALE, WRITTEN, find_line
from backend.plans.models import TimetableRevision
from twin.timetable import Trip

router = Router(tags=["revisions"])


class Revision(Struct):
    """`timetable` is its draft's id, and `number` counts that draft's revisions."""

    id: int
    timetable: int
    name: str
    number: int
    note: str
    trip_count: int
    created_at: datetime
    created_by: str | None


class WholeRevision(Revision):
    trips: tuple[Trip, ...]


class RolledBack(Revision):
    """`kept_as` is the id of a new draft with the unpublished work, if there was any."""

    kept_as: int | None


class NewRevision(Struct, forbid_unknown_fields=True):
    version: bodies.Version
    note: Annotated[str, Meta(max_length=2000)] = ""


def find_revision(revision_id: int) -> TimetableRevision:
    return get_object_or_404(revisions.headings(), pk=revision_id)


def _heading(row: TimetableRevision) -> Revision:
    return Revision(
        id=row.pk,
        timetable=row.timetable_id,
        name=row.name,
        number=row.number,
        note=row.note,
        trip_count=row.trip_count,
        created_at=row.created_at,
        created_by=name_of(row.created_by),
    )


_PUBLISH = answers(Revision, {201: "The revision", **WRITTEN, **STALE}) | takes(NewRevision)


@router.post("/timetables/{draft_id}/revisions", response={201: None}, openapi_extra=_PUBLISH)
def publish_revision(request: ApiRequest, draft_id: int) -> HttpResponse:
    """Freeze the draft at `version`. 422 if it cannot be rostered; other conflicts only warn."""
    user, draft = planner(request), drafts.find(draft_id)
    wish: NewRevision = bodies.decode(request.body, NewRevision)
    return json_response(_heading(revisions.publish(draft, wish.version, wish.note, user)), 201)


_LIST = answers(list[Revision], {200: "Newest first", **FOUND})


@router.get("/lines/{path:line_id}/revisions", openapi_extra=_LIST)
def list_revisions(request: ApiRequest, line_id: str) -> HttpResponse:
    rows = revisions.headings().filter(timetable__line=find_line(line_id))
    return json_response([_heading(row) for row in rows])


_READ = answers(WholeRevision, {200: "The revision", **FOUND})


@router.get("/revisions/{revision_id}", openapi_extra=_READ)
@decorate_view(gzip_page)
def read_revision(request: ApiRequest, revision_id: int) -> HttpResponse:
    heading = asdict(_heading(find_revision(revision_id)))
    trips = revisions.pinned_timetable(revision_id).trips
    return json_response(WholeRevision(**heading, trips=trips))


_COMPARE = answers(revisions.Comparison, {200: "From the first to the other", **FOUND})


@router.get("/revisions/{revision_id}/comparison/{other_id}", openapi_extra=_COMPARE)
@decorate_view(gzip_page)
def compare_revisions(request: ApiRequest, revision_id: int, other_id: int) -> HttpResponse:
    """Trips are matched by id."""
    pair = (revisions.pinned_timetable(find_revision(pk).pk) for pk in (revision_id, other_id))
    return json_response(revisions.compare(*pair))


_ROLLBACK = answers(RolledBack, {201: "The new revision", **WRITTEN})


@router.post("/revisions/{revision_id}/rollback", response={201: None}, openapi_extra=_ROLLBACK)
def roll_back(request: ApiRequest, revision_id: int) -> HttpResponse:
    """Restore the revision's draft to it, and make that a new revision. No twin is changed."""
    user = planner(request)
    revision, kept = revisions.roll_back(find_revision(revision_id), user)
    kept_as = kept.pk if kept else None
    return json_response(RolledBack(**asdict(_heading(revision)), kept_as=kept_as), 201)
