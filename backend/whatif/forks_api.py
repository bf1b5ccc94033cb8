"""Origins, and running forks."""

import datetime
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

import redis
from django.db import connection
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Raw, Struct
from msgspec.structs import asdict
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, content
from backend.core.problems import json_response
from backend.history import moments
from backend.history.moments import Moment
from backend.history.running import RunCall, as_at
from backend.lines.models import LineRevision
from backend.live import frames
from backend.live.answers import CommandEntry, entry_of
from backend.live.api import UNKNOWN
from backend.live.models import CommandRecord, LiveTwin, Result
from backend.live.orders import MAX_SPEED
from backend.sandboxes import tasks
from backend.whatif import agenda, forks, options, origins
from backend.whatif.models import Origin
from backend.whatif.options import Change, TimedCommand
from twin.engine import Twin
from twin.errors import InputError
from twin.view import TwinView

FIRST_FRAME_WAIT_S = 30.0
POLL_S = 0.025
RECENT_S = 1800

router = Router(tags=["what-if"])
BAD = {422: "Bad input, a moment that is not retained, or a timetable that cannot be run"}
OPENED = {
    201: "It is running",
    202: "It is made, but no worker has taken it yet",
    **BAD,
    429: "All sandboxes are in use",
}


class OriginRequest(Struct, forbid_unknown_fields=True):
    """Without a `moment`, now."""

    moment: Moment | None = None


class OriginEntry(Struct):
    """A moment of the twin `twin`. `steps` are those that it, being a fork, still had to give."""

    id: int
    twin: str
    run: int
    day: int
    t: float
    date: datetime.date
    steps: list[TimedCommand]


class OriginDetails(OriginEntry):
    """`calls` are the last half hour's."""

    state: TwinView
    calls: list[RunCall]


class ForkClock(Struct, forbid_unknown_fields=True):
    speed: Annotated[int, Meta(ge=1, le=MAX_SPEED)] = 1
    paused: bool = False


class ForkRequest(Change):
    """From now, from a recorded `moment`, or from an `origin`."""

    moment: Moment | None = None
    origin: bodies.Id | None = None
    speed: Annotated[int, Meta(ge=1, le=MAX_SPEED)] = 1
    paused: bool = False


class ForkEntry(Struct):
    """`id` is a twin's and a sandbox's. `refusals` are of the steps that were due at once."""

    id: str
    origin: OriginEntry
    refusals: list[CommandEntry]


class ForkOption(Struct):
    origin: int
    option: Change
    timetable_name: str


def may_take(kind: Any) -> dict[str, Any]:
    return {"requestBody": {"required": False, **content(kind)}}


def find_twin(twin_id: str) -> LiveTwin:
    return get_object_or_404(LiveTwin.objects.select_related("sandbox"), pk=twin_id)


def origin_entry(row: Origin) -> OriginEntry:
    steps: Any = Raw(row.steps)
    return OriginEntry(row.pk, row.twin_id, row.run, row.day, row.t, row.date, steps)


def start_of(
    twin: LiveTwin, moment: Moment | None, origin_id: int | None
) -> tuple[Origin | None, LineRevision]:
    """The origin that a request names, if it does, and the line that its options must fit."""
    if origin_id is None:
        return None, moments.run_at(twin.pk, moment).line_revision
    if moment:
        raise InputError.at("origin", "give an origin or a moment, not both")
    origin = origins.find(twin, origin_id)
    return origin, origin.line_revision


def _details(origin: Origin, engine: Twin) -> OriginDetails:
    calls = as_at(origins.calls_of(origin), origin.t, origin.t - RECENT_S)
    return OriginDetails(**asdict(origin_entry(origin)), state=engine.view(), calls=calls)


_CAPTURE = may_take(OriginRequest) | answers(
    OriginDetails, {201: "The origin", **UNKNOWN, **BAD, 429: "Too many at once"}
)


@router.post("/twins/{twin_id}/origins", response={201: None}, openapi_extra=_CAPTURE)
@decorate_view(gzip_page)
def capture_origin(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Copy a moment of this twin, so that several forks and comparisons can start from it."""
    twin, wish = find_twin(twin_id), options.parse(request.body, OriginRequest)
    with origins.engine_turn():
        return json_response(_details(*origins.capture(twin, wish.moment, request.auth.user)), 201)


_ORIGIN = answers(OriginDetails, {200: "The origin", 404: "No such origin; it may have expired"})


@router.get("/origins/{origin_id}", openapi_extra=_ORIGIN)
@decorate_view(gzip_page)
def read_origin(request: ApiRequest, origin_id: int) -> HttpResponse:
    origin = get_object_or_404(Origin, pk=origin_id)
    with origins.engine_turn():
        return json_response(_details(origin, origins.engine_of(origin)))


_FORK = may_take(ForkRequest) | answers(ForkEntry, OPENED | UNKNOWN)


@router.post("/twins/{twin_id}/forks", response={201: None}, openapi_extra=_FORK)
def make_fork(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Make a running copy, as a sandbox of your own. With two open, it replaces one of them."""
    twin, wish = find_twin(twin_id), options.parse(request.body, ForkRequest)
    origin, line = start_of(twin, wish.moment, wish.origin)
    clock = ForkClock(wish.speed, wish.paused)
    return opened(request, twin, origin or wish.moment, options.columns(wish, line), clock)


def opened(
    request: ApiRequest,
    twin: LiveTwin,
    start: Origin | Moment | None,
    option: Mapping[str, str],
    clock: ForkClock,
) -> HttpResponse:
    """Answers once the fork's first frame is out, so that the caller can use it at once."""
    user = request.auth.user
    with origins.engine_turn():
        if isinstance(start, Origin):
            origin, engine = start, origins.engine_of(start)
        else:
            origin, engine = origins.capture(twin, start, user)
        sandbox = forks.open_fork(
            twin, origin, engine, user, option, speed=clock.speed, paused=clock.paused
        )
    tasks.ask_to_run(sandbox.pk)
    status = 201 if _has_begun(sandbox.pk) else 202
    refused = CommandRecord.objects.filter(twin_id=sandbox.pk, result=Result.REFUSED)
    refusals = [entry_of(record) for record in refused.select_related("user").order_by("pk")]
    return json_response(ForkEntry(sandbox.pk, origin_entry(origin), refusals), status)


def _has_begun(twin_id: str) -> bool:
    deadline = time.monotonic() + FIRST_FRAME_WAIT_S
    with suppress(redis.RedisError):
        while not frames.latest(twin_id):
            if time.monotonic() >= deadline:
                return False
            connection.close()  # back to the pool
            time.sleep(POLL_S)
        return True
    return False


_OPTION = answers(ForkOption, {200: "As a comparison takes it", 404: "No such fork"})


@router.get("/twins/{twin_id}/option", openapi_extra=_OPTION)
def read_option(request: ApiRequest, twin_id: str) -> HttpResponse:
    """A fork's own option, with the commands that have since been given in it by hand."""
    if (fork := agenda.fork_of(twin_id)) is None:
        raise Http404("No such fork.")
    change = forks.as_option(fork, find_twin(twin_id).run)
    return json_response(ForkOption(fork.origin_id, change, fork.timetable_name))
