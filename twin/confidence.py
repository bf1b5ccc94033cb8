"""One-sided confidence bounds for what is counted: successes among trials, and events in time."""

from collections.abc import Callable
from math import exp, lgamma, log, log1p

CONFIDENCE = 0.95


def lower_bound(trials: int, failures: int) -> float:
    """Clopper and Pearson's: the share of successes at which so few failures become unlikely."""
    if failures == trials:
        return 0.0
    ways = [
        lgamma(trials + 1) - lgamma(k + 1) - lgamma(trials - k + 1) for k in range(failures + 1)
    ]

    def at_most(rate: float) -> float:
        return sum(exp(w + k * log(rate) + (trials - k) * log1p(-rate)) for k, w in enumerate(ways))

    return 1 - _falls_to(1 - CONFIDENCE, at_most, failures / trials, 1.0)


def fewest_expected(events: int) -> float:
    """The mean below which so many events become unlikely: half of χ²(5%, 2 events)."""
    return _poisson_mean(events - 1, CONFIDENCE) if events else 0.0


def most_expected(events: int) -> float:
    """The mean above which so few events become unlikely: half of χ²(95%, 2 events + 2)."""
    return _poisson_mean(events, 1 - CONFIDENCE)


def ratio_spread(samples: int) -> float:
    """The factor by which a ratio of two sums of so many exponential times may be out.

    It is F(95%; 2 samples, 2 samples).
    """
    return 1 / lower_bound(2 * samples - 1, samples - 1) - 1


def _poisson_mean(events: int, chance: float) -> float:
    """At which there are at most so many events with this chance."""
    factorials = [lgamma(k + 1) for k in range(events + 1)]

    def at_most(mean: float) -> float:
        return sum(exp(k * log(mean) - mean - f) for k, f in enumerate(factorials))

    return _falls_to(chance, at_most, 0.0, 2.0 * events + 10)


def _falls_to(level: float, falling: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > level else (low, middle)
    return high
