"""Checks the reports of a real line against the line, and against the feed's clock."""

import datetime
from collections.abc import Callable, Collection, Iterable
from typing import Any

from twin.errors import Problem
from twin.formats.beams import OFF_LINE_M, Beams
from twin.formats.telemetry import ACCURACY_M, Message, PositionReport, Report, Time
from twin.line.graph import Graph
from twin.line.model import Line
from twin.line.sectors import Sectors
from twin.shadow.reports import Batch, EquipmentKind, Reading, Sighting, Spot
from twin.shadow.timing import TimeGate

FIRST_S, LAST_S = 946_684_800, 4_102_444_800  # the years 2000 and 2100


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
