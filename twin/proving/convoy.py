"""Runs trains, or virtual pairs, one after another through the trunk at any planned interval."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.commands.coupling import Couple
from twin.commands.traffic import LimitTrainsBetween, SetDwell
from twin.engine import Twin
from twin.events import Event, Kind
from twin.kernel.state import TICKS_PER_S
from twin.kernel.world import TRACE
from twin.proving.bench import BEYOND_M, GIVE_UP_S, Bench, number_of
from twin.proving.sites import Course

System = Literal["fixed_block", "moving_block", "virtual_coupling"]
Series = NDArray[np.float64]

STEP_S = 10
SLOWEST_MPS = 5.0  # on average, of a train that is not stuck
COUPLING_S = 60.0  # allowed to the first pair
ORDER_S = 30.0  # a pair is ordered to couple this long before the one ahead is due to leave


class Journey(NamedTuple):
    """One unit's true motion, until it is `BEYOND_M` past the last stop. 0 m is the first stop."""

    start_s: float  # as planned
    times_s: Series
    front_m: Series
    speed_mps: Series
    arrivals_s: list[float]  # at each stop but the first
    departures_s: list[float]

    def passes_s(self, at_m: Series) -> Series:
        return self.times_s[np.minimum(self.front_m.searchsorted(at_m), len(self.times_s) - 1)]


class Convoy:
    """`count` is of trains, where a pair is one."""

    def __init__(self, bench: Bench, course: Course, system: System, count: int) -> None:
        self.bench, self.course, self.system, self.count = bench, course, system, count
        self.size = 2 if system == "virtual_coupling" else 1
        graph, moves = bench.graph, course.stages[0].moves
        routes = [route for move in moves for route in move.routes]
        path = self.path = bench.fleet.atlas.path(course.start, routes)
        marks_m, self.zero_m = dict(path.marks), path.marks[0][1]
        self.stops = {graph.place_at[m.start].id: marks_m[m.start] - self.zero_m for m in moves}
        self.end_m = marks_m[course.timed] - self.zero_m + BEYOND_M
        self._starts_m = np.full(len(graph.length_m), np.nan)
        self._starts_m[path.edges] = np.subtract(path.starts_m[:-1], self.zero_m)

        stations = {station.id: station.dwell_s for station in graph.line.stations}
        dwells_s = {platform.id: stations[platform.station] for platform in graph.line.platforms}
        self.dwells_s = {platform: dwells_s[platform] for platform in list(self.stops)[1:]}
        self._lined_up = bench.line_up([course] * (count * self.size), self.dwells_s)
        self._longer_s: dict[str, float] = {}

    @property
    def signals(self) -> list[tuple[str, float]]:
        """From the first stop's starting signal to the first beyond the watched track."""
        path, signals = self.path, self.bench.graph.line.signals
        all_m = [path.exits_m[n] - self.zero_m for n in range(len(path.routes) + 1)]
        names = [*(signals[route.signal].id for route in path.routes), ""]
        return list(zip(names, all_m, strict=True))[: bisect_left(all_m, self.end_m) + 1]

    def allow_for_followers(self, journeys: Sequence[Journey]) -> None:
        """Lengthens each stop by the time that a follower arrives after its leader."""
        arrivals_s = np.array([journey.arrivals_s for journey in journeys])
        lags_s = (arrivals_s[1::2] - arrivals_s[::2]).mean(axis=0)
        self._longer_s = dict(zip(self.dwells_s, lags_s.tolist(), strict=True))

    def run(self, interval_s: int) -> list[Journey] | None:
        """None if a unit does not get through, gets an emergency brake, or leaves its pair."""
        first_s = self._lined_up.start_s + COUPLING_S
        starts_s = [first_s + n // self.size * interval_s for n in range(self.count * self.size)]
        plans = [list(self.bench.legs(n, self.course, t, t)) for n, t in enumerate(starts_s)]
        twin = self.bench.set_off(self._lined_up.checkpoint, plans)
        twin.apply(LimitTrainsBetween(len(plans)))
        for platform, longer_s in self._longer_s.items():
            twin.apply(SetDwell(platform, round(self.dwells_s[platform] + longer_s)))
        trains = [train for _, train in sorted(_numbered(twin))]
        if len(trains) < len(plans):
            return None
        for train in trains if self.system == "fixed_block" else ():
            twin.interlocking.run_by_signals(train, True)
        orders = self._couplings(twin, trains, starts_s)
        trace, events = bytearray(), list[Event]()
        twin.trace(lambda rows: trace.extend(rows.tobytes()))
        last = twin.atlas.world.bodies[trains[-1]]
        while not self._starts_m[last["edge"]] + last["along_m"] > self.end_m:
            while orders and orders[0][0] <= twin.t:
                if twin.apply(orders.pop(0)[1]):
                    return None
            twin.run_for(STEP_S)
            events += (new := twin.take_events())
            grave = any(e.kind in (Kind.EMERGENCY_BRAKE, Kind.SAFETY_VIOLATION) for e in new)
            if grave or twin.t > starts_s[-1] + GIVE_UP_S + self.end_m / SLOWEST_MPS:
                return None
        found = [self._journey(*unit, events, trace) for unit in zip(trains, starts_s, strict=True)]
        return None if None in found else list(filter(None, found))

    def _couplings(
        self, twin: Twin, trains: list[int], starts_s: list[float]
    ) -> list[tuple[float, Couple]]:
        """Pairs couple at the first stop, as they draw in from the queue."""
        if self.size == 1:
            return []
        names, platform = [twin.units[train].id for train in trains], next(iter(self.stops))
        return [
            (starts_s[n - 1] - ORDER_S if n else 0.0, Couple(name, names[n], platform=platform))
            for n, name in zip(range(0, len(names), 2), names[1::2], strict=True)
        ]

    def _journey(
        self, train: int, start_s: float, events: list[Event], trace: bytearray
    ) -> Journey | None:
        rows = np.frombuffer(trace, TRACE)
        rows = rows[(rows["train"] == train) & (rows["tick"] >= start_s * TICKS_PER_S)]
        front_m = self._starts_m[rows["edge"]] + rows["along_m"]
        watched = slice(int(np.argmax(np.isfinite(front_m))), np.argmax(front_m > self.end_m) + 1)
        times_s, name = rows["tick"][watched] / TICKS_PER_S, self.bench.graph.line.trains[train].id
        own = [e for e in events if e.params.get("train") == name and e.t <= times_s[-1]]
        arrivals_s, departures_s = (
            [e.t for e in own if e.kind is kind and e.params["trip"]]
            for kind in (Kind.ARRIVAL, Kind.DEPARTURE)
        )
        steps = [e.params["step"] for e in own if e.kind is Kind.COUPLING]
        if len(departures_s) < len(self.stops) or steps[-1:] not in ([], ["coupled"]):
            return None
        front_m, speed_mps = np.maximum.accumulate(front_m[watched]), rows["speed_mps"][watched]
        return Journey(start_s, times_s, front_m, speed_mps, arrivals_s, departures_s)


def _numbered(twin: Twin) -> Iterator[tuple[int, int]]:
    """Each train's place in the queue, and its index."""
    for train, working in enumerate(twin.supervision.state.workings):
        if working:
            yield next(number_of(leg.trip) for leg in working.legs if leg.trip), train
