"""Makes the roster: chains trips into duties, and gives each its empty runs (CJJ 5.3.1)."""

from collections.abc import Container, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from twin.errors import InputError, Problem, ProblemCode
from twin.kernel.atlas import Atlas
from twin.plan.chains import arrival_s, chain_free, chain_services, service_pairs
from twin.plan.coupling_checks import refuse_missing_leaders
from twin.plan.duty import FORMING_S, NO_PLACE, WAKE_LEAD_S, Duty, Leg, Roster
from twin.plan.empty_runs import EmptyRuns
from twin.plan.fleet import Fleet
from twin.plan.trips import Run, plan_runs
from twin.timetable import Timetable, clock_text

NEAR_DEPOT_M = 2000.0


class Need(NamedTuple):
    """The most trains of one type that are out at once."""

    vehicle: str
    needed: int
    available: int
    time_s: float


def start_edge(atlas: Atlas, leg: Leg) -> int:
    place = leg.calls[0].place
    if place not in atlas.graph.places:
        return int(place.removeprefix(NO_PLACE))
    return atlas.graph.place_edges(place)[not leg.forward]


class Plan:
    """Duties for these runs. The duty of a committed run starts with that run's leg.

    Without `slots`, empty runs take their least time whoever is in their way, which is quicker.
    """

    def __init__(self, fleet: Fleet, runs: Sequence[Run], slots: bool = True) -> None:
        self.fleet = fleet
        empties = self.empties = EmptyRuns(runs, fleet, slots)
        following = dict([*chain_services(runs, empties), *chain_free(runs, empties)])
        self.following, followers = following, set(following.values())
        firsts = [run for run in runs if run not in followers]
        lasts = sorted((run for run in runs if run not in following), key=arrival_s)
        from_depot = [run for run in reversed(firsts) if not run.committed]

        # Turns come first, as they have the least freedom; then short depot runs, then long ones.
        turns = [(run, following[run]) for run in sorted(following, key=arrival_s)]
        empties.expect(from_depot, lasts)
        empties.pencil_turns(turns)
        after = {run: empties.turn(run, onward) for run, onward in turns}
        before: dict[Run, list[Leg]] = {}
        for side, outer, plan, legs_of in (
            (0, from_depot, empties.pull_out, before),
            (1, lasts, empties.pull_in, after),
        ):
            far = {run: empties.depot_run_m(run, side) > NEAR_DEPOT_M for run in outer}
            legs_of |= {run: plan(run) for run in sorted(outer, key=far.__getitem__)}

        _share_depot_runs(runs, before, set(lasts), after)

        self.duties: dict[Run, Duty] = {}
        for first in firsts:
            legs = list(before.get(first, ()))
            run: Run | None = first
            while run:
                legs += [run.leg(), *after[run]]
                run = following.get(run)
            wake_s = first.departure_s
            if not first.committed:
                leaving_s = fleet.depots[first.timer].leaving_s(start_edge(fleet.atlas, legs[0]))
                wake_s = legs[0].calls[0].arrival_s - leaving_s - WAKE_LEAD_S
                wake_s -= FORMING_S * (len(first.timer.units) > 1)
            self.duties[first] = Duty(
                first.trip.service, first.timer.vehicle.id, wake_s, tuple(legs)
            )

    def needs(self) -> Iterator[Need]:
        for timer in self.fleet.timers:
            duties = self.duties.items()
            own = [duty for run, duty in duties for unit in run.timer.units if unit is timer]
            changes = sorted(
                [(duty.wake_s, 1) for duty in own]
                + [(duty.legs[-1].calls[-1].arrival_s, -1) for duty in own]
            )
            if counts := list(accumulate(change for _, change in changes)):
                time_s = changes[counts.index(max(counts))][0]
                yield Need(timer.vehicle.id, max(counts), self.fleet.of_unit.count(timer), time_s)

    def roster(self) -> Roster:
        """The duties that start in the depot."""
        duties = (duty for run, duty in self.duties.items() if not run.committed)
        return Roster(tuple(sorted(duties, key=lambda duty: duty.wake_s)))


def _share_depot_runs(
    runs: Sequence[Run],
    out: dict[Run, list[Leg]],
    home: Container[Run],
    after: dict[Run, list[Leg]],
) -> None:
    """A pair that couples or parts in the depot makes its run from or to there as one."""
    by_trip = {run.trip.id: run for run in runs}
    for run in runs:
        coupling = run.trip.coupling
        if coupling and (leader := by_trip.get(coupling.leader)):
            ends = [run.ends(side).keys() == leader.ends(side).keys() for side in (0, 1)]
            if coupling.joins == "depot" and run in out and leader in out and ends[0]:
                out[run] = out[leader]
            if coupling.parts == "depot" and run in home and leader in home and ends[1]:
                after[run] = after[leader]


def checked_plan(fleet: Fleet, runs: Sequence[Run]) -> Plan:
    """Refuses a service that is in two places at once, and a plan that needs too many trains."""
    problems = [
        Problem.about(
            f"trip {after.trip.id}",
            ProblemCode.SERVICE_OVERLAPS,
            leaves=clock_text(after.departure_s),
            before=before.trip.id,
            service=after.trip.service,
            arrives=clock_text(before.arrival_s),
        )
        for before, after in service_pairs(runs)
        if after.departure_s < before.arrival_s and not before.committed
    ]
    # A timetable far too dense is refused before any time goes into finding slots in it.
    if not problems and _most_at_once(runs) > len(fleet.of_unit):
        problems = _shortages(Plan(fleet, [run.copy() for run in runs], slots=False))
    if not problems:
        plan = Plan(fleet, runs)
        problems = _shortages(plan)
    if problems:
        raise InputError(problems)
    return plan


def _most_at_once(runs: Sequence[Run]) -> int:
    changes = sorted([(r.departure_s, 1) for r in runs] + [(r.arrival_s, -1) for r in runs])
    return max(accumulate(change for _, change in changes), default=0)


def _shortages(plan: Plan) -> list[Problem]:
    return [
        Problem.about(
            f"vehicle {need.vehicle}",
            ProblemCode.TOO_FEW_TRAINS,
            needed=need.needed,
            time=clock_text(need.time_s),
            available=need.available,
        )
        for need in plan.needs()
        if need.needed > need.available
    ]


def make_roster(fleet: Fleet, timetable: Timetable) -> Roster:
    if not timetable.trips:
        raise InputError([Problem.about("timetable", ProblemCode.NOTHING_TO_RUN)])
    refuse_missing_leaders(timetable)
    return checked_plan(fleet, plan_runs(fleet.atlas.line, timetable, fleet.timers)).roster()
