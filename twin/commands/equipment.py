"""Faults of the signalling equipment and of the trains."""

from typing import Literal

from twin.commands.base import BaseCommand, BaseFault, Number

# A 2x2oo2 computer has the sets A and B, each of two channels that must agree (SMTC 6.2.6).
Channel = Literal["A1", "A2", "B1", "B2"]
SpeedSensor = Literal["radar_1", "inductive_1", "radar_2", "inductive_2"]  # at the ends 1 and 2
BaliseReader = Literal["reader_1", "reader_2"]
StcPart = Literal[Channel, "link"]
TrainPart = Literal[
    Channel,
    SpeedSensor,
    BaliseReader,
    "ato",
    "display",
    "vehicle_network",
    "integrity",
    "holding_brake",
    "traction",
]


class SwitchFault(BaseFault, frozen=True, tag="fault.switch"):
    """Make a switch lose its detection."""

    switch: str


class AxleCounterFault(BaseFault, frozen=True, tag="fault.axle_counter"):
    """Make a section show occupied. It stays so after the repair, until it is reset."""

    section: str


class StcFault(BaseFault, frozen=True, tag="fault.stc"):
    """Fail a channel of an area's computer, or its link to the other areas."""

    area: str
    part: StcPart


class TrainFault(BaseFault, frozen=True, tag="fault.train"):
    """Fail a part of a train (WP table 6.4-1)."""

    train: str
    part: TrainPart


class ClearFault(BaseCommand, frozen=True, tag="fault.clear"):
    """Repair the equipment fault with this number, or all of them."""

    fault: Number | None = None


EquipmentFault = SwitchFault | AxleCounterFault | StcFault | TrainFault
