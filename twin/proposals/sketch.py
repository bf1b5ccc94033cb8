"""A timetable that takes only the changes which leave it sound."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import inf

from msgspec.structs import replace

from twin.plan.conflicts import Checker, Conflict
from twin.plan.roster import NEAR_DEPOT_M, Plan
from twin.plan.trips import plan_runs
from twin.proposals.rounds import Timed, rounds_of
from twin.timetable import Timetable, Trip

MOST_CHECKS = 30  # for one batch of changes
MOST_RELIEFS = 20  # of those, the ones after which a train may be sent to the depot instead
KNOCK_ON_S = 1800.0  # one train sent to the depot may mend the conflicts for this long
LEAD_S = 600.0  # about how long before its trip a train is needed


@dataclass(frozen=True, eq=False)
class Change:
    """It is made whole or not at all. Where two cannot both be made, the worthier one stays."""

    put: tuple[Trip, ...]
    delete: tuple[str, ...] = ()
    worth: float = 0.0

    def away_s(self, t: float) -> float:
        first_s = min(trip.start_s for trip in self.put) - LEAD_S
        return max(first_s - t, t - max(trip.end_s for trip in self.put), 0.0)


class Sketch:
    """Conflicts that the timetable came with are tolerated, but no new one is.

    `tick` is called often, and may raise to cancel.
    """

    def __init__(self, checker: Checker, timetable: Timetable, tick: Callable[[], None]) -> None:
        self.checker, self.fleet, self.line = checker, checker.fleet, checker.atlas.line
        self.tick = tick
        self.refusals = 0
        self._known = set(map(_identity, checker.check(timetable).conflicts))
        self._names = {name for trip in timetable.trips for name in (trip.id, trip.service)}
        self._adopt({trip.id: trip for trip in timetable.trips})

    @property
    def timetable(self) -> Timetable:
        return _in_order(self._trips)

    def new_name(self, prefix: str) -> str:
        """For a trip or a service."""
        names = (f"{prefix}{number:03}" for number in count(1))
        name = next(name for name in names if name not in self._names)
        self._names.add(name)
        return name

    def timed(self, trip: Trip) -> Timed:
        """A model for a new trip, with the vehicle that the roster would give it."""
        (run,) = plan_runs(self.line, Timetable((replace(trip, id="new"),)), self.fleet.timers)
        return Timed.of(run)

    def attempt(self, changes: Sequence[Change]) -> list[Change]:
        """Makes as many as it can, and returns those."""
        changes, reliefs = list(changes), dict[str, str]()
        for turn in range(MOST_CHECKS):
            if not changes:
                break
            self.tick()
            trips = self._with(changes, reliefs)
            conflicts = list(self._conflicts(_in_order(trips)))
            if not conflicts:
                self._adopt(trips)
                return changes
            others = [conflict for conflict in conflicts if conflict.kind != "turnback"]
            if others or turn >= MOST_RELIEFS or not self._relieve(trips, conflicts, reliefs):
                refused = {each for c in others or conflicts for each in _culprits(c, changes)}
                self.refusals += len(refused)
                changes = [change for change in changes if change not in refused]
                reliefs.clear()
        return []

    def _adopt(self, trips: dict[str, Trip]) -> None:
        self._trips = trips
        runs = plan_runs(self.line, self.timetable, self.fleet.timers)
        self.plan = Plan(self.fleet, runs, slots=False)
        self.trips, self.rounds = [Timed.of(run) for run in runs], rounds_of(self.plan, runs)

    def _with(self, changes: Sequence[Change], services: dict[str, str]) -> dict[str, Trip]:
        gone = {name for change in changes for name in change.delete}
        trips = {name: trip for name, trip in self._trips.items() if name not in gone}
        trips |= {trip.id: trip for change in changes for trip in change.put}
        return trips | {name: replace(trips[name], service=s) for name, s in services.items()}

    def _conflicts(self, timetable: Timetable) -> Iterator[Conflict]:
        found = self.checker.check(timetable).conflicts
        if new := [conflict for conflict in found if _identity(conflict) not in self._known]:
            yield from new
            return
        # Waiting for slots keeps empty trains out longer than the instant checks reckon.
        for need in Plan(self.fleet, plan_runs(self.line, timetable, self.fleet.timers)).needs():
            if need.needed > need.available:
                yield Conflict(
                    kind="fleet", time_s=need.time_s, needed=need.needed, given=need.available
                )

    def _relieve(
        self, trips: dict[str, Trip], conflicts: Sequence[Conflict], services: dict[str, str]
    ) -> bool:
        """A train that would wait in another's way for its next trip goes to the depot instead.

        For that, its trips so far become a service.
        """
        runs = plan_runs(self.line, _in_order(trips), self.fleet.timers)
        plan = Plan(self.fleet, runs, slots=False)
        by_id = {run.trip.id: run for run in runs}
        before = {after: run for run, after in plan.following.items()}
        last_s = -inf
        for conflict in conflicts:
            leaving, coming = (by_id[name] for name in conflict.trips)
            ending = (
                run
                for run in (before.get(leaving), coming)
                if run and not run.trip.service and plan.empties.depot_run_m(run, 1) < NEAR_DEPOT_M
            )
            if conflict.time_s > last_s + KNOCK_ON_S and (run := next(ending, None)):
                service, last_s = self.new_name("D"), conflict.time_s
                while run:
                    services[run.trip.id] = service
                    run = before.get(run)
        return last_s > -inf


def _in_order(trips: dict[str, Trip]) -> Timetable:
    return Timetable(tuple(sorted(trips.values(), key=lambda trip: (trip.start_s, trip.id))))


def _identity(conflict: Conflict) -> tuple[object, ...]:
    return conflict.kind, conflict.trips, conflict.station, conflict.place


def _culprits(conflict: Conflict, changes: Sequence[Change]) -> list[Change]:
    """The least worthy of those that it names, or else of those that are nearest in time."""
    named = [c for c in changes if any(trip.id in conflict.trips for trip in c.put)]
    ranked = sorted(named or changes, key=lambda c: (c.away_s(conflict.time_s), c.worth))
    lacking = (conflict.needed or 0) - (conflict.given or 0) if conflict.kind == "fleet" else 1
    return ranked[: max(round(lacking) // 2, 1)]
