"""What a planner may ask of the optimiser."""

from typing import Annotated

from msgspec import Meta, Struct


class Wishes(Struct, frozen=True, forbid_unknown_fields=True):
    """No dwell is cut below `least_dwell_s`, nor below what its passengers need; None cuts none.

    Each hop keeps `margin_percent` over its least running time, and no time moves by more than
    `most_shift_s`. With `align`, braking is timed to meet accelerating.
    """

    least_dwell_s: Annotated[int, Meta(ge=0, le=600)] | None = 25
    margin_percent: Annotated[float, Meta(ge=0, le=50)] = 3.0
    most_shift_s: Annotated[int, Meta(ge=1, le=60)] = 30
    align: bool = True
