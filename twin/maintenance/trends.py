"""Finds the values that drift towards their limit (GBT 7.6.1.2, WP 7.2.1).

It sees only readings, each as a share of the way from a sound asset's value to the limit. A gauge
whose smoothed share stays above `WATCH` gets a straight line fitted through its readings since.
"""

from math import sqrt

import numpy as np
from msgspec import Struct

SMOOTHING = 0.3  # the weight of the newest reading
WATCH = 0.1
WARN = 0.3  # with a sure rise
WARN_ANYWAY = 0.6
SURE = 5.0  # standard errors of the slope
FEWEST_READINGS = 4
LEAST_SCATTER = 0.01  # a few readings may lie on a line by chance
MOST_SHARE = 1.0  # one wild reading counts for no more


class Outlook(Struct, frozen=True):
    """The fitted line at the last reading. It has a pace only if it surely rises."""

    at_h: float
    share: float
    share_per_h: float | None

    @property
    def hours_left(self) -> float | None:
        return max(1 - self.share, 0.0) / self.share_per_h if self.share_per_h else None


class Fit(Struct):
    """The running sums of a least-squares line, in hours `x` since `first_h` and shares `y`."""

    first_h: float
    first_cycles: int
    last_h: float = 0.0
    last_cycles: int = 0
    n: int = 0
    x: float = 0.0
    y: float = 0.0
    xx: float = 0.0
    xy: float = 0.0
    yy: float = 0.0
    warned: bool = False

    def add(self, now_h: float, share: float, cycles: int) -> None:
        x, self.last_h, self.last_cycles = now_h - self.first_h, now_h, cycles
        self.n, self.x, self.y = self.n + 1, self.x + x, self.y + share
        self.xx, self.xy, self.yy = self.xx + x * x, self.xy + x * share, self.yy + share * share

    @property
    def cycles_per_h(self) -> float:
        return (self.last_cycles - self.first_cycles) / (self.last_h - self.first_h)

    def outlook(self) -> Outlook:
        """Of at least three readings."""
        mean_x, mean_y = self.x / self.n, self.y / self.n
        spread = self.xx - self.x * mean_x
        slope = (self.xy - self.x * mean_y) / spread
        unexplained = max(self.yy - self.y * mean_y - slope * slope * spread, 0.0)
        scatter = max(sqrt(unexplained / (self.n - 2)), LEAST_SCATTER)
        if slope < SURE * scatter / sqrt(spread):
            return Outlook(self.last_h, mean_y, None)
        return Outlook(self.last_h, mean_y + slope * (self.last_h - self.first_h - mean_x), slope)


class TrendsState(Struct):
    smoothed: bytes = b""  # a float32 for each gauge
    fits: dict[int, Fit] = {}  # by gauge


class Trends:
    def __init__(self, state: TrendsState) -> None:
        self.state, self.fits = state, state.fits

    def take(self, now_h: float, shares: np.ndarray, cycles: np.ndarray) -> None:
        """A round of readings, with NaN for each gauge that has none."""
        smoothed, read = self._smoothed(len(shares)), ~np.isnan(shares)
        shares = shares.clip(-MOST_SHARE, MOST_SHARE)
        smoothed[read] += SMOOTHING * (shares - smoothed)[read]
        self.state.smoothed = smoothed.tobytes()
        for gauge in [gauge for gauge in self.fits if smoothed[gauge] < WATCH]:
            del self.fits[gauge]
        for gauge in (read & (smoothed >= WATCH)).nonzero()[0].tolist():
            fit = self.fits.setdefault(gauge, Fit(now_h, int(cycles[gauge])))
            fit.add(now_h, float(shares[gauge]), int(cycles[gauge]))
            fit.warned = fit.warned or _calls_for_warning(fit)

    def forget(self, gauges: list[int], count: int) -> None:
        """They are on another asset now, or on a repaired one."""
        smoothed = self._smoothed(count)
        smoothed[gauges] = 0
        self.state.smoothed = smoothed.tobytes()
        for gauge in gauges:
            self.fits.pop(gauge, None)

    def _smoothed(self, count: int) -> np.ndarray:
        kept = np.frombuffer(self.state.smoothed, "<f4")
        return kept.copy() if len(kept) == count else np.zeros(count, "<f4")


def _calls_for_warning(fit: Fit) -> bool:
    if fit.n < FEWEST_READINGS:
        return False
    outlook = fit.outlook()
    return outlook.share >= (WARN if outlook.share_per_h else WARN_ANYWAY)
