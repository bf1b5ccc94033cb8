"""A day's arrivals at each station, as running sums by destination."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.demand import Demand, Flow, Pattern
from twin.passengers.choice import NO_WAY, Network

Numbers = NDArray[np.float64]
Seeds = Sequence[tuple[float, int]]  # each from a time on

STEP_S = 120  # the count of arrivals is drawn afresh this often
NOON_S = 12 * 3600


class Come(NamedTuple):
    """All who have come by some time."""

    by_destination: Numbers
    total: float
    spent_s: float  # by then, had none left


class Curve:
    """Of one origin. Arrivals are even between two of its times."""

    def __init__(self, times_s: Numbers, counts: Numbers) -> None:
        self._times_s: list[float] = times_s.tolist()
        self._counts = counts
        self._sums = np.vstack([np.zeros(counts.shape[1]), counts.cumsum(axis=0)])
        totals = self._sums.sum(axis=1)
        areas = np.cumsum(np.diff(times_s) * (totals[1:] + totals[:-1]) / 2)
        self._totals: list[float] = totals.tolist()
        self._areas: list[float] = [0.0, *areas.tolist()]

    def at(self, t: float) -> Come:
        times_s, totals = self._times_s, self._totals
        step = min(max(bisect_right(times_s, t) - 1, 0), len(times_s) - 2)
        end_s = min(max(t, times_s[0]), times_s[-1])
        into_s = end_s - times_s[step]
        share = into_s / (times_s[step + 1] - times_s[step])
        total = totals[step] + share * (totals[step + 1] - totals[step])
        spent_s = self._areas[step] + into_s * (totals[step] + total) / 2 + (t - end_s) * total
        return Come(self._sums[step] + share * self._counts[step], total, spent_s)


def curves(network: Network, demand: Demand, seeds: Seeds = (), day: int = 0) -> list[Curve]:
    """With `seeds`, each step's count is a Poisson draw; without, it is the mean."""
    pattern, flows = demand.pattern, defaultdict[int, list[Flow]](list)
    for flow in demand.flows:
        flows[network.index[flow.origin]].append(flow)
    generated = _Generated(network, pattern) if pattern else None
    made = []
    for origin in range(len(network.ids)):
        bounds_s = [s for flow in flows[origin] for s in (flow.from_s, flow.until_s)]
        bounds_s += (pattern.from_s, pattern.until_s) if pattern else ()
        first_s, last_s = min(bounds_s, default=0), max(bounds_s, default=STEP_S)
        steps_s = np.arange((first_s // STEP_S + 1) * STEP_S, last_s, STEP_S)
        times_s = np.unique([first_s, last_s, *bounds_s, *steps_s.tolist()]).astype(float)
        rates = _tabled(network, flows[origin], times_s)
        if generated:
            rates += generated.rates(origin, times_s)
        counts = rates * np.diff(times_s)[:, None]
        mean = counts.sum(axis=1)
        drawn = mean.copy()
        for since_s, seed in seeds:
            draws = np.random.default_rng([abs(seed), seed < 0, day, origin]).poisson(mean)
            drawn = np.where(times_s[:-1] >= since_s, draws, drawn)
        made.append(Curve(times_s, counts * (drawn / np.maximum(mean, 1e-12))[:, None]))
    return made


def _tabled(network: Network, flows: Sequence[Flow], times_s: Numbers) -> Numbers:
    """People a second, by step and destination."""
    changes = np.zeros((len(times_s), len(network.ids)))
    to = np.array([network.index[flow.destination] for flow in flows], int)
    rates = np.array([flow.passengers / (flow.until_s - flow.from_s) for flow in flows])
    np.add.at(changes, (times_s.searchsorted([flow.from_s for flow in flows]), to), rates)
    np.add.at(changes, (times_s.searchsorted([flow.until_s for flow in flows]), to), -rates)
    return np.asarray(np.maximum(changes.cumsum(axis=0)[:-1], 0.0))


class _Generated:
    def __init__(self, network: Network, pattern: Pattern) -> None:
        self.pattern, stops = pattern, network.stops
        weights = np.array([pattern.weights.get(station, 1.0) for station in network.ids])
        linked = (stops > 0) & (stops < NO_WAY) & (stops.T < NO_WAY)
        shares = np.outer(weights, weights) * linked
        self.shares = shares / max(shares.sum(), 1e-12)
        middle = int(stops.sum(axis=0).argmin())
        away = stops[:, middle if pattern.centre is None else network.index[pattern.centre]]
        self.inward = np.sign(away[:, None] - away)
        level = self._shape(np.arange(pattern.from_s + 0.5, pattern.until_s, dtype=np.float64))[0]
        self.scale = pattern.passengers / level.sum()

    def rates(self, origin: int, times_s: Numbers) -> Numbers:
        level, swing = self._shape((times_s[:-1] + times_s[1:]) / 2)
        tidal = 1 + self.pattern.tide * swing[:, None] * self.inward[origin]
        return np.asarray(self.scale * level[:, None] * tidal * self.shares[origin])

    def _shape(self, times_s: Numbers) -> tuple[Numbers, Numbers]:
        """The rate against that between the peaks; and the tide, from 1 inward to -1 outward."""
        pattern, height, swing = self.pattern, np.zeros(len(times_s)), np.zeros(len(times_s))
        for peak_s in pattern.peaks:
            bump = np.exp(-(((times_s - peak_s) / pattern.peak_width_s) ** 2))
            height, swing = np.maximum(height, bump), swing + (bump if peak_s < NOON_S else -bump)
        running = (times_s >= pattern.from_s) & (times_s < pattern.until_s)
        return (1 + (pattern.peak_ratio - 1) * height) * running, swing.clip(-1, 1)
