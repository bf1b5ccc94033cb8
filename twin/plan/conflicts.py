"""Instant checks of a timetable, without running it (GBT 7.1.2.1.2)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from math import sqrt
from typing import Literal, NamedTuple

from msgspec import Struct

from twin.errors import InputError, Problem
from twin.garbage import collection_paused
from twin.kernel.atlas import Atlas
from twin.kernel.driving_law import SERVICE_SHARE
from twin.kernel.state import CELL_M
from twin.line.model import Line, Platform
from twin.plan.chains import service_pairs
from twin.plan.coupled_runs import CoupledRuns, CouplingConflictKind, coupled_runs
from twin.plan.coupling_checks import missing_leaders
from twin.plan.duty import least_dwell_s
from twin.plan.fleet import Fleet
from twin.plan.journeys import Move
from twin.plan.margins import RESPONSE_S, STAND_OFF_M, SWITCHING_S, TOLERANCE_S
from twin.plan.roster import Need, Plan
from twin.plan.running import Timer
from twin.plan.trips import Run, plan_runs, trip_faults
from twin.timetable import Timetable

ConflictKind = Literal[
    "no_route",
    "running_time",
    "dwell",
    "headway",
    "platform",
    "turnback",
    "fleet",
    "no_formation",
    CouplingConflictKind,
]


class Conflict(Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False):
    """`needed` and `given` are seconds, but trains for `fleet` and metres for `coupled_length`.

    `given` may be negative. Of a coupled pair, the leader is the first trip.

    | Kind | Means |
    | --- | --- |
    | no_route | The trip cannot be run at all; `problem` says why |
    | running_time | Too little time from `station` to `to_station` |
    | dwell | Too little time at `station` for the doors |
    | headway | The second trip arrives too soon after the first leaves, or overtakes it |
    | platform | Both trips are at one platform at once |
    | turnback | Too little time to turn from the first trip to the second, or nowhere free to |
    | fleet | Too few trains of the vehicle in `place` |
    | no_formation | No two units fit a mechanical trip, so one would work it alone |
    | coupled_times | A pair's times differ at `station`, where it is coupled |
    | coupled_length | The platform `place` is too short for a pair |
    | coupled_order | The follower leaves `station` before its leader |
    | closing_up | The follower arrives too soon after its leader at `station`, where they join |
    | parting | Too little time between a pair for the switch `place` to throw |
    """

    kind: ConflictKind
    time_s: float
    trips: tuple[str, ...] = ()
    station: str | None = None
    to_station: str | None = None
    place: str | None = None
    needed: float | None = None
    given: float | None = None
    problem: Problem | None = None


class Findings(Struct, frozen=True):
    conflicts: list[Conflict]  # in order of time
    trains: dict[str, int]  # needed, by vehicle


class _Stay(NamedTuple):
    from_s: float
    to_s: float
    run: Run
    next_run: Run  # another than `run` where the train turns


class Checker:
    """Keep one for a line: it remembers ways and running times, so later checks are quicker."""

    def __init__(self, line: Line) -> None:
        self.atlas = Atlas(line)
        self.fleet = Fleet(self.atlas)
        self.gap_s = cache(self._gap_s)

    @collection_paused()
    def check(self, timetable: Timetable) -> Findings:
        line, timers = self.atlas.line, self.fleet.timers
        faults = trip_faults(line, timetable, timers)
        found = [
            Conflict(
                kind="no_route", time_s=t.start_s if t.calls else 0, trips=(t.id,), problem=why
            )
            for t, why in (missing_leaders(timetable.trips) | faults).items()
        ]
        sound = Timetable(tuple(t for t in timetable.trips if not faults or t not in faults))
        runs = plan_runs(line, sound, timers)
        needs: list[Need] = []
        try:
            plan = Plan(self.fleet, runs, slots=False)
        except InputError as error:
            found += [Conflict(kind="no_route", time_s=0, problem=p) for p in error.problems]
        else:
            needs = list(plan.needs())
            pairs = coupled_runs(runs)
            found += [*self._turns(plan, runs), *self._places(plan, runs, pairs)]
            found += [*_shortages(needs), *_pair_conflicts(pairs)]
        found += [conflict for run in runs for conflict in self._times(run)]
        found.sort(key=lambda conflict: conflict.time_s)
        return Findings(found, {need.vehicle: need.needed for need in needs})

    def _times(self, run: Run) -> Iterator[Conflict]:
        calls, trips = run.leg().calls, (run.trip.id,)
        if run.trip.coupling and run.trip.coupling.how == "mechanical" and len(run.timer.units) < 2:
            yield Conflict(kind="no_formation", time_s=run.departure_s, trips=trips)
        for i, (here, there) in enumerate(pairwise(calls)):
            station, given_s = run.trip.calls[i].station, there.arrival_s - here.departure_s
            if given_s < run.least_runs_s[i] - TOLERANCE_S:
                yield Conflict(
                    kind="running_time",
                    time_s=here.departure_s,
                    trips=trips,
                    station=station,
                    to_station=run.trip.calls[i + 1].station,
                    needed=round(run.least_runs_s[i]),
                    given=round(given_s),
                )
            platform, dwell_s = (
                self.atlas.graph.places[here.place],
                here.departure_s - here.arrival_s,
            )
            assert isinstance(platform, Platform)
            if i and dwell_s < least_dwell_s(platform) - TOLERANCE_S:
                yield Conflict(
                    kind="dwell",
                    time_s=here.arrival_s,
                    trips=trips,
                    station=station,
                    needed=round(least_dwell_s(platform)),
                    given=round(dwell_s),
                )

    def _turns(self, plan: Plan, runs: Sequence[Run]) -> Iterator[Conflict]:
        """Only a service can force a turn that is too short."""
        for before, after in service_pairs(runs):
            given_s = after.departure_s - before.arrival_s
            if plan.following.get(before) is after:
                needed_s = plan.empties.quickest_turn_s(before, after)
                if given_s < needed_s - TOLERANCE_S:
                    yield Conflict(
                        kind="turnback",
                        time_s=before.arrival_s,
                        trips=(before.trip.id, after.trip.id),
                        station=before.trip.calls[-1].station,
                        needed=round(needed_s),
                        given=round(given_s),
                    )

    def _places(
        self, plan: Plan, runs: Sequence[Run], pairs: Sequence[CoupledRuns]
    ) -> Iterator[Conflict]:
        """Each train against the one before it at the same place, and on the way to the next."""
        stays: dict[str, list[_Stay]] = defaultdict(list)
        hops: dict[tuple[str, str], list[tuple[float, float, int, Run]]] = defaultdict(list)
        turns = plan.empties.turn_stays
        arrives, leaves = {before for before, _ in turns}, {after for _, after in turns}
        for run in runs:
            calls, moves = run.leg().calls, min(run.ways.values()).moves
            for call in calls[run in leaves : len(calls) - (run in arrives)]:
                stays[call.place].append(_Stay(call.arrival_s, call.departure_s, run, run))
            for i, (here, there) in enumerate(pairwise(calls)):
                points = [(here.place, here.departure_s), (there.place, there.arrival_s)]
                points[1:1] = self._passes(run.timer, moves[i], here.departure_s, there.arrival_s)
                for (place, leaves_s), (onward, arrives_s) in pairwise(points):
                    hops[place, onward].append((leaves_s, arrives_s, i, run))
                    if place != here.place:
                        stays[place].append(_Stay(leaves_s, leaves_s, run, run))
        for (before, after), visits in turns.items():
            for i, (place, from_s, to_s) in enumerate(visits):
                first = after if 0 < i == len(visits) - 1 else before
                second = before if 0 == i < len(visits) - 1 else after
                stays[place].append(_Stay(from_s, to_s, first, second))
        together: dict[str, dict[Run, CoupledRuns]] = defaultdict(dict)
        for pair in pairs:
            for place in pair.platforms():
                together[place] |= {pair.leader: pair, pair.follower: pair}
        for place, here_stays in stays.items():
            here_stays.sort(key=lambda stay: stay.from_s)
            yield from self._successive(place, here_stays, together[place])
        for trains in hops.values():
            trains.sort(key=lambda train: train[:2])
            for (_, first_s, _, first), (leaves_s, second_s, i, second) in pairwise(trains):
                if second_s < first_s:
                    yield Conflict(
                        kind="headway",
                        time_s=leaves_s,
                        trips=(first.trip.id, second.trip.id),
                        station=second.trip.calls[i].station,
                        to_station=second.trip.calls[i + 1].station,
                        needed=0,
                        given=round(second_s - first_s),
                    )

    def _passes(
        self, timer: Timer, move: Move, from_s: float, to_s: float
    ) -> list[tuple[str, float]]:
        """The platforms that a train runs through between two calls, and about when."""
        *passed, (_, least_s) = timer.passing_s(move)
        if not passed:
            return []
        places, pace = self.atlas.graph.place_at, (to_s - from_s) / least_s
        return [(places[edge].id, from_s + pace * passing_s) for edge, passing_s in passed]

    def _successive(
        self, name: str, stays: Sequence[_Stay], pairs: Mapping[Run, CoupledRuns]
    ) -> Iterator[Conflict]:
        """`pairs` are those that share this place. Each counts as one longer train."""
        place, last = self.atlas.graph.places[name], stays[0]
        for stay in stays[1:]:
            turning = last.run is not last.next_run
            pair = pairs.get(last.next_run)
            longer_m = pair.length_m - last.run.timer.vehicle.length_m if pair else 0.0
            given_s = stay.from_s - last.to_s
            needed_s = self.gap_s(name, last.run.timer, turning, longer_m)
            if given_s < needed_s - TOLERANCE_S and not _as_one(last, stay, pairs):
                at_platform = isinstance(place, Platform)
                kind: ConflictKind = "platform" if given_s < 0 else "headway"
                yield Conflict(
                    kind=kind if at_platform else "turnback",
                    time_s=stay.from_s,
                    trips=(last.next_run.trip.id, stay.run.trip.id),
                    station=place.station
                    if isinstance(place, Platform)
                    else stay.run.trip.calls[-1].station,
                    place=name,
                    needed=round(needed_s),
                    given=round(given_s),
                )
            last = max(last, stay, key=lambda stay: stay.to_s)

    def _gap_s(self, place: str, timer: Timer, turning: bool, longer_m: float) -> float:
        """From one train's departure to the next one's arrival, if the second is not to be slowed.

        The first must draw clear while the second is still a braking distance away. Where the
        first has turned, the switches must also move between them.
        """
        graph, vehicle = self.atlas.graph, timer.vehicle
        edge = graph.place_edges(place)[0]
        cells = self.atlas.cells(self.atlas.path(edge), timer.index)
        speed_mps = float(cells["driven_mps"][: int(graph.stop_mark_m(edge) / CELL_M)].max())
        rate_mps2 = SERVICE_SHARE * vehicle.service_brake_mps2
        clear_m = vehicle.length_m + longer_m + STAND_OFF_M
        gap_s = sqrt(2 * clear_m / vehicle.max_acceleration_mps2) + speed_mps / rate_mps2
        throw_s = max((switch.throw_s for switch in self.atlas.line.switches), default=0.0)
        return gap_s + RESPONSE_S + turning * (throw_s + SWITCHING_S)


def _as_one(first: _Stay, second: _Stay, pairs: Mapping[Run, CoupledRuns]) -> bool:
    """Whether two stays are of one train, or of the two units of a pair."""
    ours, theirs = ({pairs.get(stay.run), pairs.get(stay.next_run)} for stay in (first, second))
    return second.run is first.next_run or bool(ours & theirs - {None})


def _pair_conflicts(pairs: Sequence[CoupledRuns]) -> Iterator[Conflict]:
    for pair in pairs:
        for found in pair.shortfalls():
            yield Conflict(
                kind=found.kind,
                time_s=found.time_s,
                trips=(pair.leader.trip.id, pair.follower.trip.id),
                station=pair.follower.trip.calls[found.call].station,
                place=found.place,
                needed=round(found.needed),
                given=round(found.given),
            )


def _shortages(needs: Sequence[Need]) -> Iterator[Conflict]:
    for need in needs:
        if need.needed > need.available:
            yield Conflict(
                kind="fleet",
                time_s=round(need.time_s),
                place=need.vehicle,
                needed=need.needed,
                given=need.available,
            )
