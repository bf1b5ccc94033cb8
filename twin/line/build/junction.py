"""A flying junction: the branch leaves to the right, and its inbound track flies over."""

from collections.abc import Callable
from typing import NamedTuple

from twin.line.build import parts
from twin.line.build.alignment import Alignment, Spot
from twin.line.build.layout import Layout
from twin.line.build.parts import HALF_SPACING_M, LEFT, RIGHT

JUNCTION_KMH = 60.0
RAMP_KMH = 100.0
LEG_M, CLEAR_LEG_M, SHIFT_M = 92.0, 60.0, 6.5
HEIGHT_M = 8.0


class Flyover(NamedTuple):
    ramp_m: float
    span_m: float

    @property
    def length_m(self) -> float:
        return parts.LEAD_M + LEG_M + self.ramp_m + self.span_m


COMPACT = Flyover(ramp_m=210.0, span_m=160.0)  # 60 per mille at the steepest


def flying_junction(
    layout: Layout, code: str, at: Spot, flyover: Flyover, align: Callable[[Spot], Alignment]
) -> tuple[Spot, Spot]:
    """Returns where the main line and the branch go on.

    `align` makes the branch's centre line from the spot where it parts from the main one.
    """
    names = (f"{code}-W1", f"{code}-W2")
    off, on, main = parts.turnouts(layout, names, at, leg_m=CLEAR_LEG_M)
    beside = at.moved(flyover.length_m, RIGHT * (2 * HALF_SPACING_M + SHIFT_M), HEIGHT_M)
    branch = Spot(align(beside), beside.chainage_m, facing=at.facing)
    for name, side, switch in zip(names, (RIGHT, LEFT), (off, on), strict=True):
        foot = switch.moved(LEG_M, side * SHIFT_M)
        top = foot.moved(flyover.ramp_m, up_m=HEIGHT_M)
        end = beside.moved(0, side * HALF_SPACING_M)
        ramp = f"{code}-ramp-{parts.track_letter(at, side)}"
        parts.main_track(layout, f"{name}r", side, switch, foot, limit_kmh=JUNCTION_KMH)
        parts.main_track(layout, ramp, side, foot, top, end, limit_kmh=RAMP_KMH)
        layout.join(branch.moved(0, side * HALF_SPACING_M), end)
    return main, branch
