"""Reports of a real line, once they have been read and checked against the line.

Their times are *local seconds*: Unix time plus the offset of the line's time zone.
"""

from typing import Literal

from msgspec import Struct

EquipmentKind = Literal["switch", "signal", "section", "platform", "supply"]


class Spot(Struct, frozen=True, array_like=True):
    """Where the front of a train may be. `cost` is minus the log of how well that fits."""

    edge: int
    along_m: float
    cost: float = 0.0


class Sighting(Struct, frozen=True, array_like=True):
    vehicle: str
    local_s: float
    spots: tuple[Spot, ...]
    speed_mps: float | None = None
    trip: str | None = None


class Reading(Struct, frozen=True, array_like=True):
    """The state of a piece of equipment, until the next reading."""

    kind: EquipmentKind
    id: str
    local_s: float
    state: str


class Batch(Struct, frozen=True, array_like=True):
    """`local_s` is the latest time that it vouches for. With `step`, the feed's clock was reset."""

    local_s: float
    sightings: tuple[Sighting, ...] = ()
    readings: tuple[Reading, ...] = ()
    step: bool = False
