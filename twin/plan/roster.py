"""Makes the roster: chains trips into duties, and gives each its empty runs (CJJ 5.3.1)."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from twin.errors import InputError, Problem
from twin.kernel.atlas import Atlas
from twin.line.graph import opposite
from twin.plan.duty import Duty, Leg, Roster
from twin.plan.empty_runs import EmptyRuns
from twin.plan.running import Timer, timers
from twin.plan.timetable import Timetable, clock_text
from twin.plan.trips import Run, plan_runs

WAKE_LEAD_S = 120.0  # beyond the run to the gate: waking, registering, and a queue in the depot
NEAR_DEPOT_M = 2000.0
LONGEST_LAYOVER_S = 1500.0  # a train with longer to wait goes to the depot, if it has the time


def _chain_services(runs: Sequence[Run], empties: EmptyRuns) -> Iterator[tuple[Run, Run]]:
    services: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        services[run.trip.service].append(run)
    services.pop("", None)
    pairs = [pair for chain in services.values() for pair in pairwise(chain)]
    if problems := [
        Problem(
            f"trip {after.trip.id}",
            f"it leaves at {clock_text(after.departure_s)}, before trip {before.trip.id} of "
            f"service {after.trip.service} arrives at {clock_text(before.arrival_s)}",
        )
        for before, after in pairs
        if after.departure_s < before.arrival_s
    ]:
        raise InputError(problems)
    for before, after in pairs:
        layover_s = after.departure_s - before.arrival_s
        if layover_s <= LONGEST_LAYOVER_S or (
            layover_s < empties.depot_visit_s(before, after) + 3 * WAKE_LEAD_S
        ):
            yield before, after


def _chain_free(runs: Sequence[Run], empties: EmptyRuns) -> Iterator[tuple[Run, Run]]:
    """Each departure takes the train that arrived last but in time, so few wait at once.

    The trains so chosen then leave in the order that they came.
    """
    free = [run for run in runs if not run.trip.service]
    waiting: dict[tuple[str, Timer], list[Run]] = defaultdict(list)
    for run in free:
        insort(waiting[run.trip.calls[-1].station, run.timer], run, key=_arrival_s)
    pairs: dict[tuple[object, ...], list[tuple[Run, Run]]] = defaultdict(list)
    for run in free:
        arrivals = waiting[run.trip.calls[0].station, run.timer]
        for i in reversed(range(bisect_right(arrivals, run.departure_s, key=_arrival_s))):
            layover_s = run.departure_s - arrivals[i].arrival_s
            if layover_s > LONGEST_LAYOVER_S:
                break
            turn_s = empties.least_turn_s(arrivals[i], run)
            if turn_s <= layover_s and not empties.in_the_way(arrivals[i], run):
                alike = run.timer, *arrivals[i].ends(1), None, *run.ends(0)
                pairs[alike].append((arrivals.pop(i), run))
                break
    for alike_pairs in pairs.values():
        befores, afters = zip(*alike_pairs, strict=True)
        yield from zip(sorted(befores, key=_arrival_s), afters, strict=True)


def _arrival_s(run: Run) -> float:
    return run.arrival_s


def _check_fleet(atlas: Atlas, duties: Sequence[Duty]) -> None:
    problems = []
    for vehicle in atlas.line.vehicles:
        own = [duty for duty in duties if duty.vehicle == vehicle.id]
        changes = sorted(
            [(duty.wake_s, 1) for duty in own]
            + [(duty.legs[-1].calls[-1].arrival_s, -1) for duty in own]
        )
        counts = list(accumulate(change for _, change in changes))
        fleet = sum(train.vehicle == vehicle.id for train in atlas.line.trains)
        if max(counts, default=0) > fleet:
            when = clock_text(changes[counts.index(max(counts))][0])
            cause = f"the timetable needs {max(counts)} trains at {when}, and the line has {fleet}"
            problems.append(Problem(f"vehicle {vehicle.id}", cause))
    if problems:
        raise InputError(problems)


def start_edge(atlas: Atlas, leg: Leg) -> int:
    edge = atlas.graph.place_edges(leg.calls[0].place)[0]
    return edge if leg.forward else opposite(edge)


def make_roster(atlas: Atlas, timetable: Timetable) -> Roster:
    if not timetable.trips:
        raise InputError.at("timetable", "it has no trips")
    if not (fleet := timers(atlas)):
        raise InputError.at(f"line {atlas.line.id}", "it has no trains")
    runs = plan_runs(atlas.line, timetable, fleet)
    empties = EmptyRuns(runs, fleet)
    following = dict([*_chain_services(runs, empties), *_chain_free(runs, empties)])
    followers = set(following.values())

    # Turns come first, as they have the least freedom; then short depot runs, then long ones.
    after = {run: empties.turn(run, following[run]) for run in sorted(following, key=_arrival_s)}
    before: dict[Run, list[Leg]] = {}
    firsts = [run for run in runs if run not in followers]
    lasts = sorted((run for run in runs if run not in following), key=_arrival_s)
    empties.expect(firsts, lasts)
    for side, outer, plan, legs_of in (
        (0, firsts[::-1], empties.pull_out, before),
        (1, lasts, empties.pull_in, after),
    ):
        far = {run: empties.depot_run_m(run, side) > NEAR_DEPOT_M for run in outer}
        legs_of |= {run: plan(run) for run in sorted(outer, key=far.__getitem__)}

    duties = []
    for first in firsts:
        legs = before[first]
        run: Run | None = first
        while run:
            legs += [run.leg(), *after[run]]
            run = following.get(run)
        leaving_s = empties.depots[first.timer].leaving_s(start_edge(atlas, legs[0]))
        wake_s = legs[0].calls[0].arrival_s - leaving_s - WAKE_LEAD_S
        duties.append(Duty(first.trip.service, first.timer.vehicle.id, wake_s, tuple(legs)))
    _check_fleet(atlas, duties)
    return Roster(tuple(sorted(duties, key=lambda duty: duty.wake_s)))
