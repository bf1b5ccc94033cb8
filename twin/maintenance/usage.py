"""Times and counts each throw of a switch, each cycle of the doors and each stop, as it happens."""

from collections.abc import Sequence

from msgspec import Struct

from twin.kernel.state import TICK_S, ticks
from twin.line.graph import is_forward
from twin.line.model import Line, Platform
from twin.maintenance.gauges import SIDES, Quantity
from twin.maintenance.wear import Wear
from twin.onboard.doors import closing_ticks
from twin.onboard.unit import Unit


class Uses(Struct):
    """By source: how many in all, and the count and the sum of those since the last round."""

    cycles: list[int]
    counts: list[int]
    sums: list[float]

    def note(self, source: int, value: float = 0.0) -> None:
        self.cycles[source] += 1
        self.counts[source] += 1
        self.sums[source] += value

    def begin_round(self) -> None:
        self.counts, self.sums = [0] * len(self.cycles), [0.0] * len(self.cycles)


def unused(line: Line) -> dict[Quantity, Uses]:
    sizes: dict[Quantity, int] = {
        "throw_time": len(line.switches),
        "door_time": len(SIDES) * len(line.trains),
        "platform_door_time": len(line.platforms),
        "stop_error": len(line.trains),
    }
    return {quantity: Uses([0] * n, [0] * n, [0.0] * n) for quantity, n in sizes.items()}


def platform_side(unit: Unit, platform: Platform) -> int:
    """The one of `SIDES`, seen from cab 1, on which a standing unit has the platform."""
    forward = is_forward(unit.atlas.rows.bodies[unit.host.index].edge)
    return int((platform.side == "right") == (forward == (unit.state.cab == 1)))


class Usage:
    def __init__(self, uses: dict[Quantity, Uses], wear: Wear) -> None:
        self.uses, self.wear, line = uses, wear, wear.atlas.line
        self._platforms = {platform.id: i for i, platform in enumerate(line.platforms)}
        self._units = {unit.id: unit for unit in wear.units}

    def throw(self, switch: int) -> int:
        """Returns the ticks that it takes."""
        took = ticks(self.wear.throw_s(switch))
        self.uses["throw_time"].note(switch, took * TICK_S)
        return took

    def close_doors(self, units: Sequence[Unit], platform: Platform) -> int:
        """Returns the ticks that the slowest takes."""
        doorways = []
        for unit in units:
            side = platform_side(unit, platform)
            self.uses["door_time"].note(len(SIDES) * unit.index + side)
            doorways.append((unit, SIDES[side]))
        self.uses["platform_door_time"].note(self._platforms[platform.id])
        if not self.wear.declines:
            return closing_ticks(platform)
        return ticks(self.wear.closing_s(doorways, platform))

    def stop(self, train: str, error_m: float) -> None:
        """A driver's stops say nothing about ATO."""
        unit = self._units[train]
        if unit.state.mode in ("FAM", "AM"):
            self.uses["stop_error"].note(unit.index, error_m)
