"""Reads every gauge: the truth of the engine, through sensors that are a little off and noisy."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from twin.kernel.messages import THIN_RSRP_DBM
from twin.kernel.state import NONE, TICK_S, ticks
from twin.maintenance.breakdowns import Breakdowns
from twin.maintenance.gauges import Quantity
from twin.maintenance.usage import Usage
from twin.maintenance.vehicles import Vehicles
from twin.plan.duty import TRAIN_DOOR_S


class Readings(NamedTuple):
    """By gauge. A value is NaN where there was nothing to measure."""

    values: np.ndarray
    expected: np.ndarray  # of a sound asset, in the same conditions


class Measure(NamedTuple):
    """By source. Without `actual`, each asset differs from a sound one by its own wear."""

    samples: np.ndarray
    expected: np.ndarray
    actual: np.ndarray | None = None


class Sensors:
    def __init__(
        self, usage: Usage, vehicles: Vehicles, breakdowns: Breakdowns, seed: Callable[[], int]
    ) -> None:
        self.usage, self.vehicles, self.breakdowns, self._seed = usage, vehicles, breakdowns, seed
        self.wear, self.inventory = usage.wear, breakdowns.inventory
        self.atlas, self.journal = self.wear.atlas, self.wear.journal
        line = self.atlas.line
        self._throws_s = np.array([ticks(switch.throw_s) * TICK_S for switch in line.switches])
        self._closings_s = np.array([platform.door_close_s for platform in line.platforms])
        self._powers_dbm = np.array([cell.power_dbm for cell in line.cells])

    def read(self) -> Readings:
        """Changes nothing. What comes in cycles is the mean of those since the last round."""
        gauges, tick = self.inventory.gauges, self.journal.tick
        samples, expected, excess = np.zeros((3, len(gauges.all)))
        for asset in self.wear.declines:
            excess[gauges.of_asset[asset]] = self.wear.share(asset, tick)
        excess *= gauges.allowances
        for quantity, measure in self._measures().items():
            block, sources = gauges.blocks[quantity], gauges.sources[quantity]
            samples[block], expected[block] = measure.samples[sources], measure.expected[sources]
            if measure.actual is not None:
                excess[block] = measure.actual[sources] - expected[block]
        samples[self._gauges_of(self.breakdowns.failed())] = 0
        random = np.random.default_rng([abs(self._seed()), abs(tick)])
        noise = gauges.noises * random.standard_normal(len(samples)) / np.sqrt(samples.clip(1))
        values = expected + excess + gauges.offsets + noise
        return Readings(np.where(samples > 0, values, np.nan), expected)

    def _gauges_of(self, assets: Iterable[str]) -> list[int]:
        return [i for asset in assets for i in self.inventory.gauges.of_asset.get(asset, ())]

    def _measures(self) -> dict[Quantity, Measure]:
        vehicles, trains = self.vehicles, np.ones(len(self.wear.units))
        reserves_min = np.array(self.breakdowns.reserves_s()) / 60
        return {
            "throw_time": self._timed("throw_time", self._throws_s),
            "door_time": self._cycled("door_time", np.repeat(trains * TRAIN_DOOR_S, 2)),
            "platform_door_time": self._cycled("platform_door_time", self._closings_s),
            "stop_error": self._timed("stop_error", trains * 0),
            "levitation_gap": Measure(vehicles.afloat(), vehicles.gaps_mm()),
            "magnet_temperature": Measure(trains, np.array(vehicles.state.magnets_c)),
            "battery_charge": Measure(trains, 100 * np.array(vehicles.state.charges)),
            "ups_reserve": Measure(np.ones(len(reserves_min)), reserves_min),
            **self._margins(),
        }

    def _cycled(self, quantity: Quantity, expected: np.ndarray) -> Measure:
        return Measure(np.array(self.usage.uses[quantity].counts), expected)

    def _timed(self, quantity: Quantity, expected: np.ndarray) -> Measure:
        counts = np.array(self.usage.uses[quantity].counts)
        return Measure(counts, expected, self.usage.uses[quantity].sums / counts.clip(1))

    def _margins(self) -> dict[Quantity, Measure]:
        """Of the signal that each modem has now. A cell's is the mean of those that it serves."""
        world, count = self.atlas.world, len(self._powers_dbm)
        serving = world.modems["cell"].ravel()
        attached = serving != NONE
        margins_db = world.modems["steady_rsrp_dbm"].ravel() - THIN_RSRP_DBM
        served = np.bincount(serving[attached], minlength=count)
        means_db = np.bincount(serving[attached], margins_db[attached], count) / served.clip(1)
        lost_db = self._powers_dbm - world.radio_cells["power_dbm"]
        return {
            "cell_margin": Measure(served, means_db + lost_db, means_db),
            "link_margin": Measure(attached, margins_db),
        }
