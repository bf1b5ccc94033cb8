"""The planned load of each supply section, second by second, and what one more train adds to it.

A section draws the sum of its trains' power, or nothing while that sum is negative. This is the
kernel's rule, so a train that regenerates while another accelerates comes out cheaper here too.
"""

from collections.abc import Sequence

import numpy as np

from twin.energy.curves import Curve, Reals, Wholes
from twin.energy.stretches import ARRIVAL, DEPARTURE, Course, Stretch
from twin.kernel.jit import entry

BORDER_S = 300  # beyond the day's first and last time; more than any shift


class Alone:
    """As if no other train ran. Costs are in kJ, for `units` like trains that run together."""

    def running(
        self, curve: Curve, units: int, leaves_s: Wholes, least_s: int, most_s: int
    ) -> Reals:
        """By departure, and by running time from `least_s` to `most_s`."""
        power_kw = curve.between(least_s, most_s).power_kw
        costs = units * np.maximum(power_kw, -curve.steady_kw).sum(axis=1)
        return np.broadcast_to(costs, (len(leaves_s), len(costs)))

    def standing(self, power_kw: float, supply: int, from_s: int, until_s: int) -> Reals:
        """The cost of standing from `from_s` up to each second until `until_s`.

        A lone train's levitation and auxiliaries cost the same wherever it spends its time.
        """
        return np.zeros(until_s - from_s + 1)


class Grid(Alone):
    def __init__(self, courses: Sequence[Course], supplies: int) -> None:
        self._first_s = min(int(course.given_s.min()) for course in courses) - BORDER_S
        last_s = max(int(course.given_s.max()) for course in courses) + BORDER_S
        self._load_kw = np.zeros((supplies, last_s - self._first_s))

    def add(self, stretch: Stretch, sign: int = 1) -> None:
        course, first = stretch.members[0]
        times_s, units = (stretch.times_s - self._first_s).tolist(), sign * len(stretch.members)
        for step, curve in enumerate(course.curves[first : first + stretch.hops]):
            leaves_s, arrives_s = times_s[step][DEPARTURE], times_s[step + 1][ARRIVAL]
            if step:
                standing = slice(times_s[step][ARRIVAL], leaves_s)
                self._load_kw[course.supplies[first + step], standing] += units * curve.steady_kw
            run = curve.between(arrives_s - leaves_s, arrives_s - leaves_s)
            power_kw = units * (run.power_kw[0] + curve.steady_kw)
            self._load_kw[run.supply[0], np.arange(leaves_s, arrives_s)] += power_kw

    def running(
        self, curve: Curve, units: int, leaves_s: Wholes, least_s: int, most_s: int
    ) -> Reals:
        runs = curve.between(least_s, most_s)
        costs = np.zeros((most_s - least_s + 1, len(leaves_s)))
        power_kw = units * (runs.power_kw + curve.steady_kw)
        _add_costs(
            self._load_kw, power_kw, runs.supply, leaves_s[0] - self._first_s, least_s, costs
        )
        return costs.T

    def standing(self, power_kw: float, supply: int, from_s: int, until_s: int) -> Reals:
        others_kw = self._load_kw[supply, from_s - self._first_s : until_s - self._first_s]
        more_kw = np.maximum(others_kw + power_kw, 0.0) - np.maximum(others_kw, 0.0)
        return np.concatenate(([0.0], np.cumsum(more_kw)))


@entry
def _add_costs(
    load_kw: Reals, power_kw: Reals, supply: Wholes, first: int, least_s: int, costs: Reals
) -> None:
    for row in range(len(costs)):
        sums = costs[row]
        for second in range(least_s + row):
            own_kw, others = power_kw[row, second], load_kw[supply[row, second], first + second :]
            for later in range(len(sums)):
                sums[later] += max(others[later] + own_kw, 0.0) - max(others[later], 0.0)
