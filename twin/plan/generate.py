"""Makes regular timetables from a line's least running times."""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from twin.errors import InputError
from twin.line.graph import Graph
from twin.line.model import Line, Platform
from twin.timetable import DAY_S, Call, Timetable, Trip, clock_text

RECOVERY_MARGIN = 0.07  # on the least running time, so that a late train can catch up
MIN_HEADWAY_S = 60

# The least running time in seconds from one station to the next, by their ids.
Running = Callable[[str, str], float]


def all_stops(
    line: Line,
    running: Running,
    *,
    from_s: int,
    until_s: int,
    headway_s: int,
    between: tuple[str, str] | None = None,
) -> Timetable:
    """Departures from both ends in [from_s, until_s); odd trips leave the first end."""
    if headway_s < MIN_HEADWAY_S:
        raise InputError.at("headway", f"must be at least {MIN_HEADWAY_S} s, not {headway_s}")
    if until_s <= from_s:
        cause = f"{clock_text(until_s)} is not after {clock_text(from_s)}"
        raise InputError.at("until", f"{cause}; write a time after midnight as 24:30 or 25:00")
    ends = between or (line.stations[0].id, line.stations[-1].id)
    patterns = [
        stopping_pattern(line, stations_between(line, start, end), running)
        for start, end in (ends, ends[::-1])
    ]
    departures = [(t, pattern) for t in range(from_s, until_s, headway_s) for pattern in patterns]
    if departures[-1][0] + max(map(duration_s, patterns)) >= 2 * DAY_S:
        raise InputError.at("until", f"the last trip must end before {clock_text(2 * DAY_S)}")
    return Timetable(
        tuple(
            Trip(f"{number:04}", shifted(pattern, departure_s))
            for number, (departure_s, pattern) in enumerate(departures, 1)
        )
    )


def stations_between(line: Line, start: str, end: str) -> list[str]:
    """The stations on the shortest way that keeps to the usual traffic and never reverses."""
    if start == end:
        raise InputError.at("between", f"needs two different stations, not {start} twice")
    graph = Graph(line)
    station_at = {e: p.station for e, p in graph.place_at.items() if isinstance(p, Platform)}
    queue = [(0.0, edge, [start]) for edge, station in station_at.items() if station == start]
    heapq.heapify(queue)
    seen = set()
    while queue:
        distance_m, edge, stations = heapq.heappop(queue)
        if edge in seen or graph.against_traffic(edge):
            continue
        seen.add(edge)
        if station_at.get(edge, stations[-1]) != stations[-1]:
            stations = [*stations, station_at[edge]]
        if stations[-1] == end:
            return stations
        for onward in graph.onward[edge]:
            heapq.heappush(queue, (distance_m + graph.length_m[onward], onward, stations))
    cause = f"no train can run from {start} to {end} without reversing; choose two other ends"
    raise InputError.at("between", cause)


def stopping_pattern(
    line: Line, stations: Sequence[str], running: Running, margin: float = RECOVERY_MARGIN
) -> tuple[Call, ...]:
    """The calls of a trip that leaves at time 0, in whole seconds."""
    dwells_s = {station.id: math.ceil(station.dwell_s) for station in line.stations}
    calls, clock_s = [Call(stations[0], None, 0)], 0
    for before, station in pairwise(stations):
        arrival_s = clock_s + math.ceil(running(before, station) * (1 + margin))
        clock_s = arrival_s + dwells_s[station]
        calls.append(Call(station, arrival_s, clock_s))
    return (*calls[:-1], Call(stations[-1], calls[-1].arrival_s))


def duration_s(pattern: Sequence[Call]) -> int:
    return (pattern[-1].arrival_s or 0) - (pattern[0].departure_s or 0)


def shifted(calls: Sequence[Call], by_s: int) -> tuple[Call, ...]:
    def later(seconds: int | None) -> int | None:
        return None if seconds is None else seconds + by_s

    return tuple(Call(c.station, later(c.arrival_s), later(c.departure_s)) for c in calls)
