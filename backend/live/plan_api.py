"""A twin's timetable and actual running, and the GTFS Realtime feeds made from them."""

import datetime
from typing import Annotated, Any, Literal

import msgspec
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Query, Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.downloads import unless_cached
from backend.core.openapi import answers, answers_file, takes
from backend.core.problems import json_response
from backend.foresight import forecasts
from backend.history.models import ActualCall
from backend.history.running import RunCall
from backend.lines.store import pinned_line
from backend.live import frames, orders, runs
from backend.live.answers import CommandEntry
from backend.live.api import STOPPED, UNKNOWN, fresh_frame, run_of
from backend.live.commands_api import COMMAND, Key, give
from backend.live.models import DayPlan, LiveTwin, Run
from backend.plans import trips
from backend.plans.revisions import pinned_timetable
from twin.timetable import Timetable, Trip

router = Router(tags=["twins"])
PROTOBUF = "application/x-protobuf"


class Publication(Struct, forbid_unknown_fields=True):
    revision: bodies.Id
    days: orders.Days = "all"


class TodaysPlan(Struct):
    """`plan` is as in the frames. `revision` is the id of the one last published for today.

    It is null where a scenario plays on a timetable of its own.
    """

    plan: int
    date: datetime.date
    revision: int | None
    trips: tuple[Trip, ...]


class Running(Struct):
    """Pass `t` as the next `since`. Begin again when `run` or `day` changes."""

    run: int
    day: int
    t: float
    calls: list[RunCall]


def today_of(twin_id: str) -> tuple[Run, Timetable]:
    """Both from one query, so that they agree."""
    text = Subquery(DayPlan.objects.filter(twin_id=OuterRef("pk")).values("timetable"))
    twins = LiveTwin.objects.select_related("run").annotate(text=text)
    twin: Any = get_object_or_404(twins, pk=twin_id)
    return twin.run, trips.from_json(twin.text)


@router.get("/twins/{twin_id}/plan", openapi_extra=answers(TodaysPlan, {200: "Today's", **UNKNOWN}))
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def read_plan(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Today's timetable as it stands after every change. Honours `If-None-Match`."""
    run, timetable = today_of(twin_id)
    revision = None if run.scripted else run.today_revision_id
    plan = TodaysPlan(run.plan, run.date, revision, timetable.trips)
    return unless_cached(request, json_response(plan))


_PUBLISH = answers(CommandEntry, COMMAND) | takes(Publication)


@router.post("/twins/{twin_id}/plan", openapi_extra=_PUBLISH)
def publish_plan(request: ApiRequest, twin_id: str, key: Key = None) -> HttpResponse:
    """Give the command `plan.publish`. Today, it replaces only the trips not yet started."""
    wish: Publication = bodies.decode(request.body, Publication)
    return give(request, twin_id, orders.PublishRevision(wish.revision, wish.days), key)


_RUNNING = answers(Running, {200: "In order of time", **UNKNOWN})


@router.get("/twins/{twin_id}/running", openapi_extra=_RUNNING)
@decorate_view(gzip_page, cache_control(no_store=True))
def read_running(
    request: ApiRequest,
    twin_id: str,
    since: Annotated[float | None, Query(allow_inf_nan=False)] = None,
) -> HttpResponse:
    """Today's actual calls, or those reached or left from second `since` on, with both times."""
    run = run_of(twin_id)
    calls = ActualCall.objects.filter(run=run, day=run.day).order_by("t", "pk")
    if since is not None:
        calls = calls.filter(t__gte=since)
    rows = [RunCall(*row) for row in calls.values_list(*RunCall._fields)]
    return json_response(Running(run.pk, run.day, runs.time_s(run), rows))


_FEED = answers_file(PROTOBUF, {200: "A FeedMessage", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/gtfs-rt/{feed}", openapi_extra=_FEED)
@decorate_view(cache_control(no_store=True))
def realtime(
    request: ApiRequest, twin_id: str, feed: Literal["vehicle-positions", "trip-updates", "alerts"]
) -> HttpResponse:
    """GTFS Realtime, on the twin's own date and clock. Trip updates follow a fresh forecast."""
    from twin.formats.gtfs import realtime_feed  # loads protobuf, which nothing else needs

    run, timetable = today_of(twin_id)
    frame = msgspec.json.decode(fresh_frame(twin_id), type=frames.Frame)
    midnight = timezone.make_aware(datetime.datetime.combine(frame.date, datetime.time()))
    line = pinned_line(run.line_revision_id)
    planned = timetable if run.scripted else pinned_timetable(run.today_revision_id)
    published = {trip.id for trip in planned.trips}
    cancelled = sorted(published - {trip.id for trip in timetable.trips})
    made, fresh = forecasts.newest(run) if feed == "trip-updates" else (None, False)
    day = midnight.timestamp(), frame.date
    data = realtime_feed(feed, line, timetable, frame, *day, cancelled, made if fresh else None)
    return HttpResponse(data, content_type=PROTOBUF)
