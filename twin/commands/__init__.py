"""The one way in: every command, the roles that may give it, and what can block it."""

from twin.commands.alarms import AlarmHandling
from twin.commands.assets import AssetWork
from twin.commands.base import BaseCommand
from twin.commands.coupling import Formation
from twin.commands.day import Day
from twin.commands.doors import DoorWork
from twin.commands.driving import Driving, EmergencyBrake, ReleaseBrake
from twin.commands.emergency import Emergency
from twin.commands.equipment import ClearFault, Trouble
from twin.commands.incidents import MisjudgeStop, SetWeather
from twin.commands.linked import Linked
from twin.commands.planning import AddTrip, CancelTrip, Planning, PublishTimetable, SetDemand
from twin.commands.radio import (
    Crowd,
    EquipmentFailure,
    Interference,
    LoseIsolation,
    MessageFault,
    Outage,
    RadioFault,
    Restore,
    TrainRadioFailure,
)
from twin.commands.refusals import Blocker, Refusal
from twin.commands.rules import ROLES, SAFETY_RELATED, Role
from twin.commands.signalling import Signalling
from twin.commands.traffic import HoldPlatform, ReleasePlatform, SetRunningLevel, Traffic

Command = (
    Signalling
    | Traffic
    | Driving
    | Formation
    | Planning
    | SetDemand
    | RadioFault
    | Restore
    | Day
    | DoorWork
    | Emergency
    | Linked
    | Trouble
    | MisjudgeStop
    | SetWeather
    | ClearFault
    | AssetWork
    | AlarmHandling
)

__all__ = [
    "ROLES",
    "SAFETY_RELATED",
    "AddTrip",
    "BaseCommand",
    "Blocker",
    "CancelTrip",
    "Command",
    "Crowd",
    "EmergencyBrake",
    "EquipmentFailure",
    "HoldPlatform",
    "Interference",
    "LoseIsolation",
    "MessageFault",
    "Outage",
    "PublishTimetable",
    "RadioFault",
    "Refusal",
    "ReleaseBrake",
    "ReleasePlatform",
    "Restore",
    "Role",
    "SetDemand",
    "SetRunningLevel",
    "TrainRadioFailure",
]
