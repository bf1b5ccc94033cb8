"""Gradual faults, and what they do to the railway. This is truth: no trend reads it."""

from collections.abc import Sequence

from msgspec import Struct

from twin.journal import Due
from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.maintenance.gauges import SCALES, Quantity
from twin.onboard.unit import Unit
from twin.plan.duty import TRAIN_DOOR_S


class Decline(Struct, frozen=True):
    """From a share of the allowance to all of it, evenly."""

    since_tick: int
    until_tick: int
    first_share: float

    def share(self, tick: int) -> float:
        done = min(max((tick - self.since_tick) / (self.until_tick - self.since_tick), 0.0), 1.0)
        return self.first_share + (1 - self.first_share) * done


class WearState(Struct):
    declines: dict[str, Decline] = {}  # by asset
    felt_tick: int = 0  # cells and ATO units follow their wear in steps, and last did so then


class Wear:
    def __init__(self, state: WearState, units: Sequence[Unit]) -> None:
        self.state, self.declines, self.units = state, state.declines, units
        self.atlas, self.journal = units[0].atlas, units[0].journal
        self._take_effect()

    def begin(self, asset: str, hours: float) -> None:
        """One that is already worn goes on from where it is, at the new pace."""
        now = self.journal.tick
        decline = Decline(now, now + ticks(3600 * hours), self.share(asset, now))
        self.declines[asset] = decline
        self.journal.remind(decline.until_tick, Due.WEAR, 0)
        self.advance()

    def end(self, asset: str) -> None:
        if self.declines.pop(asset, None):
            self._take_effect()

    def advance(self) -> None:
        if self.declines:
            self.state.felt_tick = self.journal.tick
            self._take_effect()

    def worn_out(self) -> list[str]:
        return [name for name, one in self.declines.items() if one.until_tick == self.journal.tick]

    def share(self, asset: str, tick: int) -> float:
        decline = self.declines.get(asset)
        return decline.share(tick) if decline else 0.0

    def throw_s(self, switch: int) -> float:
        sound = self.atlas.line.switches[switch]
        return sound.throw_s + self._excess(f"switch:{sound.id}", "throw_time", self.journal.tick)

    def closing_s(self, doorways: Sequence[tuple[Unit, str]], platform: Platform) -> float:
        """Of the slowest door, on these sides of these units or on the platform."""
        on_train = tuple(f"train:{unit.id}/door-{side}-" for unit, side in doorways)
        on_platform = f"platform_doors:{platform.id}/door-"
        return max(
            TRAIN_DOOR_S + self._worst(on_train, "door_time"),
            platform.door_close_s + self._worst(on_platform, "platform_door_time"),
        )

    def _worst(self, stems: str | tuple[str, ...], quantity: Quantity) -> float:
        worn = (name for name in self.declines if name.startswith(stems))
        return max((self._excess(name, quantity, self.journal.tick) for name in worn), default=0.0)

    def _excess(self, asset: str, quantity: Quantity, tick: int) -> float:
        return SCALES[quantity].allowance * self.share(asset, tick)

    def _take_effect(self) -> None:
        tick, world = self.state.felt_tick, self.atlas.world
        powers_dbm = [
            cell.power_dbm + self._excess(f"cell:{cell.id}", "cell_margin", tick)
            for cell in self.atlas.line.cells
        ]
        if powers_dbm != world.radio_cells["power_dbm"].tolist():
            world.radio_cells["power_dbm"] = powers_dbm
            world.receptions["spot"] = 0  # the kernel must work them out afresh
        for unit in self.units:
            unit.drift_m = self._excess(f"train:{unit.id}/ato", "stop_error", tick)
