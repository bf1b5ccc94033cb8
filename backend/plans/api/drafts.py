from datetime import date as Date
from datetime import datetime
from pathlib import PurePath
from typing import Annotated, Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Struct
from msgspec.structs import asdict
from ninja import File, Form, Router, UploadedFile
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.accounts.models import User, name_of
from backend.availability.receipts import once
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.lines.models import Line
from backend.plans import drafts, models, revisions, trips
from backend.plans.api.common import FOUND, STALE, WRITTEN, find_line
from backend.plans.checks import checks_for
from twin.errors import InputError
from twin.formats.timetable import parse_timetable
from twin.plan.conflicts import Conflict, Findings
from twin.timetable import Timetable, Trip

router = Router(tags=["drafts"])
MAX_CONFLICTS = 2000


class DraftSummary(Struct):
    """`revision` is the number of its newest published revision."""

    id: int
    line: str
    name: str
    version: int
    trip_count: int
    updated_at: datetime
    updated_by: str | None
    revision: int | None


class Draft(DraftSummary):
    """`conflicts` are the earliest of `conflict_count`. `trains` are those needed, by vehicle."""

    trips: tuple[Trip, ...]
    conflicts: list[Conflict]
    conflict_count: int
    trains: dict[str, int]


class NewDraft(Struct, forbid_unknown_fields=True):
    """Empty, or with the trips of the draft `copy_of` or of the revision `revision`."""

    name: str
    copy_of: bodies.Id | None = None
    revision: bodies.Id | None = None


class Edit(Struct, forbid_unknown_fields=True):
    """`version` is the one that the edit was made on. `put` adds trips or replaces them by id."""

    version: bodies.Version
    put: list[Trip] = []
    delete: Annotated[list[str], Meta(max_length=trips.MAX_TRIPS)] = []
    name: str | None = None


class Edited(Struct):
    """With `merged`, the draft also has other changes, so read it again."""

    version: int
    conflicts: list[Conflict]
    conflict_count: int
    trains: dict[str, int]
    merged: bool


def _told(found: Findings) -> dict[str, Any]:
    conflicts, count = found.conflicts[:MAX_CONFLICTS], len(found.conflicts)
    return {"conflicts": conflicts, "conflict_count": count, "trains": found.trains}


def _summaries(found: QuerySet[models.Timetable]) -> list[DraftSummary]:
    newest = models.TimetableRevision.objects.filter(timetable=OuterRef("pk")).values("number")[:1]
    rows = found.select_related("line", "updated_by").order_by("-updated_at")
    return [
        DraftSummary(
            id=row.pk,
            line=row.line.key,
            name=row.name,
            version=row.version,
            trip_count=row.trip_count,
            updated_at=row.updated_at,
            updated_by=name_of(row.updated_by),
            revision=row.newest,
        )
        for row in rows.annotate(trip_count=Count("trips"), newest=Subquery(newest))
    ]


def _create(line: Line, name: str, timetable: Timetable, user: User) -> HttpResponse:
    found = checks_for(line).findings(timetable)
    row = drafts.create(line, name, timetable, user)
    count, by = len(timetable.trips), user.username
    summary = DraftSummary(row.pk, line.key, name, row.version, count, row.updated_at, by, None)
    return json_response(Draft(**asdict(summary), trips=timetable.trips, **_told(found)), 201)


_LIST = answers(list[DraftSummary], {200: "The last changed first", **FOUND})


@router.get("/lines/{path:line_id}/timetables", openapi_extra=_LIST)
def list_drafts(request: ApiRequest, line_id: str) -> HttpResponse:
    return json_response(_summaries(drafts.kept().filter(line=find_line(line_id))))


_UPLOAD = {201: "The new draft", **WRITTEN, 413: "The file is too large"}


@router.post(
    "/lines/{path:line_id}/timetables", response={201: None}, openapi_extra=answers(Draft, _UPLOAD)
)
@once
def upload_timetable(
    request: ApiRequest,
    line_id: str,
    file: File[UploadedFile],
    name: Form[str] = "",
    route: Form[str] = "",
    date: Form[str] = "",
    sheet: Form[str] = "",
) -> HttpResponse:
    """Import a sheet, a JSON file or a GTFS feed as a new draft: all of it, or nothing.

    `route` and `date` (YYYY-MM-DD) choose from a feed, and `sheet` from a workbook.
    With an `Idempotency-Key` header, sending it again makes no second draft.
    """
    user, line = planner(request), find_line(line_id)
    name = bodies.clean_name(name.strip() or _stem(file.name or "") or line.key)
    track = checks_for(line).line
    timetable = parse_timetable(
        file.read(), track, route=route or None, date=parse_date(date), sheet=sheet or None
    )
    trips.vet(timetable.trips, track)
    return _create(line, name, timetable, user)


def _stem(file_name: str) -> str:
    return PurePath(file_name).stem[: bodies.MAX_NAME_LENGTH].strip()


def parse_date(text: str) -> Date | None:
    try:
        return Date.fromisoformat(text.strip()) if text else None
    except ValueError:
        raise InputError.at("date", f"{text[:40]!r} is not a date; write YYYY-MM-DD") from None


_NEW = answers(Draft, {201: "The new draft", **WRITTEN}) | takes(NewDraft)


@router.post("/lines/{path:line_id}/drafts", response={201: None}, openapi_extra=_NEW)
def new_draft(request: ApiRequest, line_id: str) -> HttpResponse:
    user, line = planner(request), find_line(line_id)
    wish: NewDraft = bodies.decode(request.body, NewDraft)
    timetable = Timetable(())
    if wish.copy_of and wish.revision:
        raise InputError.at("body", "give `copy_of` or `revision`, not both")
    if wish.revision:
        timetable = revisions.pinned_timetable(revisions.of_line(line, wish.revision).pk)
    elif wish.copy_of:
        source = drafts.kept().filter(pk=wish.copy_of, line=line).first()
        if source is None:
            raise InputError.at("copy_of", f"line {line} has no draft with the id {wish.copy_of}")
        timetable = trips.read(source)
    return _create(line, bodies.clean_name(wish.name), timetable, user)


@router.get("/timetables/{draft_id}", openapi_extra=answers(Draft, {200: "The draft", **FOUND}))
@decorate_view(gzip_page)
def read_draft(request: ApiRequest, draft_id: int) -> HttpResponse:
    # The version is read before the trips: one that is too old makes an edit careful, not blind.
    summaries = _summaries(drafts.kept().filter(pk=draft_id))
    row = drafts.find(draft_id)
    timetable = trips.read(row)
    found = checks_for(row.line).findings(timetable)
    return json_response(Draft(**asdict(summaries[0]), trips=timetable.trips, **_told(found)))


_EDIT = answers(Edited, {200: "Saved and checked", **WRITTEN, **STALE}) | takes(Edit)


@router.patch("/timetables/{draft_id}", openapi_extra=_EDIT)
def edit_draft(request: ApiRequest, draft_id: int) -> HttpResponse:
    """An edit on an older version is merged, unless it touches a trip that has changed since."""
    user, checks = planner(request), checks_for(drafts.find(draft_id).line)
    edit: Edit = bodies.decode(request.body, Edit)
    trips.vet(edit.put, checks.line)
    name = None if edit.name is None else bodies.clean_name(edit.name)
    row, merged = drafts.edit(draft_id, edit.version, user, edit.put, edit.delete, name)
    found = checks.findings(trips.read(row))
    return json_response(Edited(row.version, merged=merged, **_told(found)))


_DELETE = answers(None, {204: "Deleted", **WRITTEN})


@router.delete("/timetables/{draft_id}", response={204: None}, openapi_extra=_DELETE)
def delete_draft(request: ApiRequest, draft_id: int) -> HttpResponse:
    """Its revisions stay, and a rollback to one of them brings the draft back."""
    drafts.discard(draft_id, planner(request))
    return HttpResponse(status=204)
