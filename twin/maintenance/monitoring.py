"""Reads the gauges in rounds, and warns of trends. It raises alarms and nothing else (WP 7.1.5)."""

from collections import deque
from typing import NamedTuple

import numpy as np
from msgspec import Struct, field

from twin.events import AlarmCode
from twin.journal import Due
from twin.kernel.state import TICK_S, ticks
from twin.maintenance.assets import Asset
from twin.maintenance.gauges import Quantity
from twin.maintenance.names import names_of
from twin.maintenance.sensors import Readings, Sensors
from twin.maintenance.trends import Trends, TrendsState

ROUND_S = 600.0
KEPT_ROUNDS = 300  # until somebody takes them
CYCLED: tuple[Quantity, ...] = "throw_time", "door_time", "platform_door_time"


class Round(NamedTuple):
    tick: int
    readings: Readings


class TrendWarning(Struct, frozen=True):
    """`share` is how far the value had come towards its limit at `at_s`, as its trend has it.

    That time counts from the midnight before the twin's first day.
    """

    asset: str
    quantity: Quantity
    at_s: float
    share: float
    hours_left: float | None  # none if it is high, but does not surely rise
    cycles_left: int | None


class MonitoringState(Struct):
    started: bool = False
    trends: TrendsState = field(default_factory=TrendsState)
    warned: list[str] = []  # assets


class Monitoring:
    def __init__(self, state: MonitoringState, sensors: Sensors) -> None:
        self.state, self.sensors, self.trends = state, sensors, Trends(state.trends)
        self.inventory, self.journal = sensors.inventory, sensors.journal
        self._uses = sensors.usage.uses
        self._rounds: deque[Round] = deque(maxlen=KEPT_ROUNDS)
        if not state.started:
            state.started = True
            self._remind()

    def go_round(self) -> None:
        readings, now = self.sensors.read(), self.journal.tick
        self._rounds.append(Round(now, readings))
        shares = (readings.values - readings.expected) / self.inventory.gauges.allowances
        self.trends.take(now * TICK_S / 3600, shares, self._cycles())
        for uses in self._uses.values():
            uses.begin_round()
        self._keep_alarms()
        self._remind()

    def take_rounds(self) -> list[Round]:
        """Like events, they are in no checkpoint."""
        rounds = list(self._rounds)
        self._rounds.clear()
        return rounds

    def renewed(self, assets: list[Asset]) -> None:
        """Their earlier readings no longer say anything about them."""
        gauges = self.inventory.gauges
        on_them = [i for asset in assets for i in gauges.of_asset.get(asset.id, ())]
        self.trends.forget(on_them, len(gauges.all))
        self._keep_alarms()

    def cycles(self) -> dict[str, int]:
        """The throws of each switch and the cycles of each door, since the twin began."""
        counted = zip(self.inventory.gauges.all, self._cycles().tolist(), strict=True)
        return {gauge.asset.id: count for gauge, count in counted if gauge.quantity in CYCLED}

    def warnings(self) -> list[TrendWarning]:
        return [self._warning(i) for i, fit in sorted(self.trends.fits.items()) if fit.warned]

    def _warning(self, index: int) -> TrendWarning:
        fit, (asset, quantity) = self.trends.fits[index], self.inventory.gauges.all[index]
        outlook, cycles_left = fit.outlook(), None
        if (left_h := outlook.hours_left) is not None and quantity in CYCLED:
            cycles_left = round(left_h * fit.cycles_per_h)
        at_s, hours_left = round(3600 * outlook.at_h), None if left_h is None else round(left_h, 1)
        return TrendWarning(
            asset.id, quantity, at_s, round(outlook.share, 3), hours_left, cycles_left
        )

    def _cycles(self) -> np.ndarray:
        gauges = self.inventory.gauges
        cycles = np.zeros(len(gauges.all), int)
        for quantity in CYCLED:
            counts = np.array(self._uses[quantity].cycles, int)
            cycles[gauges.blocks[quantity]] = counts[gauges.sources[quantity]]
        return cycles

    def _keep_alarms(self) -> None:
        """An asset has one, for the value that is nearest to its limit."""
        worst = {one.asset: one for one in sorted(self.warnings(), key=lambda one: one.share)}
        for asset in self.state.warned:
            if asset not in worst:
                self.journal.clear_alarm(AlarmCode.ASSET_TREND, asset)
        for asset, one in worst.items():
            left = {"hours_left": one.hours_left, "cycles_left": one.cycles_left}
            named = names_of(self.inventory.register.by_id[asset])
            self.journal.raise_alarm(
                AlarmCode.ASSET_TREND, asset, None, quantity=one.quantity, **left, **named
            )
        self.state.warned = list(worst)

    def _remind(self) -> None:
        period = ticks(ROUND_S)
        self.journal.remind((self.journal.tick // period + 1) * period, Due.ROUND, 0)
