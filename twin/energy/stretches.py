"""What may move in a timetable, and how far.

A trip's first and last times stay, and so do those at which a virtual pair joins and parts. What
lies between two such calls is a stretch, and is retimed as a whole.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from twin.ats.boarding import PEOPLE_PER_DOOR_S
from twin.energy.curves import Curve, Curves, Wholes
from twin.energy.wishes import Wishes
from twin.line.model import Platform
from twin.line.vehicle import DOORS_PER_CAR
from twin.passengers.assignment import Hop
from twin.plan.conflicts import Checker
from twin.plan.coupled_runs import coupled_runs
from twin.plan.duty import EXCHANGE_S, least_dwell_s
from twin.plan.trips import Run

ARRIVAL, DEPARTURE = 0, 1
BUSIER = 1.25  # a dwell allows for so many more people than come on average
DWELL_SPARE_S = 4.0  # for the standstill to be proved, and a slightly late arrival
HEADWAY_SPARE_S = 15.0  # beyond what the checks ask between two trains at a platform


@dataclass(eq=False)
class Course:
    """One trip. Its times are rows of arrival and departure; `times_s` are those being changed."""

    run: Run
    given_s: Wholes
    times_s: Wholes
    curves: list[Curve]  # hop by hop
    supplies: list[int]  # call by call, like the next
    least_dwells_s: list[int]
    ahead: dict[int, "Neighbour"] = field(default_factory=dict)
    behind: dict[int, "Neighbour"] = field(default_factory=dict)


class Neighbour(NamedTuple):
    """The train before or after at a platform, and the time that must stay between them."""

    course: Course
    call: int
    gap_s: int


class Stretch(NamedTuple):
    """`members` are one trip, or a leader and its follower, each with the call where it begins."""

    members: tuple[tuple[Course, int], ...]
    hops: int

    @property
    def times_s(self) -> Wholes:
        course, first = self.members[0]
        return course.times_s[first : first + self.hops + 1]

    def retime(self, times_s: Wholes) -> None:
        shifts_s = times_s - self.times_s
        for course, first in self.members:
            course.times_s[first : first + self.hops + 1] += shifts_s

    def window(self, step: int, most_shift_s: int) -> Wholes:
        """The times that both the arrival and the departure at a call may have, as [side, end]."""
        course, first = self.members[0]
        now_s = self.times_s[step]
        if step in (0, self.hops):
            return np.column_stack((now_s, now_s))
        given_s = course.given_s[first + step]
        window: Wholes = np.column_stack((given_s - most_shift_s, given_s + most_shift_s))
        own = [member for member, _ in self.members]
        for member, begins in self.members:
            call = begins + step
            apart_s = member.times_s[call] - now_s
            if (ahead := member.ahead.get(call)) and ahead.course not in own:
                free_s = ahead.course.times_s[ahead.call, DEPARTURE] + ahead.gap_s
                window[ARRIVAL, 0] = max(window[ARRIVAL, 0], free_s - apart_s[ARRIVAL])
            if (behind := member.behind.get(call)) and behind.course not in own:
                due_s = behind.course.times_s[behind.call, ARRIVAL] - behind.gap_s
                window[DEPARTURE, 1] = min(window[DEPARTURE, 1], due_s - apart_s[DEPARTURE])
        return window


def courses_of(
    checker: Checker, runs: Sequence[Run], hops: Sequence[Hop], wishes: Wishes
) -> list[Course]:
    """`hops` say how many ride, and how many get off and on."""
    curves, by_trip = Curves(), defaultdict(list)
    for hop in hops:
        by_trip[hop.trip].append(hop)
    courses = [_course(run, by_trip[run.trip.id], curves, wishes) for run in runs]
    _introduce_neighbours(checker, courses)
    return courses


def stretches_of(courses: Sequence[Course]) -> list[Stretch]:
    of_run = {course.run: course for course in courses}
    fixed = {course: {0, len(course.curves)} for course in courses}
    followers: dict[tuple[Course, int], tuple[Course, int]] = {}
    for pair in coupled_runs(list(of_run)):
        leader, follower = of_run[pair.leader], of_run[pair.follower]
        for call in pair.first, pair.shared.start, pair.last, pair.last + 1:
            fixed[follower].add(min(call, len(follower.curves)))
            fixed[leader].add(min(call + pair.ahead, len(leader.curves)))
        if pair.shared.start < pair.last:
            followers[leader, pair.shared.start + pair.ahead] = follower, pair.shared.start
    led = set(followers.values())
    return [
        Stretch((start, followers[start]) if start in followers else (start,), last - first)
        for course in courses
        for first, last in pairwise(sorted(fixed[course]))
        if (start := (course, first)) not in led
    ]


def _course(run: Run, hops: Sequence[Hop], curves: Curves, wishes: Wishes) -> Course:
    atlas, moves = run.timer.atlas, min(run.ways.values()).moves
    given_s = np.array(run.times_s).round().astype(np.int64)
    edges = [moves[0].start, *(move.end for move in moves)]
    return Course(
        run,
        given_s,
        given_s.copy(),
        [
            curves.of(run.timer, move, hop.passengers / hop.capacity)
            for move, hop in zip(moves, hops, strict=True)
        ],
        atlas.world.edges["supply"][edges].tolist(),
        list(_least_dwells_s(run, given_s, hops, wishes)),
    )


def _least_dwells_s(
    run: Run, given_s: Wholes, hops: Sequence[Hop], wishes: Wishes
) -> Iterator[int]:
    people_per_s = PEOPLE_PER_DOOR_S * DOORS_PER_CAR * run.timer.vehicle.cars
    for call, (arrival_s, departure_s), hop in zip(run.leg().calls, given_s, hops, strict=False):
        platform, dwell_s = run.timer.atlas.graph.places[call.place], int(departure_s - arrival_s)
        assert isinstance(platform, Platform)
        longer_s = max(BUSIER * hop.exchanged / people_per_s - EXCHANGE_S, 0.0)
        needed_s = ceil(least_dwell_s(platform) + longer_s + DWELL_SPARE_S)
        least_s = wishes.least_dwell_s
        yield dwell_s if least_s is None else min(max(needed_s, least_s), dwell_s)


def _introduce_neighbours(checker: Checker, courses: Sequence[Course]) -> None:
    """Two trains that are already closer than they should be come no closer."""
    stays: dict[str, list[tuple[Course, int]]] = defaultdict(list)
    for course in courses:
        for number, call in enumerate(course.run.leg().calls):
            stays[call.place].append((course, number))
    for place, here in stays.items():
        here.sort(key=lambda stay: stay[0].given_s[stay[1], ARRIVAL])
        for (first, leaves), (second, comes) in pairwise(here):
            given_s = int(second.given_s[comes, ARRIVAL] - first.given_s[leaves, DEPARTURE])
            needed_s = checker.gap_s(place, first.run.timer, False, 0.0) + HEADWAY_SPARE_S
            gap_s = min(given_s, ceil(needed_s))
            first.behind[leaves] = Neighbour(second, comes, gap_s)
            second.ahead[comes] = Neighbour(first, leaves, gap_s)
