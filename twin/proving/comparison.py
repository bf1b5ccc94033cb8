"""The trunk's capacity under fixed block, moving block and virtual coupling.

As in the tests of DB61 7.2, trains first run far apart, and then closer and closer until one loses
time against that run. Here they call at every station of the trunk, in each direction.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from msgspec import Struct

from twin.line.vehicle import Vehicle
from twin.plan.running import Timer
from twin.proving.bench import Bench
from twin.proving.blocking import stopping_m
from twin.proving.capacity import FREE_S, LOST_S, Hindrance, closest
from twin.proving.convoy import Convoy, Journey, Series, System
from twin.proving.following import Gaps, gaps_at
from twin.proving.sites import TRAINS, Sites
from twin.proving.trunk import Direction, Trunk

GAP_KMH = 80.0

CaseName = Literal["fixed_block", "moving_block", "virtual_coupling", "long_unit"]
Reason = Literal[
    "too_few_trains", "no_trunk", "platforms_too_short", "no_longer_unit", "not_completed"
]
CASES: dict[CaseName, System] = {
    "fixed_block": "fixed_block",
    "moving_block": "moving_block",
    "virtual_coupling": "virtual_coupling",
    "long_unit": "moving_block",
}


class FixedBlock(Struct):
    signal: str  # at its entry
    length_m: float
    blocked_s: float  # by one train that runs freely


class Throughput(Struct, kw_only=True):
    """In one direction. `headway_s` is the mean of the intervals at the last stop."""

    stations: tuple[str, ...]
    planned_s: int
    headway_s: float
    running_s: float  # from the first stop to the last, on average
    dwells_s: dict[str, float]  # on average, of the unit that has the shorter one
    limited_at: str | None  # the section where a train loses time when the plan is 1 s closer
    limited_by_start: bool
    blocks: list[FixedBlock] = []


class Diagram(NamedTuple):
    """Of the closest plan that holds."""

    stops: dict[str, float]
    signals_m: list[float]  # under fixed block
    trains: list[Sequence[Journey]]  # the units of each, the leader first
    limit_m: float


class Case(Struct, kw_only=True):
    name: CaseName
    vehicle: Vehicle | None = None
    units: int = 1  # of a train
    directions: list[Throughput] = []  # the worst first
    diagram: Diagram | None = None  # of the worst
    reason: Reason | None = None  # why there is no figure
    places: list[str] = []  # that the reason is about

    @property
    def headway_s(self) -> float | None:
        return self.directions[0].headway_s if self.directions else None

    @property
    def units_per_hour(self) -> float | None:
        return self.headway_s and self.units * 3600 / self.headway_s

    @property
    def places_per_hour(self) -> float | None:
        hourly = self.units_per_hour
        return hourly * self.vehicle.capacity if hourly and self.vehicle else None


class Comparison(Struct):
    trunk: list[str]
    trains: int  # in each run, where a pair is one
    cases: list[Case]
    gaps: Gaps | None = None  # at `GAP_KMH`


def needed_m(vehicle: Vehicle, journey: Journey) -> Series:
    """How far the track must be clear: for ATP's stopping distance, but not beyond a stop."""
    stops_m = np.append(np.interp(journey.departures_s, journey.times_s, journey.front_m), np.inf)
    next_m = stops_m[np.searchsorted(journey.departures_s, journey.times_s)]
    reach_m = journey.front_m + stopping_m(vehicle, journey.speed_mps)
    return np.maximum.accumulate(np.minimum(reach_m, next_m))


def blocking_s(
    vehicle: Vehicle, journey: Journey, signals_m: Sequence[float]
) -> Iterator[tuple[float, float]]:
    """For each block: from when the train needs its signal clear, until the tail is out."""
    needed_s = journey._replace(front_m=needed_m(vehicle, journey)).passes_s(
        np.array(signals_m[:-1])
    )
    left_s = journey.passes_s(np.array(signals_m[1:]) + vehicle.length_m)
    return zip(needed_s.tolist(), left_s.tolist(), strict=True)


class _Search:
    """In one direction."""

    def __init__(self, convoy: Convoy, stations: tuple[str, ...]) -> None:
        self.convoy, self.stations, self.graph = convoy, stations, convoy.bench.graph
        path = convoy.path
        ends = zip(path.edges, np.subtract(path.starts_m[1:], convoy.zero_m).tolist(), strict=True)
        self.ends_m = {edge: end_m for edge, end_m in ends if end_m < convoy.end_m}
        self.free: list[Journey] = []

    def measure(self) -> tuple[Throughput, Diagram] | None:
        convoy, size = self.convoy, self.convoy.size
        self.free = convoy.run(FREE_S) or []
        if self.free and size > 1:
            convoy.allow_for_followers(self.free)
            self.free = convoy.run(FREE_S) or []
        if not (self.free and (found := closest(convoy.run, self._hindrance))):
            return None
        planned_s, best, limit = found
        leaders = best[::size]
        dwells_s = [np.subtract(j.departures_s[1:], j.arrivals_s) for j in best[size - 1 :: size]]
        signals = convoy.signals if convoy.system == "fixed_block" else []
        throughput = Throughput(
            stations=self.stations,
            planned_s=planned_s,
            headway_s=_mean([b.arrivals_s[-1] - a.arrivals_s[-1] for a, b in pairwise(leaders)]),
            running_s=_mean([j.arrivals_s[-1] - j.departures_s[0] for j in best]),
            dwells_s=dict(zip(convoy.dwells_s, map(_mean, np.transpose(dwells_s)), strict=True)),
            limited_at=limit.section if limit else None,
            limited_by_start=bool(limit and limit.at_start),
            blocks=list(self._blocks(signals)),
        )
        ends_m = {self.graph.segment(edge).section: at_m for edge, at_m in self.ends_m.items()}
        return throughput, Diagram(
            dict(zip(self.stations, convoy.stops.values(), strict=True)),
            [at_m for _, at_m in signals],
            [best[first : first + size] for first in range(0, len(best), size)],
            ends_m[limit.section] if limit else 0.0,
        )

    def _blocks(self, signals: list[tuple[str, float]]) -> Iterator[FixedBlock]:
        """Those that a train is watched through."""
        vehicle = self.convoy.course.timer.vehicle
        spans_s = blocking_s(vehicle, self.free[0], [at_m for _, at_m in signals])
        for ((name, from_m), (_, to_m)), (from_s, to_s) in zip(
            pairwise(signals), spans_s, strict=True
        ):
            if to_m + vehicle.length_m <= self.convoy.end_m:
                yield FixedBlock(name, round(to_m - from_m, 1), round(to_s - from_s, 1))

    def _hindrance(self, journeys: list[Journey]) -> Hindrance | None:
        size = self.convoy.size
        runs = zip(journeys[::size], self.free[::size], strict=True)
        return min((found for run in runs for found in self._losses(*run)), default=None)

    def _losses(self, journey: Journey, free: Journey) -> Iterator[Hindrance]:
        """Each run and each stop counts by itself, or noise alone would add up to `LOST_S`.

        A pair's stop ends with the doors of two units, and may vary twice as much.
        """
        convoy, at_m = self.convoy, np.array(list(self.ends_m.values()))
        both = journey, free
        passes = zip(self.ends_m, *(j.passes_s(at_m) for j in both), strict=True)
        arrivals = zip(*([j.start_s, *j.arrivals_s] for j in both), strict=True)
        departures = zip(*(j.departures_s for j in both), strict=True)
        since = journey.start_s, free.start_s
        for edge, *passed in passes:
            section, place = self.graph.segment(edge).section, self.graph.place_at.get(edge)
            stops = place is not None and place.id in convoy.stops
            reached = next(arrivals) if stops else (passed[0], passed[1])
            if _lost_s(since, reached) > LOST_S:
                yield Hindrance(reached[0], section, False)
            if stops and _lost_s(reached, since := next(departures)) > LOST_S * convoy.size:
                queued = edge == convoy.path.start and convoy.system != "fixed_block"
                yield Hindrance(since[0], section, queued)


def compare(
    bench: Bench, progress: Callable[[CaseName, Direction], None] = lambda case, direction: None
) -> Comparison:
    """The unit is the longest type of which a pair fits the trunk, or else the shortest."""
    trunk = Trunk(sites := Sites(bench.fleet))
    timers = [timer for timer in sites.timers if trunk.directions and trunk.takes(timer)]
    if not timers:
        reason: Reason = "no_trunk" if sites.timers and not trunk.directions else "too_few_trains"
        return Comparison(trunk.stations, 0, [Case(name=name, reason=reason) for name in CASES])
    unit = next((timer for timer in timers if not trunk.too_short_for_pair(timer)), timers[-1])
    short = trunk.too_short_for_pair(unit)
    count = TRAINS if short else min(TRAINS, bench.fleet.of_unit.count(unit) // 2)

    def measured(name: CaseName, timer: Timer) -> Case:
        case = Case(name=name, vehicle=timer.vehicle, units=1 + (name == "virtual_coupling"))
        results = []
        for direction in trunk.directions:
            progress(name, direction)
            course = trunk.course(direction, timer, paired=case.units > 1)
            assert course is not None
            search = _Search(Convoy(bench, course, CASES[name], count), direction.stations)
            if not (result := search.measure()):
                case.reason = "not_completed"
                case.places = [direction.stations[0], direction.stations[-1]]
                return case
            results.append(result)
        results.sort(key=lambda result: -result[0].headway_s)
        case.directions, case.diagram = [result[0] for result in results], results[0][1]
        return case

    cases = [
        measured("fixed_block", unit),
        measured("moving_block", unit),
        Case(name="virtual_coupling", reason="platforms_too_short", places=short)
        if short
        else measured("virtual_coupling", unit),
        measured("long_unit", timers[0])
        if timers[0].vehicle.length_m > unit.vehicle.length_m
        else Case(name="long_unit", reason="no_longer_unit"),
    ]
    gaps = None if short else gaps_at(sites.line, GAP_KMH)
    return Comparison(trunk.stations, count, cases, gaps)


def _lost_s(since: tuple[float, float], until: tuple[float, float]) -> float:
    """Between two moments, each of a run and of the free one."""
    return round((until[0] - since[0]) - (until[1] - since[1]), 1)


def _mean(values: Sequence[float]) -> float:
    return round(float(np.mean(values)), 1)
