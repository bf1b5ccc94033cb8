"""Shadow twins over REST: making and removing them, and the ingest API."""

from collections.abc import Callable
from datetime import datetime
from typing import Annotated, Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Meta, Raw, Struct
from ninja import Router
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response, problem
from backend.live.api import run_of
from backend.live.models import LiveTwin
from backend.shadow import inbox, lifecycle
from backend.shadow.models import Feed
from twin.commands import Role
from twin.errors import Problem
from twin.formats import telemetry
from twin.shadow.shadow import STALE_S

router = Router(tags=["shadows"])
FEEDING_ROLES = frozenset({Role.MAINTAINER, Role.ADMIN})
FOUND = {404: "No such shadow twin"}
ADMINS = {403: "Only for an admin"}


class ShadowRequest(Struct, forbid_unknown_fields=True):
    """`revision` is a timetable's; by default today's, or else the line's newest.

    A train is stale `stale_s` after its last report. `accuracy_m` is the standard deviation of the
    feed's latitudes and longitudes.
    """

    id: Annotated[str, Meta(pattern=r"^[a-zA-Z0-9][-a-zA-Z0-9_]{0,49}$")]
    line: Annotated[str, Meta(max_length=200)]
    revision: bodies.Id | None = None
    stale_s: Annotated[float, Meta(ge=5, le=600)] = STALE_S
    accuracy_m: Annotated[float, Meta(ge=0.1, le=30)] = telemetry.ACCURACY_M


class ShadowEntry(Struct):
    """`id` is also that of its twin. `problems` are the last that the ingest API found."""

    id: str
    line: str
    revision: int
    stale_s: float
    accuracy_m: float
    created_at: datetime
    heard_at: datetime | None
    accepted: int
    rejected: int
    problems: list[Problem]


def _entries(**only: str) -> list[ShadowEntry]:
    feeds = {feed.pk: feed for feed in Feed.objects.filter(**only)}
    twins = LiveTwin.objects.filter(pk__in=feeds).order_by("pk")
    entries = []
    for id, line, revision in twins.values_list(
        "pk", "run__line_revision__line__key", "run__today_revision"
    ):
        plain = {name: getattr(feeds[id], name, None) for name in ShadowEntry.__struct_fields__}
        own = {"line": line, "revision": revision, "problems": Raw(feeds[id].problems)}
        fields: dict[str, Any] = plain | own
        entries.append(ShadowEntry(**fields))
    return entries


def _entry(twin_id: str) -> ShadowEntry:
    if not (found := _entries(pk=twin_id)):
        raise HttpError(404, "There is no such shadow twin.")
    return found[0]


def _admin(request: ApiRequest) -> None:
    if request.auth.role != Role.ADMIN:
        raise HttpError(403, "Only an admin may make, restart or remove a shadow twin.")


_MAKE = takes(ShadowRequest) | answers(
    ShadowEntry,
    {201: "It waits for reports", **ADMINS, 422: "No such line or revision", 429: "Too many"},
)


@router.post("/shadows", response={201: None}, openapi_extra=_MAKE)
def make_shadow(request: ApiRequest) -> HttpResponse:
    """Make a twin that follows the reports of a real line."""
    _admin(request)
    wish: ShadowRequest = bodies.decode(request.body, ShadowRequest)
    feed = Feed(id=wish.id, stale_s=wish.stale_s, accuracy_m=wish.accuracy_m)
    lifecycle.create(feed, wish.line, wish.revision)
    return json_response(_entry(feed.pk), 201)


@router.get("/shadows", openapi_extra=answers(list[ShadowEntry], {200: "By id"}))
def list_shadows(request: ApiRequest) -> HttpResponse:
    return json_response(_entries())


@router.get("/shadows/{twin_id}", openapi_extra=answers(ShadowEntry, {200: "The shadow", **FOUND}))
def read_shadow(request: ApiRequest, twin_id: str) -> HttpResponse:
    return json_response(_entry(twin_id))


_REJOIN = answers(ShadowEntry, {200: "It has a new run", **ADMINS, **FOUND})


@router.post("/shadows/{twin_id}/rejoin", openapi_extra=_REJOIN)
def rejoin_shadow(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Run the model up to reality afresh, from the start of the day."""
    _admin(request)
    lifecycle.rejoin(get_object_or_404(Feed, pk=twin_id).pk)
    return json_response(_entry(twin_id))


_REMOVE = answers(None, {204: "Removed, with all its records", **ADMINS, **FOUND})


@router.delete("/shadows/{twin_id}", response={204: None}, openapi_extra=_REMOVE)
def remove_shadow(request: ApiRequest, twin_id: str) -> HttpResponse:
    _admin(request)
    lifecycle.remove(get_object_or_404(Feed, pk=twin_id).pk)
    return HttpResponse(status=204)


_INGEST = answers(
    inbox.Receipt,
    {
        202: "The good reports are stored; `problems` names the others",
        403: "Only for a maintainer or an admin",
        404: "No such twin",
        409: "It is no shadow twin",
        413: "Larger than 1 MB",
        422: "Nothing in it is of use",
        429: "The twin's worker is not keeping up",
    },
)
_BINARY = {"application/x-protobuf": {"schema": {"type": "string", "format": "binary"}}}


@router.post(
    "/twins/{twin_id}/reports",
    response={202: None},
    openapi_extra=takes(telemetry.Reports) | _INGEST,
)
def send_reports(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Tell a shadow twin where trains are, and how equipment stands."""
    return _ingest(request, twin_id, telemetry.read_reports)


@router.post(
    "/twins/{twin_id}/reports/gtfs-rt",
    response={202: None},
    openapi_extra={"requestBody": {"required": True, "content": _BINARY}} | _INGEST,
)
def send_vehicle_positions(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Push a GTFS Realtime FeedMessage of vehicle positions to a shadow twin."""
    from twin.formats.gtfs.positions import read_positions  # loads protobuf

    return _ingest(request, twin_id, read_positions)


def _ingest(
    request: ApiRequest, twin_id: str, read: Callable[[bytes], telemetry.Message]
) -> HttpResponse:
    if request.auth.role not in FEEDING_ROLES:
        raise HttpError(403, f"The role {request.auth.role} may not send reports.")
    if not (run := run_of(twin_id)).shadow:
        raise HttpError(409, f"{twin_id} is a simulated twin. Only a shadow twin takes reports.")
    if len(request.body) > telemetry.MOST_BYTES:
        raise HttpError(413, f"A batch may have at most {telemetry.MOST_BYTES // 10**6} MB.")
    receipt = inbox.receive(run, read(request.body))
    if receipt.problems and not receipt.accepted:
        detail = f"No report is of use. The first problem is: {receipt.problems[0]}"
        return problem(422, detail, problems=tuple(receipt.problems))
    return json_response(receipt, 202)
