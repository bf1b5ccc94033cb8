"""Which trip each train takes next."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from twin.plan.duty import WAKE_LEAD_S
from twin.plan.empty_runs import BOARD_S, EmptyRuns
from twin.plan.trips import Run

LONGEST_LAYOVER_S = 1500.0  # a train with longer to wait goes to the depot, if it has the time

arrival_s = attrgetter("arrival_s")


def service_pairs(runs: Sequence[Run]) -> list[tuple[Run, Run]]:
    """Each trip of a service, with the next."""
    services: dict[tuple[object, ...], list[Run]] = defaultdict(list)
    for run in runs:
        if run.trip.service:
            services[run.trip.service, run.timer].append(run)
    return [p for chain in services.values() for p in pairwise(chain) if not p[1].committed]


def chain_services(runs: Sequence[Run], empties: EmptyRuns) -> Iterator[tuple[Run, Run]]:
    from_depot, to_depot = _with_depot_runs(runs)
    for before, after in service_pairs(runs):
        layover_s = after.departure_s - before.arrival_s
        if before.trip.id in to_depot or after.trip.id in from_depot:
            continue
        if layover_s <= LONGEST_LAYOVER_S or (
            layover_s < empties.depot_visit_s(before, after) + 3 * WAKE_LEAD_S
        ):
            yield before, after


def _with_depot_runs(runs: Sequence[Run]) -> tuple[set[str], set[str]]:
    """The trips whose trains couple in the depot before them, and those that part there after."""
    pairs = [(run.trip.id, run.trip.coupling) for run in runs if run.trip.coupling]
    return (
        {name for trip, plan in pairs if plan.joins == "depot" for name in (trip, plan.leader)},
        {name for trip, plan in pairs if plan.parts == "depot" for name in (trip, plan.leader)},
    )


def chain_free(runs: Sequence[Run], empties: EmptyRuns) -> Iterator[tuple[Run, Run]]:
    """Each departure takes the train that arrived last but in time, so few wait at once.

    The trains so chosen then leave in the order that they came.
    """
    free = [run for run in runs if not run.trip.service]
    from_depot, to_depot = _with_depot_runs(runs)
    leaders = {run.trip.coupling.leader for run in runs if run.trip.coupling}  # they come early
    # By station and vehicle, then by the platforms that a train can arrive at.
    waiting: dict[object, dict[object, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in sorted((run for run in free if run.trip.id not in to_depot), key=arrival_s):
        waiting[run.trip.calls[-1].station, run.timer][tuple(run.ends(1))].append(run)
    pairs: dict[tuple[object, ...], list[tuple[Run, Run]]] = defaultdict(list)
    for run in free:
        choices: list[tuple[float, int, int, object, list[Run]]] = []
        for ends, arrivals in waiting[run.trip.calls[0].station, run.timer].items():
            if arrivals and not run.committed and run.trip.id not in from_depot:
                leaves_s = (
                    run.times_s[0][0] + BOARD_S if run.trip.id in leaders else run.departure_s
                )
                ready_s = min(leaves_s, run.departure_s) - empties.least_turn_s(arrivals[0], run)
                if (index := bisect_right(arrivals, ready_s, key=arrival_s) - 1) >= 0:
                    layover_s = run.departure_s - arrivals[index].arrival_s
                    if layover_s <= LONGEST_LAYOVER_S and not empties.in_the_way(
                        arrivals[index], run
                    ):
                        choices.append((layover_s, len(choices), index, ends, arrivals))
        if choices:
            *_, index, ends, arrivals = min(choices)
            pairs[run.timer, ends, *run.ends(0)].append((arrivals.pop(index), run))
    for alike in pairs.values():
        befores, afters = zip(*alike, strict=True)
        yield from zip(sorted(befores, key=arrival_s), afters, strict=True)
