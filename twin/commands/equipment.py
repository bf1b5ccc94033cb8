"""Faults of the signalling equipment and of the trains."""

from typing import Literal

from twin.commands.assets import AssetFault
from twin.commands.base import BaseCommand, BaseFault, Number
from twin.commands.incidents import Incident

# A 2x2oo2 computer has the sets A and B, each of two channels that must agree (SMTC 6.2.6).
Channel = Literal["A1", "A2", "B1", "B2"]
SpeedSensor = Literal["radar_1", "inductive_1", "radar_2", "inductive_2"]  # at the ends 1 and 2
BaliseReader = Literal["reader_1", "reader_2"]
StcPart = Literal[Channel, "link"]
# The vehicle's own systems, which report their faults only while it is awake.
VehiclePart = Literal[
    "perception",
    "door_status",  # the circuit that proves the doors closed and locked
    "door_drive",  # the doors do not finish closing
    "brake_unit",  # one bogie's
    "brake_system",  # several bogies': DB61 6.34's grave fault
    "inverter",  # one of four
    "breaker",  # the traction circuit's has tripped
    "levitation_unit",  # one magnet's controller
    "levitation",  # the train comes down on its skids
    "auxiliary",
    "air_conditioning",
    "sleep_unit",  # it cannot be put to sleep or woken from the centre
]
PlatformPart = Literal["door_status", "door_drive", "gap"]
ShedPart = Literal["door", "wash_plant"]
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
    "train_link",  # to the train ahead or behind
    "coupler",  # its electrical head, so that a mechanical coupling fails its test
    VehiclePart,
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


class PlatformFault(BaseFault, frozen=True, tag="fault.platform"):
    """Make a platform's doors lose their status or fail to close, or put something in the gap."""

    platform: str
    part: PlatformPart


class ShedFault(BaseFault, frozen=True, tag="fault.shed"):
    """Fail the door of a shed, or its wash plant."""

    shed: str
    part: ShedPart = "door"


class PowerFault(BaseFault, frozen=True, tag="fault.power"):
    """Cut the traction power of a supply section (WP 6.5.3)."""

    supply: str


class ClearFault(BaseCommand, frozen=True, tag="fault.clear"):
    """Repair the equipment fault, or end the incident, with this number; or all of them."""

    fault: Number | None = None


EquipmentFault = (
    SwitchFault | AxleCounterFault | StcFault | TrainFault | PlatformFault | ShedFault | PowerFault
)
Trouble = EquipmentFault | AssetFault | Incident
