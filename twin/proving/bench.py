"""Runs the six trains of a capacity test through the engine, at any planned interval."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from twin.commands.traffic import HoldPlatform, LimitTrainsBetween, SetDwell
from twin.engine import Twin
from twin.events import Event, Kind
from twin.kernel.atlas import Atlas
from twin.kernel.state import TICKS_PER_S, Records
from twin.kernel.world import TRACE
from twin.line.graph import is_forward
from twin.line.model import Line
from twin.plan.duty import NO_PLACE, Call, Duty, Leg, Roster
from twin.plan.journeys import Move
from twin.plan.running import timers
from twin.proving.sites import TRAINS, Course, Site
from twin.timetable import Call as TripCall
from twin.timetable import Timetable, Trip

PEAK_S = 8 * 3600.0  # a test starts now or soon after, when the trains are fullest
NOT_YET_S = 20 * 3600.0
POWERED_S = 5 * 3600.0  # the line is powered up in time for a trip that leaves then
CALL_UP_S = 150.0  # between the trains that go to the start of a test
EMPTY_MPS = 25.0  # a guess, so that they get there at about the peak
READY_S = 30.0  # from when all stand in line to the start, for the first routes
SETTLED_S = 45.0  # trains that have all stood so long are in line
BEYOND_M = 300.0  # a train is watched until it is this far past the platform where it is timed
PIECE_S = 30
GIVE_UP_S = 3600.0  # after the last train was due to start
TIMED_BY_ARRIVAL = "headway", "depot_out", "merge"  # DB61 tables 43, 44 and 47


class Passage(NamedTuple):
    """One train's run through a test."""

    train: int
    start_s: float  # as planned
    timed_s: float  # at the platform
    arrived_s: float  # at its first stop
    rows: Records  # its true motion, for as long as it is watched

    @property
    def entries(self) -> list[tuple[int, float]]:
        """Each edge that its front ran onto, with the seconds since its planned start."""
        rows = self.rows[1:][np.diff(self.rows["edge"]) != 0]
        times_s = rows["tick"] / TICKS_PER_S - self.start_s
        return list(zip(rows["edge"].tolist(), times_s.tolist(), strict=True))


class LinedUp(NamedTuple):
    checkpoint: bytes
    start_s: float  # the earliest for the first train


class Bench:
    """A twin of a line, which each run takes back to an earlier moment.

    `prepare` may give the twin commands before any train wakes, to test it under other conditions.
    """

    def __init__(self, line: Line, prepare: Callable[[Twin], None] = lambda twin: None) -> None:
        self.twin = Twin.start(line, _any_timetable(line), daily=False)
        self.fleet, self.graph = self.twin.fleet, self.twin.atlas.graph
        self.twin.duties.schedule(Roster(()))
        self.twin.apply(LimitTrainsBetween(TRAINS))
        prepare(self.twin)
        self._empty = self._lined_up = self.twin.checkpoint()
        self._site: Site | None = None
        self._start_s = PEAK_S

    def run(
        self,
        site: Site,
        starts_s: Sequence[float],
        ends_s: Sequence[float] = (),
        each_second: Callable[[Twin], None] | None = None,
    ) -> list[Passage] | None:
        """None if a train does not get through, or gets an emergency brake.

        The trains start at these seconds of the test, and run flat out. One that goes on empty
        after a trip leaves a designed dwell after its `ends_s`, which counts from its start.
        """
        lined_up = site.test != "depot_out"
        if lined_up and site is not self._site:
            self._lined_up, self._start_s = self.line_up(site.trains, self._dwells(site))
            self._site = site
        times_s = [(self._start_s if lined_up else PEAK_S) + start_s for start_s in starts_s]
        empty_s = [t + end_s + site.dwell_s for t, end_s in zip(times_s, ends_s, strict=False)]
        plans = [
            list(self.legs(number, *plan))
            for number, plan in enumerate(
                zip(site.trains, times_s, empty_s or times_s, strict=True)
            )
        ]
        twin = self.set_off(self._lined_up, plans) if lined_up else self._in_berths(site, plans)
        trace = bytearray()
        twin.trace(lambda rows: trace.extend(rows.tobytes()))
        events: list[Event] = []
        while twin.t < max(times_s) + GIVE_UP_S:
            for _ in range(PIECE_S if each_second else 1):
                twin.run_for(1 if each_second else PIECE_S)
                if each_second:
                    each_second(twin)
            events += twin.take_events()
            if any(e.kind in (Kind.EMERGENCY_BRAKE, Kind.SAFETY_VIOLATION) for e in events):
                return None
            if twin.t > max(times_s) and (found := self._passages(site, times_s, events, trace)):
                return found
        return None

    def _in_berths(self, site: Site, plans: list[list[Leg]]) -> Twin:
        """The last platform is held, or a train might come home and park another in."""
        duties = [
            Duty("", course.timer.vehicle.id, legs[0].calls[0].departure_s, tuple(legs))
            for course, legs in zip(site.trains, plans, strict=True)
        ]
        twin = self._begin(duties, self._dwells(site))
        twin.apply(HoldPlatform(self.graph.place_at[site.courses[0].stages[-1].moves[-1].end].id))
        return twin

    def set_off(self, lined_up: bytes, plans: Sequence[Sequence[Leg]]) -> Twin:
        """Takes the twin back to where `line_up` left it, and gives each train its legs."""
        twin = self.twin = self.twin.rewound(lined_up)
        for train, working in enumerate(twin.supervision.state.workings):
            if working:
                first = next(i for i, leg in enumerate(working.legs) if leg.trip is not None)
                working.legs[first:] = plans[number_of(working.legs[first].trip)]
                twin.supervision.proceed(train)
        return twin

    def line_up(self, trains: Sequence[Course], dwells_s: Mapping[str, float]) -> LinedUp:
        """Brings the trains from the depot, to wait one behind the other at the start."""
        paths = [[self.fleet.atlas.path(m.start, m.routes) for m in c.lead_in] for c in trains]
        longest_s = max(sum(path.length_m for path in own) for own in paths) / EMPTY_MPS
        duties = []
        for number, course in enumerate(trains):
            wake_s = PEAK_S - longest_s - CALL_UP_S * (len(trains) + 1 - number)
            lead_in = [self._leg(None, (move,), wake_s) for move in course.lead_in]
            legs = [*lead_in, *self.legs(number, course, NOT_YET_S, NOT_YET_S)]
            duties.append(Duty("", course.timer.vehicle.id, wake_s, tuple(legs)))
        twin = self._begin(duties, dwells_s)
        twin.run_to(twin.tick_at(PEAK_S))
        while twin.t < PEAK_S + GIVE_UP_S and not _all_wait(twin, len(trains)):
            twin.run_for(PIECE_S)
        return LinedUp(twin.checkpoint(), twin.t + READY_S)

    def _dwells(self, site: Site) -> dict[str, float]:
        return {self.graph.place_at[course.timed].id: site.dwell_s for course in site.courses}

    def _begin(self, duties: list[Duty], dwells_s: Mapping[str, float]) -> Twin:
        twin = self.twin = self.twin.rewound(self._empty)
        twin.duties.schedule(Roster(tuple(duties)))
        for platform, dwell_s in dwells_s.items():
            twin.apply(SetDwell(platform, round(dwell_s)))
        twin.run_to(twin.tick_at(min(duty.wake_s for duty in duties) - 1))
        return twin

    def legs(self, number: int, course: Course, start_s: float, empty_s: float) -> Iterator[Leg]:
        for index, stage in enumerate(course.stages):
            if stage.carries:
                yield self._leg(f"{number}/{index}", stage.moves, start_s)
            else:
                for i, move in enumerate(stage.moves):
                    yield self._leg(None, (move,), start_s, empty_s if index and not i else None)
        yield from (self._leg(None, (move,), start_s) for move in course.lead_out)

    def _leg(
        self, trip: str | None, moves: Sequence[Move], time_s: float, leave_s: float | None = None
    ) -> Leg:
        """Every call is due at once, so that the train never waits for its time, nor coasts."""
        first, *others = (
            place.id if (place := self.graph.place_at.get(edge)) else f"{NO_PLACE}{edge}"
            for edge in (moves[0].start, *(move.end for move in moves))
        )
        calls = Call(first, time_s, leave_s or time_s), *(Call(p, time_s, time_s) for p in others)
        routes = tuple(route for move in moves for route in move.routes)
        return Leg(trip, is_forward(moves[0].start), routes, calls)

    def _passages(
        self, site: Site, times_s: list[float], events: list[Event], trace: bytearray
    ) -> list[Passage] | None:
        """Once every train has got as far as it is watched."""
        names = [train.id for train in self.graph.line.trains]
        calls = (e.params for e in events if e.kind is Kind.DEPARTURE and e.params["trip"])
        trains = {number_of(params["trip"]): str(params["train"]) for params in calls}
        if len(trains) < TRAINS:
            return None
        motion, passages = np.frombuffer(bytes(trace), TRACE), []
        for number, course in reversed(list(enumerate(site.trains))):
            train, start_s = names.index(trains[number]), times_s[number]
            own = [e for e in events if e.t >= start_s and e.params.get("train") == names[train]]
            platform = self.graph.place_at[course.timed].id
            there = {e.kind: e.t for e in own[::-1] if e.params.get("platform") == platform}
            if Kind.DEPARTURE not in there:
                return None
            rows = motion[(motion["train"] == train) & (motion["tick"] >= start_s * TICKS_PER_S)]
            if (watched := self._watched(site, rows, there[Kind.DEPARTURE])) is None:
                return None
            timed_s = there[Kind.ARRIVAL if site.test in TIMED_BY_ARRIVAL else Kind.DEPARTURE]
            arrived_s = next(e.t for e in own if e.kind is Kind.ARRIVAL)
            passages.append(Passage(train, start_s, timed_s, arrived_s, watched))
        return passages[::-1]

    def _watched(self, site: Site, rows: Records, left_s: float) -> Records | None:
        if site.test == "depot_in":
            berths = [e for depots in self.fleet.depots.values() for e in depots.berths]
            done = np.isin(rows["edge"], berths) & (rows["speed_mps"] == 0)
            done &= rows["tick"] > left_s * TICKS_PER_S
        else:
            onward = rows["speed_mps"] * (rows["tick"] > left_s * TICKS_PER_S)
            done = np.cumsum(onward) / TICKS_PER_S > BEYOND_M
        return rows[: np.argmax(done) + 1] if done.any() else None


def _all_wait(twin: Twin, count: int) -> bool:
    out = [u for u, w in zip(twin.units, twin.supervision.state.workings, strict=True) if w]
    return len(out) == count and all(unit.standing_s >= SETTLED_S for unit in out)


def number_of(trip: object) -> int:
    return int(str(trip).partition("/")[0])


def _any_timetable(line: Line) -> Timetable:
    """A twin needs one to start. Its one trip is never run."""
    shortest = timers(Atlas(line))[-1]
    ends = next(
        ends
        for ends in permutations((station.id for station in line.stations), 2)
        if shortest.navigator.trip_ways(ends)
    )
    calls = TripCall(ends[0], None, int(POWERED_S)), TripCall(ends[1])
    return Timetable((Trip("-", calls),))
