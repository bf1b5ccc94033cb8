"""Retimes the intermediate calls of a timetable so that it draws less energy (WP 5.5.4)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import floor

import numpy as np
from msgspec.structs import replace

from twin.demand import Demand
from twin.energy.curves import Wholes
from twin.energy.grid import Alone, Grid
from twin.energy.retiming import best_times_s
from twin.energy.stretches import ARRIVAL, DEPARTURE, Course, courses_of, stretches_of
from twin.energy.wishes import Wishes
from twin.line.model import Line
from twin.passengers.assignment import assign
from twin.passengers.pattern import fitting
from twin.plan.conflicts import Checker, Conflict
from twin.plan.roster import checked_plan, make_roster
from twin.plan.trips import plan_runs
from twin.timetable import Call, Timetable, Trip

ROUNDS = 3  # of aligning every trip with all the others

Progress = Callable[[float], None]


class Optimiser:
    """For one timetable, which must be fit to run. The demand is by default a generated one."""

    def __init__(self, line: Line, timetable: Timetable, demand: Demand | None = None) -> None:
        self.timetable, self._checker = timetable, Checker(line)
        fleet = self._checker.fleet
        roster = make_roster(fleet, timetable)
        self.demand = demand or Demand(pattern=fitting(line, roster))
        self._hops = assign(line, roster, self.demand).hops
        self._runs = plan_runs(line, timetable, fleet.timers)
        checked_plan(fleet, self._runs)  # which settles their platforms

    def retimed(self, wishes: Wishes, progress: Progress = lambda _: None) -> Timetable:
        """It has no conflict that the given timetable did not have."""
        courses = courses_of(self._checker, self._runs, self._hops, wishes)
        stretches = stretches_of(courses)
        free, rounds = [each for each in stretches if each.hops > 1], 1 + ROUNDS * wishes.align
        for number, stretch in enumerate(free):
            progress(number / len(free) / rounds)
            stretch.retime(best_times_s(stretch, Alone(), wishes))
        if wishes.align:
            grid = Grid(courses, len(self._checker.atlas.sectors.supplies))
            for stretch in stretches:
                grid.add(stretch)
            for number, stretch in enumerate(free * ROUNDS, len(free)):
                progress(number / len(free) / rounds)
                grid.add(stretch, -1)
                stretch.retime(best_times_s(stretch, grid, wishes))
                grid.add(stretch)
        return self._without_new_conflicts(_changed_trips(courses))

    def flat_out(self) -> Timetable:
        """What a saving is judged against: no hop has any slack, and trains wait at stations.

        They leave as planned and arrive early, but wait out the slack of a stretch's last hop
        before it, so that each trip takes as long as it did. A trip of one hop cannot.
        """
        courses = courses_of(self._checker, self._runs, self._hops, Wishes())
        for stretch in stretches_of(courses):
            (course, first), times_s = stretch.members[0], stretch.times_s.copy()
            for step in range(stretch.hops if stretch.hops > 1 else 0):
                given_s = times_s[step + 1, ARRIVAL] - times_s[step, DEPARTURE]
                slack_s = max(given_s - floor(course.curves[first + step].flat_out_s), 0)
                if step + 1 < stretch.hops:
                    times_s[step + 1, ARRIVAL] -= slack_s
                else:
                    times_s[step, DEPARTURE] += slack_s
            stretch.retime(times_s)
        return self._with(_changed_trips(courses))

    def _with(self, changed: Mapping[str, Trip]) -> Timetable:
        return Timetable(tuple(changed.get(trip.id, trip) for trip in self.timetable.trips))

    def _without_new_conflicts(self, changed: dict[str, Trip]) -> Timetable:
        """Trips in a new conflict take their old times again, until none is left."""
        known = set(map(_identity, self._checker.check(self.timetable).conflicts))
        while changed:
            found = self._checker.check(self._with(changed)).conflicts
            new = [conflict for conflict in found if _identity(conflict) not in known]
            if not new:
                break
            blamed = changed.keys() & _with_partners(self.timetable, new)
            changed = {
                name: trip for name, trip in changed.items() if blamed and name not in blamed
            }
        return self._with(changed)


def _identity(conflict: Conflict) -> tuple[object, ...]:
    return conflict.kind, conflict.trips, conflict.station, conflict.place


def _with_partners(timetable: Timetable, conflicts: Iterable[Conflict]) -> set[str]:
    named = {trip for conflict in conflicts for trip in conflict.trips}
    pairs = [{trip.id, trip.coupling.leader} for trip in timetable.trips if trip.coupling]
    return named.union(*(pair for pair in pairs if pair & named))


def _changed_trips(courses: Sequence[Course]) -> dict[str, Trip]:
    return {
        course.run.trip.id: _retimed(course.run.trip, course.times_s)
        for course in courses
        if not np.array_equal(course.times_s, course.given_s)
    }


def _retimed(trip: Trip, times_s: Wholes) -> Trip:
    first, *between, last = trip.calls
    calls = (
        Call(c.station, *times) for c, times in zip(between, times_s[1:-1].tolist(), strict=True)
    )
    if last.arrival_s is None and last.departure_s is None:  # it followed from the calls before
        last = replace(last, arrival_s=int(times_s[-1, ARRIVAL]))
    return replace(trip, calls=(first, *calls, last))
