"""Recordings. Their routes answer as a twin's do, but for the second `t`."""

import datetime
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, Any, TypeVar

import msgspec
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Raw, Struct
from ninja import Field, Query, Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.core.downloads import unless_cached
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.history.api import AlarmEntry, EventEntry
from backend.lines.api import Division
from backend.live.answers import CommandEntry
from backend.live.api import UNKNOWN
from backend.live.frames import Frame
from backend.live.interlocking import Interlocking
from backend.live.models import LiveTwin
from backend.live.network import SimulatedHealth
from backend.live.plan_api import Running, TodaysPlan
from backend.plans.checks import RunningTime
from backend.radio.api import JSON, NetworkHistory
from backend.radio.surveys import SimulatedCoverage, SimulatedReport
from backend.replay import streams
from backend.replay.models import FORMAT, Recording, Stream
from backend.replay.records import records_of
from backend.replay.tables import Tables, tables_of
from twin.line.model import Line
from twin.timetable import DAY_S, Timetable

View = TypeVar("View", bound=Callable[..., HttpResponse])
FIRST_T, LAST_T = -DAY_S, 3 * DAY_S
Time = Annotated[float, Field(ge=FIRST_T, le=LAST_T, description="A second of the service day")]

router = Router(tags=["replay"])
NO_RECORDING = {
    404: "No such recording, or nothing was recorded at that time",
    409: "A newer version recorded it",
}


class RecordingEntry(Struct):
    """One service day of a run, or an incident, which has a `name` and no `run`.

    `spans` are the first and last second of each unbroken stretch. A `current` one still grows.
    """

    id: int
    twin: str | None
    run: int | None
    name: str | None
    day: int
    date: datetime.date
    spans: list[tuple[float, float]]
    current: bool
    size: int


def recordings() -> QuerySet[Recording]:
    current = Exists(LiveTwin.objects.filter(run=OuterRef("run"), run__day=OuterRef("day")))
    rows = Recording.objects.select_related("run", "incident").defer("incident__dossier")
    return rows.annotate(current=current)


def find(recording_id: int) -> Recording:
    recording = get_object_or_404(recordings(), pk=recording_id)
    if recording.format != FORMAT:
        raise HttpError(409, f"It has format {recording.format}; this version reads {FORMAT}.")
    return recording


def _entry(row: Any) -> RecordingEntry:
    twin, name = (row.run.twin_id, None) if row.run else (None, row.incident.name)
    return RecordingEntry(
        row.pk, twin, row.run_id, name, row.day, row.date, row.spans, row.current, row.size
    )


_LIST = answers(list[RecordingEntry], {200: "Newest first", **UNKNOWN})


@router.get("/twins/{twin_id}/recordings", openapi_extra=_LIST)
@decorate_view(gzip_page, cache_control(no_store=True))
def list_recordings(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Every retained day of every run of a twin."""
    rows = recordings().filter(run__twin_id=get_object_or_404(LiveTwin, pk=twin_id).pk)
    return json_response([_entry(row) for row in rows.order_by("-run", "-day")])


def _route(path: str, kind: Any, meaning: str) -> Callable[[View], View]:
    def register(view: View) -> View:
        view = decorate_view(gzip_page, cache_control(private=True, no_cache=True))(view)
        extra = answers(kind, {200: meaning, **NO_RECORDING})
        return router.get("/recordings/{recording_id}" + path, openapi_extra=extra)(view)

    return register


@_route("", RecordingEntry, "The recording")
def read_recording(request: ApiRequest, recording_id: int) -> HttpResponse:
    return json_response(_entry(find(recording_id)))


@_route("/frames", list[Frame], "In order of time")
def recorded_frames(
    request: ApiRequest,
    recording_id: int,
    t: Time,
    count: Annotated[int, Query(ge=1, le=60)] = 1,
    every_s: Annotated[float, Query(ge=0, le=30)] = 0,
) -> HttpResponse:
    """The frame that stood at `t`, and those after it: all, or the first of every `every_s`.

    In a gap there is no frame for `t`, so the list begins after the gap.
    """
    recording = find(recording_id)
    entries = streams.read(recording.pk, Stream.FRAMES, t)
    if not _covers(recording, t):
        entries = (entry for entry in entries if entry.t >= t)
    found = islice(_thinned(entries, every_s, recording), count)
    return json_response([_as_today(entry, Frame) for entry in found])


def _thinned(
    entries: Iterator[streams.Entry], every_s: float, recording: Recording
) -> Iterator[streams.Entry]:
    """The ends of each span always stay."""
    ends, last = {t for span in recording.spans for t in span}, None
    for entry in entries:
        if (slot := entry.t // every_s if every_s else entry.t) != last or entry.t in ends:
            yield entry
        last = slot


def _covers(recording: Recording, t: float) -> bool:
    return any(first <= t <= last for first, last in recording.spans)


def _entry_at(recording: Recording, stream: Stream, t: float) -> streams.Entry:
    entry = streams.at(recording.pk, stream, t) if _covers(recording, t) else None
    if entry is None:
        raise HttpError(404, f"Nothing was recorded at second {t}.")
    return entry


def _as_today(entry: streams.Entry, kind: Any) -> Any:
    """With the fields that have been added since it was recorded, or else just as it was."""
    try:
        return msgspec.json.decode(entry.text, type=kind)
    except msgspec.ValidationError:
        return Raw(entry.text)


class _Marks(Struct):
    """What other answers need of a frame."""

    plan: int
    radio_failed: list[str]


def _marks_at(recording: Recording, t: float) -> _Marks:
    return msgspec.json.decode(_entry_at(recording, Stream.FRAMES, t).text, type=_Marks)


@_route("/plan", TodaysPlan, "As it stood; `revision` is null")
def recorded_plan(request: ApiRequest, recording_id: int, t: Time) -> HttpResponse:
    recording = find(recording_id)
    timetable = msgspec.json.decode(_entry_at(recording, Stream.PLAN, t).text, type=Timetable)
    plan = TodaysPlan(_marks_at(recording, t).plan, recording.date, None, timetable.trips)
    return json_response(plan)


@_route("/running", Running, "In order of time; an incident's `run` is 0")
def recorded_running(
    request: ApiRequest, recording_id: int, t: Time, since: Time = FIRST_T
) -> HttpResponse:
    """The calls made until `t`, or those reached or left from `since` on."""
    recording = find(recording_id)
    calls = records_of(recording).calls(since, t)
    return json_response(Running(recording.run_id or 0, recording.day, t, calls))


@_route("/network", SimulatedHealth, "The last report before `t`")
def recorded_network(request: ApiRequest, recording_id: int, t: Time) -> HttpResponse:
    entry = _entry_at(find(recording_id), Stream.NETWORK, t)
    return json_response(_as_today(entry, SimulatedHealth))


@_route("/network/history", NetworkHistory, "In order of time; an incident's `run` is 0")
def recorded_samples(
    request: ApiRequest, recording_id: int, t: Time, since: Time = FIRST_T
) -> HttpResponse:
    recording = find(recording_id)
    samples = [each for each in records_of(recording).samples(since, t) if each.t > since]
    return json_response(NetworkHistory("simulated", recording.day, recording.run_id or 0, samples))


@_route("/network/coverage", SimulatedCoverage, "With the failures of that time")
def recorded_coverage(request: ApiRequest, recording_id: int, t: Time) -> HttpResponse:
    failed = frozenset(_marks_at(find(recording_id), t).radio_failed)
    return HttpResponse(_tables(recording_id).survey.coverage(failed), content_type=JSON)


@_route("/alarms", list[AlarmEntry], "Oldest first, with what became of each")
def recorded_alarms(request: ApiRequest, recording_id: int) -> HttpResponse:
    found = records_of(find(recording_id)).alarms(FIRST_T, LAST_T)
    return unless_cached(request, json_response(found))


@_route("/commands", list[CommandEntry], "Oldest first")
def recorded_commands(request: ApiRequest, recording_id: int) -> HttpResponse:
    found = records_of(find(recording_id)).commands(FIRST_T, LAST_T)
    return unless_cached(request, json_response(found))


@_route("/events", list[EventEntry], "Oldest first")
def recorded_events(request: ApiRequest, recording_id: int) -> HttpResponse:
    found = records_of(find(recording_id)).events(FIRST_T, LAST_T)
    return unless_cached(request, json_response(found))


def _tables(recording_id: int) -> Tables:
    return tables_of(records_of(find(recording_id)).line_file)


@_route("/line", Line, "The line as it was")
def recorded_line(request: ApiRequest, recording_id: int) -> HttpResponse:
    return unless_cached(request, json_response(_tables(recording_id).line))


@_route("/sectors", Division, "Of that line")
def recorded_sectors(request: ApiRequest, recording_id: int) -> HttpResponse:
    return unless_cached(request, json_response(_tables(recording_id).division))


@_route("/interlocking", Interlocking, "Of that line")
def recorded_interlocking(request: ApiRequest, recording_id: int) -> HttpResponse:
    return unless_cached(request, json_response(_tables(recording_id).interlocking))


@_route("/running-times", list[RunningTime], "Of that line")
def recorded_running_times(request: ApiRequest, recording_id: int) -> HttpResponse:
    return unless_cached(request, json_response(_tables(recording_id).running_times))


@_route("/network/report", SimulatedReport, "Of that line")
def recorded_report(request: ApiRequest, recording_id: int) -> HttpResponse:
    body = _tables(recording_id).survey.report
    return unless_cached(request, HttpResponse(body, content_type=JSON))
