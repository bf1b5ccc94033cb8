"""Reports of a real line as a feeder sends them, and their check against the line and the clock."""

import datetime
from collections.abc import Callable, Collection, Iterable
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta, Raw, Struct

from twin.errors import InputError, Problem
from twin.formats.beams import OFF_LINE_M, Beams
from twin.line.graph import Graph
from twin.line.model import Line
from twin.line.sectors import Sectors
from twin.shadow.reports import Batch, EquipmentKind, Reading, Sighting, Spot
from twin.shadow.timing import TimeGate
from twin.view import Aspect
from twin.view_linked import Doors

MOST_BYTES = 1_000_000
MOST_REPORTS = 2000
ACCURACY_M = 3.0
FIRST_S, LAST_S = 946_684_800, 4_102_444_800  # the years 2000 and 2100

Name = Annotated[str, Meta(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]+\Z")]
Time = float | Annotated[datetime.datetime, Meta(tz=True)]


class BaseReport(Struct, tag_field="kind", forbid_unknown_fields=True, kw_only=True):
    """`time` is in Unix seconds or RFC 3339. Without it, that of the batch holds."""

    time: Time | None = None


class PositionReport(BaseReport, tag="position", kw_only=True):
    """The front of a vehicle: by `track` and `offset_m`, or by `lat` and `lon`."""

    vehicle: Name
    trip: Name | None = None
    speed_mps: Annotated[float, Meta(ge=0, le=200)] | None = None
    track: Name | None = None
    offset_m: float | None = None
    direction: Literal[1, -1] | None = None  # 1 when it faces the way that offsets grow
    lat: Annotated[float, Meta(ge=-90, le=90)] | None = None
    lon: Annotated[float, Meta(ge=-180, le=180)] | None = None
    bearing: Annotated[float, Meta(ge=0, le=360)] | None = None


class SwitchReport(BaseReport, tag="switch"):
    id: Name
    state: Literal["normal", "reverse", "moving", "undetected"]


class SignalReport(BaseReport, tag="signal"):
    id: Name
    state: Literal[Aspect, "failed"]


class SectionReport(BaseReport, tag="section"):
    """`failed` is of its axle counter, and `blocked` means closed to trains."""

    id: Name
    state: Literal["clear", "occupied", "failed", "blocked"]


class PlatformReport(BaseReport, tag="platform"):
    """Of its doors."""

    id: Name
    state: Literal[Doors, "failed"]


class SupplyReport(BaseReport, tag="supply"):
    """Of the traction power in a supply section."""

    id: Name
    state: Literal["live", "dead"]


Report = (
    PositionReport | SwitchReport | SignalReport | SectionReport | PlatformReport | SupplyReport
)


class Reports(Struct, forbid_unknown_fields=True):
    """With a `time` and no reports, it keeps the twin's clock going."""

    reports: list[Report] = []
    time: Time | None = None


class _Envelope(Struct, forbid_unknown_fields=True):
    reports: list[Raw] = []
    time: Time | None = None


class Message(NamedTuple):
    """What one request holds: its time, its reports by place, and the problems of the others."""

    time: Time | None
    reports: list[tuple[str, Report]]
    problems: list[Problem]


def check_size(size: int, reports: int = 0) -> None:
    if size > MOST_BYTES or reports > MOST_REPORTS:
        cause = f"may have at most {MOST_BYTES // 10**6} MB and {MOST_REPORTS} reports"
        raise InputError.at("body", f"{cause}; send it in several batches")


def read_reports(body: bytes) -> Message:
    """From JSON."""
    check_size(len(body))
    try:
        envelope = msgspec.json.decode(body, type=_Envelope)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise InputError.at("body", str(error)) from None
    check_size(len(body), len(envelope.reports))
    message = Message(envelope.time, [], [])
    for index, raw in enumerate(envelope.reports):
        try:
            report: Any = msgspec.json.decode(raw, type=Report)
        except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
            message.problems.append(Problem(f"reports[{index}]", str(error)[:200]))
        else:
            message.reports.append((f"reports[{index}]", report))
    return message


class _Unusable(Exception):
    pass


class Checker:
    def __init__(self, line: Line) -> None:
        self._graph, self._beams = Graph(line), Beams(line)
        self._known: dict[EquipmentKind, Collection[str]] = {
            "switch": {switch.id for switch in line.switches},
            "signal": {signal.id for signal in line.signals},
            "section": set(self._graph.sections),
            "platform": {platform.id for platform in line.platforms},
            "supply": Sectors(self._graph).supplies,
        }

    def check(
        self,
        message: Message,
        gate: TimeGate,
        wall_s: float,
        local: Callable[[float], float] = float,
        accuracy_m: float = ACCURACY_M,
    ) -> tuple[Batch | None, list[Problem]]:
        """The good reports, and the problems of the others. `local` makes local of Unix seconds."""
        problems: list[Problem] = [*message.problems]
        found: list[tuple[str, Sighting | Reading]] = []
        for place, report in message.reports:
            try:
                local_s = local(_unix_s(message.time if report.time is None else report.time))
                found.append((place, self._read(report, local_s, accuracy_m)))
            except _Unusable as cause:
                problems.append(Problem(place, str(cause)))
        # Equipment may be reported with the time of its last change, which says nothing of now.
        times_s = [one.local_s for _, one in found if isinstance(one, Sighting)]
        if message.time is not None:
            try:
                times_s.append(local(_unix_s(message.time)))
            except _Unusable as cause:
                problems.append(Problem("time", str(cause)))
        if not times_s and found:
            times_s = [max(one.local_s for _, one in found)]
            if gate.local_s is not None:
                times_s = [max(times_s[0], gate.local_s)]
        if not times_s:
            return None, problems
        low_s, high_s, step = gate.window(times_s, wall_s)
        good = []
        for place, one in found:
            if one.local_s > high_s or (one.local_s < low_s and isinstance(one, Sighting)):
                problems.append(Problem(place, _wild(one.local_s, gate)))
            else:
                good.append(one)
        believed_s = [time_s for time_s in times_s if low_s <= time_s <= high_s]
        if not believed_s and not found:
            problems.append(Problem("time", _wild(times_s[0], gate)))
        return (
            _batch(max(believed_s, default=low_s), good, step) if believed_s or good else None
        ), problems

    def _read(self, report: Report, local_s: float, accuracy_m: float) -> Sighting | Reading:
        if isinstance(report, PositionReport):
            spots = self._spots(report, accuracy_m)
            return Sighting(report.vehicle, local_s, spots, report.speed_mps, report.trip)
        kind: Any = report.__struct_config__.tag
        if report.id not in self._known[kind]:
            raise _Unusable(f"the line has no {kind} {report.id!r}")
        return Reading(kind, report.id, local_s, report.state)

    def _spots(self, report: PositionReport, accuracy_m: float) -> tuple[Spot, ...]:
        graph, offset_m = self._graph, report.offset_m
        if report.track is not None and offset_m is not None:
            if report.track not in graph.segment_index:
                raise _Unusable(f"the line has no track {report.track!r}")
            forward = graph.edge(report.track, "forward")
            if not -1.0 <= offset_m <= (length_m := graph.length_m[forward]) + 1.0:
                raise _Unusable(f"offset_m must lie between 0 and {length_m:g} on {report.track}")
            edges = {1: [forward], -1: [forward + 1], None: [forward, forward + 1]}
            offset_m = min(max(offset_m, 0.0), length_m)
            return tuple(Spot(e, graph.along_m(e, offset_m)) for e in edges[report.direction])
        if report.lat is None or report.lon is None:
            raise _Unusable("a position needs `track` and `offset_m`, or `lat` and `lon`")
        if spots := self._beams.spots(report.lat, report.lon, report.bearing, accuracy_m):
            return spots
        place = f"{report.lat:.5f}, {report.lon:.5f}"
        raise _Unusable(f"{place} is more than {OFF_LINE_M:.0f} m from any track of the line")


def _batch(local_s: float, good: Iterable[Sighting | Reading], step: bool) -> Batch:
    sightings = tuple(one for one in good if isinstance(one, Sighting))
    return Batch(local_s, sightings, tuple(one for one in good if isinstance(one, Reading)), step)


def _unix_s(time: Time | None) -> float:
    if time is None:
        raise _Unusable("it has no time, and nor has the batch")
    unix_s = time.timestamp() if isinstance(time, datetime.datetime) else time
    if not FIRST_S <= unix_s <= LAST_S:
        raise _Unusable(f"the time {unix_s:g} is not in Unix seconds between 2000 and 2100")
    return unix_s


def _wild(local_s: float, gate: TimeGate) -> str:
    off_s = local_s - (gate.local_s or 0.0)
    side = "after" if off_s > 0 else "before"
    return f"its time is {abs(off_s):.0f} s {side} the newest that the feed has given"
