"""What is measured on which asset, and how far it may stray. All figures here are assumptions."""

from typing import Literal, NamedTuple

import numpy as np

from twin.kernel.driving import DOOR_WINDOW_M
from twin.line.radio import NETWORKS
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.register import AssetRegister

Quantity = Literal[
    "throw_time",
    "door_time",
    "platform_door_time",
    "stop_error",
    "levitation_gap",
    "magnet_temperature",
    "battery_charge",
    "ups_reserve",
    "cell_margin",
    "link_margin",
]


class Scale(NamedTuple):
    """The limit lies `allowance` from what a sound asset would give in the same conditions."""

    asset: AssetType
    unit: str
    allowance: float
    noise: float  # the standard deviation of one measurement


SCALES: dict[Quantity, Scale] = {
    "throw_time": Scale("switch", "s", 5.0, 0.15),
    "door_time": Scale("door", "s", 2.0, 0.08),
    "platform_door_time": Scale("platform_door", "s", 2.0, 0.08),
    "stop_error": Scale("ato", "m", DOOR_WINDOW_M, 0.01),
    "levitation_gap": Scale("levitation_unit", "mm", 3.0, 0.1),
    "magnet_temperature": Scale("levitation_unit", "°C", 40.0, 1.0),
    "battery_charge": Scale("battery", "%", -20.0, 0.5),
    "ups_reserve": Scale("ups", "min", -10.0, 0.3),
    "cell_margin": Scale("cell", "dB", -12.0, 0.7),
    "link_margin": Scale("modem", "dB", -12.0, 0.7),
}
GAUGED = frozenset(scale.asset for scale in SCALES.values())
CALIBRATION = 0.02  # each sensor is off by up to this share of the allowance, for good
SIDES = "left", "right"


class Gauge(NamedTuple):
    asset: Asset
    quantity: Quantity


class Gauges:
    """Those of one quantity lie together, and every array of readings has this order.

    `sources` tell where each finds its part in what the engine keeps by switch, train or platform.
    """

    def __init__(self, register: AssetRegister) -> None:
        self.all: list[Gauge] = []
        self.blocks: dict[Quantity, slice] = {}
        self.sources: dict[Quantity, np.ndarray] = {}
        for quantity, scale in SCALES.items():
            assets, first = register.of_type(scale.asset), len(self.all)
            self.all += [Gauge(asset, quantity) for asset in assets]
            self.blocks[quantity] = slice(first, len(self.all))
            self.sources[quantity] = _sources(assets)
        self.of_asset: dict[str, list[int]] = {}
        for index, gauge in enumerate(self.all):
            self.of_asset.setdefault(gauge.asset.id, []).append(index)
        self.allowances = np.array([SCALES[gauge.quantity].allowance for gauge in self.all])
        self.noises = np.array([SCALES[gauge.quantity].noise for gauge in self.all])
        spread = np.random.default_rng(0).uniform(-CALIBRATION, CALIBRATION, len(self.all))
        self.offsets = spread * self.allowances


def _sources(assets: list[Asset]) -> np.ndarray:
    """The number of each one's owner; a train has two sides, and two networks."""
    owners = {name: i for i, name in enumerate(dict.fromkeys(asset.owner for asset in assets))}

    def source(asset: Asset) -> int:
        if asset.type in ("door", "modem"):
            pair = SIDES if asset.type == "door" else NETWORKS
            return 2 * owners[asset.owner] + pair.index(asset.part.split("-")[1])
        return owners[asset.owner]

    return np.array([source(asset) for asset in assets], int)
