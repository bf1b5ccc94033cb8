"""The faults by which each asset fails."""

from typing import get_args

import msgspec

from twin.commands import RadioFault
from twin.commands.equipment import Trouble
from twin.maintenance.assets import Asset, AssetType
from twin.network.condition import ElementKind

Fault = Trouble | RadioFault

# The kind of command, its field that takes the asset's owner, and the `part` of each fault.
_WAYS: dict[AssetType, tuple[str, ...]] = {
    **dict.fromkeys(get_args(ElementKind), ("radio.failure", "element")),
    "network": ("radio.outage", "network"),
    "train_radio": ("radio.train_failure", "train"),
    "switch": ("fault.switch", "switch"),
    "axle_counter": ("fault.axle_counter", "section"),
    "traction_supply": ("fault.power", "supply"),
    "shed_door": ("fault.shed", "shed", "door"),
    "wash_plant": ("fault.shed", "shed", "wash_plant"),
    "platform_doors": ("fault.platform", "platform", "door_drive"),
    "platform_door": ("fault.platform", "platform", "door_drive"),
    "door_circuit": ("fault.platform", "platform", "door_status"),
    "gap_detector": ("fault.platform", "platform", "gap"),  # it fails to the safe side
    "stc": ("fault.stc", "area", "A1", "B1"),
    "controller": ("fault.train", "train", "A1", "B1"),
    "inverter": ("fault.train", "train", "inverter"),
    "brakes": ("fault.train", "train", "brake_system"),
    "brake_unit": ("fault.train", "train", "brake_unit"),
    "levitation_unit": ("fault.train", "train", "levitation_unit"),
    "doors": ("fault.train", "train", "door_drive"),
    "door": ("fault.train", "train", "door_drive"),
    "door_loop": ("fault.train", "train", "door_status"),
    "battery": ("fault.train", "train", "auxiliary"),
    "air_conditioner": ("fault.train", "train", "air_conditioning"),
}


def faults_of(asset: Asset, seconds: float | None = None) -> list[Fault]:
    """Of any asset but a group."""
    return [msgspec.convert(body | {"seconds": seconds}, Fault) for body in _bodies(asset)]


def _bodies(asset: Asset) -> list[dict[str, object]]:
    if asset.type in _WAYS:
        kind, field, *parts = _WAYS[asset.type]
        body: dict[str, object] = {"kind": kind, field: asset.owner}
        return [body | {"part": part} for part in parts] or [body]
    if asset.type == "modem":
        return [{"kind": "radio.train_failure", "train": asset.owner, "network": asset.part[-1]}]
    if asset.place.train:
        return [{"kind": "fault.train", "train": asset.owner, "part": asset.part}]
    if asset.subsystem == "stc":
        return [{"kind": "fault.stc", "area": asset.owner, "part": asset.part}]
    return [{"kind": "fault.asset", "asset": asset.id}]
