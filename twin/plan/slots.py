"""Fits empty runs between the trains already booked, without overtaking any."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

SEPARATIONS_S = (50.0, 40.0, 30.0)  # from one train leaving a place to the next there, best first
RETRY_S = 10.0
LONGEST_WAIT_S = 1200.0
NEARBY_S = 600.0
MOST_CLASHES = 4  # a place with more is no worse
WIDEST_S = SEPARATIONS_S[0]
CLOSE_S, CLOSE_WEIGHT = 70.0, 0.03

# A short wait at a tighter separation is better than a long one at the widest.
_ATTEMPTS = sorted(
    (RETRY_S * wait - 20 * gap_s, RETRY_S * wait, gap_s)
    for wait in range(int(LONGEST_WAIT_S / RETRY_S) + 1)
    for gap_s in SEPARATIONS_S
)

Times = list[tuple[float, float]]  # arrival and departure, point by point
Tried = set[tuple[int, float, float]]  # a point, the time of leaving it, and the separation


class Visit(NamedTuple):
    """A train's time at a place. Where one run ends and the next begins, it belongs to both."""

    from_s: float
    to_s: float
    runs: tuple[int, ...]


class Point(NamedTuple):
    """A place on an empty run, `run_s` after the one before. A train may wait where it `holds`."""

    place: str
    run_s: float
    stay_s: float
    holds: bool


class Diary:
    """Who is at each place when."""

    def __init__(self) -> None:
        self._visits: dict[str, list[Visit]] = defaultdict(list)
        self._by_run: dict[tuple[str, int], Visit] = {}
        self._longest_s: dict[str, float] = defaultdict(float)

    def book(self, place: str, visit: Visit) -> None:
        insort(self._visits[place], visit)
        for run in visit.runs:
            self._by_run[place, run] = visit
        if visit.to_s - visit.from_s > self._longest_s[place]:
            self._longest_s[place] = visit.to_s - visit.from_s

    def cancel(self, place: str, visit: Visit) -> None:
        self._visits[place].remove(visit)
        for run in visit.runs:
            self._by_run.pop((place, run), None)

    def within(self, place: str, from_s: float, to_s: float) -> list[Visit]:
        """The latest first."""
        visits = self._visits[place]
        first = bisect_left(visits, (from_s - self._longest_s[place],))
        last = bisect_left(visits, (to_s,))
        return [visit for visit in visits[first:last][::-1] if visit.to_s > from_s]

    def clash_s(self, stays: Iterable[tuple[str, float, float]]) -> float:
        """For how long these stays would keep other trains waiting, or be kept waiting.

        Following closely counts a little too, as the train ahead may be late.
        """
        total_s, near_s = 0.0, WIDEST_S + CLOSE_S
        for place, from_s, to_s in stays:
            for visit in self.within(place, from_s - near_s, to_s + near_s)[:MOST_CLASHES]:
                gap_s = from_s - visit.to_s if visit.from_s <= from_s else visit.from_s - to_s
                total_s += max(WIDEST_S - gap_s, 0.0) + CLOSE_WEIGHT * (near_s - gap_s)
        return total_s

    def fit_after(self, points: Sequence[Point], leave_s: float) -> Times:
        """Arrival and departure at each point, for a run that leaves the first at `leave_s`."""
        return self._fit(points, leave_s, 1)

    def fit_before(self, points: Sequence[Point], arrive_s: float) -> Times:
        """The same, for a run that must reach the last point by `arrive_s`: time runs backwards."""
        runs_s = [0.0, *(point.run_s for point in reversed(points[1:]))]
        mirrored = [p._replace(run_s=s) for p, s in zip(reversed(points), runs_s, strict=True)]
        return [(-to_s, -from_s) for from_s, to_s in reversed(self._fit(mirrored, -arrive_s, -1))]

    def _fit(self, points: Sequence[Point], leave_s: float, sign: int) -> Times:
        """Goes from one holding point to the next, waiting at each for a slot."""
        times_s = [(leave_s, leave_s)]
        if not self._by_run:  # the line is empty
            for point in points[1:]:
                arrival_s = times_s[-1][1] + point.run_s
                times_s.append((arrival_s, arrival_s + point.stay_s))
        while (first := len(times_s) - 1) < len(points) - 1:
            last = next((i for i in range(first + 1, len(points)) if points[i].holds), len(points))
            stage, (arrived_s, ready_s) = points[first : last + 1], times_s[-1]
            wait_s, slot = self._first_slot(stage, ready_s, sign)
            times_s[-1] = arrived_s, ready_s + wait_s
            times_s += slot
        return times_s

    def _first_slot(self, stage: Sequence[Point], ready_s: float, sign: int) -> tuple[float, Times]:
        """The wait and the times after it. With no slot at all, the train goes at once."""
        longest_s = LONGEST_WAIT_S if stage[0].holds else 0.0
        for visit in self._near(stage[0].place, ready_s, ready_s + longest_s + WIDEST_S, sign):
            longest_s = min(longest_s, max(visit.from_s - WIDEST_S - ready_s, 0.0))
        tried: Tried = set()
        for _, wait_s, gap_s in _ATTEMPTS:
            if wait_s <= longest_s and (
                slot := self._slot(stage, ready_s + wait_s, gap_s, sign, tried)
            ):
                return wait_s, slot
        return 0.0, self._slot(stage, ready_s, SEPARATIONS_S[-1], sign, None)

    def _slot(
        self, stage: Sequence[Point], leave_s: float, gap_s: float, sign: int, tried: Tried | None
    ) -> Times:
        """Times after the first point, slowing for trains ahead; none if one behind is held up.

        One that falls in with a run already `tried` fails like it. With None, it is forced.
        """
        times_s: Times = []
        force = tried is None
        for number, (before, point) in enumerate(pairwise(stage)):
            time_s = leave_s + point.run_s
            if self._deserted(before, sign * leave_s) and self._deserted(point, sign * time_s):
                leave_s = time_s + point.stay_s
                times_s.append((time_s, leave_s))
                continue
            if tried is not None:
                if (number, leave_s, gap_s) in tried:
                    return []
                tried.add((number, leave_s, gap_s))
            ahead_s, behind_s = self._companions(before.place, point.place, leave_s, sign)
            time_s = max(time_s, ahead_s + gap_s)
            latest_s = min(leave_s + point.run_s + NEARBY_S, behind_s - gap_s - point.stay_s)
            while not force and time_s <= latest_s:
                stay = time_s - gap_s, time_s + point.stay_s + gap_s
                if not (clashes := self._near(point.place, *stay, sign)):
                    break
                time_s = max(visit.to_s for visit in clashes) + gap_s + 1e-3
            if not force and time_s > latest_s:
                return []
            leave_s = time_s + point.stay_s
            times_s.append((time_s, leave_s))
        return times_s

    def _deserted(self, point: Point, time_s: float) -> bool:
        """Whether the next train comes long after this time, and the last one has long left."""
        visits = self._visits[point.place]
        after = bisect_left(visits, (time_s - NEARBY_S - self._longest_s[point.place],))
        return after == len(visits) or visits[after].from_s > time_s + NEARBY_S

    def _companions(self, place: str, onward: str, time_s: float, sign: int) -> tuple[float, float]:
        """Of the trains that run from one place to the other at about this time: when the last
        one ahead leaves that other place, and when the first one behind comes to it.
        """
        ahead_s, behind_s = -inf, inf
        for visit in self.within(place, sign * time_s - NEARBY_S, sign * time_s + NEARBY_S):
            left_s = visit.to_s if sign > 0 else -visit.from_s
            for run in visit.runs:
                if there := self._by_run.get((onward, run)):
                    from_s, to_s, _ = there
                    if sign < 0:
                        from_s, to_s = -to_s, -from_s
                    if from_s >= left_s and left_s <= time_s:
                        ahead_s = max(ahead_s, to_s)
                    elif from_s >= left_s:
                        behind_s = min(behind_s, from_s)
        return ahead_s, behind_s

    def _near(self, place: str, from_s: float, to_s: float, sign: int) -> list[Visit]:
        if sign > 0:
            return self.within(place, from_s, to_s)
        return [Visit(-v.to_s, -v.from_s, v.runs) for v in self.within(place, -to_s, -from_s)]
