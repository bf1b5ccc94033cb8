"""Trips with every time worked out, and the round trips that trains make of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from msgspec.structs import replace

from twin.line.model import Berth, Platform
from twin.line.vehicle import Vehicle
from twin.plan.duty import ALIGHT_S, least_dwell_s
from twin.plan.empty_runs import BOARD_S, MOVE_MARGIN_S, RUNNING_MARGIN, TURN_S
from twin.plan.generate import shifted
from twin.plan.roster import Plan
from twin.plan.trips import Run
from twin.timetable import DAY_S, Call, Trip

Times = tuple[tuple[float, float], ...]  # arrival and departure, call by call


@dataclass(frozen=True, eq=False)
class Timed:
    trip: Trip
    times_s: Times
    vehicle: Vehicle

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls(run.trip, tuple(run.times_s), run.timer.vehicle)

    @property
    def stations(self) -> tuple[str, ...]:
        return tuple(call.station for call in self.trip.calls)

    @property
    def start_s(self) -> float:
        return self.times_s[0][1]

    @property
    def end_s(self) -> float:
        return self.times_s[-1][0]

    @property
    def within_day(self) -> bool:
        return self.start_s >= 0 and self.end_s < 2 * DAY_S

    def later(self, by_s: int) -> Self:
        trip = replace(self.trip, calls=shifted(self.trip.calls, by_s))
        times_s = tuple((arrival + by_s, departure + by_s) for arrival, departure in self.times_s)
        return type(self)(trip, times_s, self.vehicle)


@dataclass(frozen=True, eq=False)
class Round:
    """A trip away from the depot and the return of its train, or one of them alone.

    It is `pinned` if a coupling ties it to another train. `least_turn_s` is at the far end.
    """

    runs: tuple[Run, ...]
    outward: bool  # its first trip is
    pinned: bool
    least_turn_s: float = 0.0

    @property
    def trips(self) -> tuple[Timed, ...]:
        return tuple(map(Timed.of, self.runs))

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(run.trip.id for run in self.runs)

    @property
    def pattern(self) -> tuple[str, ...]:
        return tuple(call.station for run in self.runs for call in run.trip.calls)

    def copies(self) -> list[Trip]:
        """As models for new trips, with whatever time the originals lack for a run or a turn."""
        trips = [_sound(run) for run in self.runs]
        for out, back in pairwise(trips):
            short_s = math.ceil(out.end_s + self.least_turn_s - back.start_s)
            trips[1] = replace(back, calls=shifted(back.calls, max(short_s, 0)))
        return trips


def rounds_of(plan: Plan, runs: Sequence[Run]) -> list[Round]:
    coupled = {run.trip.id for run in runs if run.trip.coupling}
    coupled |= {run.trip.coupling.leader for run in runs if run.trip.coupling}
    empties = plan.empties
    outward = {run: empties.depot_run_m(run, 0) < empties.depot_run_m(run, 1) for run in runs}
    rounds, taken = [], set()
    for run in runs:
        if run in taken:
            continue
        back = plan.following.get(run) if outward[run] else None
        if back and not outward[back] and back.trip.calls[0].station == run.trip.calls[-1].station:
            taken.add(back)
            pinned = not coupled.isdisjoint((run.trip.id, back.trip.id))
            rounds.append(Round((run, back), True, pinned, empties.least_turn_s(run, back)))
        else:
            rounds.append(Round((run,), outward[run], run.trip.id in coupled))
    return rounds


def short_rounds(whole: Round) -> Iterator[tuple[list[Trip], float]]:
    """Copies that turn early in a siding, each with the least time for that (WP 5.5.2)."""
    if len(whole.runs) < 2:
        return
    out, back = whole.copies()
    timer, returning = whole.runs[0].timer, [call.station for call in back.calls]
    places = timer.atlas.graph.place_at
    arrivals, departures = (min(run.ways.values()).moves for run in whole.runs)
    for i, call in enumerate(out.calls[1:-1], 1):
        if call.station not in returning[:-1]:
            continue
        j = returning.index(call.station)
        for way in timer.navigator.empty_ways(arrivals[i].start, departures[j].start)[:1]:
            direct = len(way.moves) == 2 and all(len(timer.passing_s(m)) == 1 for m in way.moves)
            if direct and isinstance(places[way.moves[0].end], Berth):
                moves_s = sum(timer.move_s(m) + MOVE_MARGIN_S + TURN_S for m in way.moves)
                there = (*out.calls[:i], Call(call.station, call.arrival_s))
                home = (Call(call.station, None, back.calls[j].departure_s), *back.calls[j + 1 :])
                turn_s = ALIGHT_S + RUNNING_MARGIN * moves_s + BOARD_S
                yield [Trip("", there), Trip("", home)], turn_s


def _sound(run: Run) -> Trip:
    places, leg = run.timer.atlas.graph.places, run.leg()
    clock_s = round(run.departure_s)
    calls = [Call(run.trip.calls[0].station, None, clock_s)]
    for i, (here, there) in enumerate(pairwise(leg.calls)):
        platform = places[there.place]
        assert isinstance(platform, Platform)
        arrival_s = clock_s + math.ceil(
            max(there.arrival_s - here.departure_s, run.least_runs_s[i])
        )
        dwell_s = max(there.departure_s - there.arrival_s, least_dwell_s(platform))
        clock_s = arrival_s + math.ceil(dwell_s)
        calls.append(Call(platform.station, arrival_s, clock_s))
    return Trip("", (*calls[:-1], Call(calls[-1].station, calls[-1].arrival_s)))
