"""The cheapest times for one stretch, to the second, by dynamic programming over its calls.

For a lone train the answer gives each second of slack to the hop where it saves most, so that the
marginal energy of all hops that are free to change ends up equal.
"""

from math import ceil

import numpy as np

from twin.energy.curves import Reals, Wholes
from twin.energy.grid import Alone
from twin.energy.stretches import ARRIVAL, DEPARTURE, Stretch
from twin.energy.wishes import Wishes

SHORT_KJ_PER_S = 1e7  # of a margin that is lacking; more than any second can save
MOVING_KJ_PER_S = 2.0  # so that a time moves only for a gain


def best_times_s(stretch: Stretch, prices: Alone, wishes: Wishes) -> Wholes:
    """The present times are always among those tried."""
    best = stretch.times_s.copy()
    windows = [stretch.window(step, wishes.most_shift_s) for step in range(stretch.hops + 1)]
    choices = [[np.arange(low, high + 1) for low, high in window] for window in windows]
    costs: Reals = np.zeros(1)
    trail: list[tuple[int, int, Wholes]] = []  # the best time before each choice of the next
    for step in range(1, stretch.hops + 1):
        leaves_s, (arrives_s, onward_s) = choices[step - 1][DEPARTURE], choices[step]
        ways = costs[:, None] + _running(stretch, step - 1, leaves_s, arrives_s, prices, wishes)
        trail.append((step - 1, DEPARTURE, ways.argmin(axis=0)))
        costs = ways.min(axis=0)
        if step < stretch.hops:
            ways = costs[:, None] + _standing(stretch, step, arrives_s, onward_s, prices)
            trail.append((step, ARRIVAL, ways.argmin(axis=0)))
            costs = ways.min(axis=0)
    chosen = 0
    for step, side, before in reversed(trail):
        chosen = before[chosen]
        best[step, side] = choices[step][side][chosen]
    return best


def _running(
    stretch: Stretch, step: int, leaves_s: Wholes, arrives_s: Wholes, prices: Alone, wishes: Wishes
) -> Reals:
    """By departure and arrival. A hop that lacks its margin gains it if it can, and loses none."""
    course, first = stretch.members[0]
    hop = first + step
    given_s = int(course.given_s[hop + 1, ARRIVAL] - course.given_s[hop, DEPARTURE])
    flat_out_s = max(member.run.least_runs_s[at + step] for member, at in stretch.members)
    wanted_s, reach_s = (
        ceil(flat_out_s * (1 + wishes.margin_percent / 100)),
        2 * wishes.most_shift_s,
    )
    least_s, most_s = max(min(wanted_s, given_s), given_s - reach_s), given_s + reach_s
    costs = prices.running(course.curves[hop], len(stretch.members), leaves_s, least_s, most_s)
    runs_s = arrives_s - leaves_s[:, None]
    taken = np.take_along_axis(costs, np.maximum(runs_s - least_s, 0), axis=1)
    return np.where(
        runs_s < least_s, np.inf, taken + SHORT_KJ_PER_S * np.maximum(wanted_s - runs_s, 0)
    )


def _standing(
    stretch: Stretch, step: int, arrives_s: Wholes, leaves_s: Wholes, prices: Alone
) -> Reals:
    """By arrival and departure."""
    course, first = stretch.members[0]
    call = first + step
    given_s = course.given_s[call]
    least_s = max(member.least_dwells_s[at + step] for member, at in stretch.members)
    least_s = min(least_s, given_s[DEPARTURE] - given_s[ARRIVAL])
    from_s, until_s = min(arrives_s[0], leaves_s[0]), max(arrives_s[-1], leaves_s[-1])
    power_kw = len(stretch.members) * course.curves[call].steady_kw
    stood = prices.standing(power_kw, course.supplies[call], from_s, until_s)
    arriving = MOVING_KJ_PER_S * abs(arrives_s - given_s[ARRIVAL]) - stood[arrives_s - from_s]
    leaving = MOVING_KJ_PER_S * abs(leaves_s - given_s[DEPARTURE]) + stood[leaves_s - from_s]
    return np.where(leaves_s - arrives_s[:, None] < least_s, np.inf, arriving[:, None] + leaving)
