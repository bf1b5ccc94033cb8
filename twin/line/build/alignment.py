"""The centre line that tracks are laid along, and spots measured from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from twin.line.geometry import Floats

TRANSITION_M = 60.0  # the length of the clothoid at each end of a curve
VERTICAL_CURVE_M = 160.0  # a change of 40 per mille then has a radius of 4000 m


class Curve(NamedTuple):
    from_m: float
    radius_m: float
    left_deg: float  # negative turns right


class Alignment:
    """Heading and height at each metre of chainage. It runs on straight and level at both ends.

    Headings are radians, anticlockwise from east.
    """

    def __init__(
        self, chainages_m: Floats, headings: Floats, heights_m: Floats, origin: complex = 0j
    ) -> None:
        self._chainages, self._headings, self._heights = chainages_m, headings, heights_m
        steps = np.diff(chainages_m) * np.exp(0.5j * (headings[:-1] + headings[1:]))
        self._plan = origin + np.concatenate(([0], np.cumsum(steps)))

    @classmethod
    def designed(
        cls,
        heading: float,
        curves: Sequence[Curve],
        profile: Sequence[tuple[float, float]],
        origin: complex = 0j,
    ) -> "Alignment":
        """From curves and the (chainage, height) corners of the profile, with both eased."""
        corners, heights = np.array(profile, dtype=np.float64).T
        chainages = np.arange(corners[0], corners[-1] + 1)
        headings = np.full(len(chainages), heading)
        for curve in curves:
            angle = math.radians(curve.left_deg)
            turned = (chainages - curve.from_m) / (curve.radius_m * abs(angle))
            headings += angle * np.clip(turned, 0, 1)
        eased_heights = _eased(np.interp(chainages, corners, heights), VERTICAL_CURVE_M)
        return cls(chainages, _eased(headings, TRANSITION_M), eased_heights, origin)

    def heading(self, chainage_m: float) -> float:
        return float(np.interp(chainage_m, self._chainages, self._headings))

    def points(self, chainages_m: Floats, left_m: Floats, up_m: Floats) -> Floats:
        """One row of (east, north, height) for each chainage and its offsets."""
        within = np.clip(chainages_m, self._chainages[0], self._chainages[-1])
        tangents = np.exp(1j * np.interp(within, self._chainages, self._headings))
        plan = np.interp(within, self._chainages, self._plan)
        plan = plan + tangents * (chainages_m - within + 1j * left_m)
        heights = np.interp(within, self._chainages, self._heights) + up_m
        return np.column_stack((plan.real, plan.imag, heights))


@dataclass(frozen=True)
class Spot:
    """A point beside an alignment. Tracks that end at equal spots are joined.

    It faces up (+1) or down (-1) the chainage, so that one drawing serves both ends of a line.
    """

    alignment: Alignment
    chainage_m: float
    left_m: float = 0.0
    up_m: float = 0.0
    facing: int = field(default=1, compare=False)

    def moved(self, ahead_m: float = 0.0, left_m: float = 0.0, up_m: float = 0.0) -> "Spot":
        return replace(
            self,
            chainage_m=round(self.chainage_m + self.facing * ahead_m, 6),
            left_m=round(self.left_m + self.facing * left_m, 6),
            up_m=self.up_m + up_m,
        )

    def turned(self) -> "Spot":
        return replace(self, facing=-self.facing)

    def distance_m(self, other: "Spot") -> float:
        return abs(other.chainage_m - self.chainage_m)

    def point(self) -> Floats:
        offsets = np.array([[self.chainage_m], [self.left_m], [self.up_m]])
        return np.ravel(self.alignment.points(*offsets))


def _eased(values: Floats, window_m: float) -> Floats:
    """A moving average, which turns each corner into a parabola."""
    half = round(window_m / 2)
    weights = np.full(2 * half + 1, 1 / (2 * half + 1))
    return np.asarray(np.convolve(np.pad(values, half, "edge"), weights, "valid"), np.float64)
