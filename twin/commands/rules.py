"""Who may give each command (WP table 5.2-1), and which take two steps (GBT 9.7)."""

from enum import StrEnum
from typing import get_args

from twin.commands import (
    assets,
    coupling,
    day,
    doors,
    driving,
    emergency,
    equipment,
    incidents,
    linked,
    radio,
    signalling,
    traffic,
)
from twin.commands.alarms import AlarmHandling
from twin.commands.base import BaseCommand
from twin.commands.planning import Planning, SetDemand
from twin.commands.signalling import Desk


class Role(StrEnum):
    VIEWER = "viewer"
    PLANNER = "planner"
    DISPATCHER = "dispatcher"
    VEHICLE_DISPATCHER = "vehicle_dispatcher"
    PASSENGER_DISPATCHER = "passenger_dispatcher"
    DEPOT_DISPATCHER = "depot_dispatcher"
    STATION_OPERATOR = "station_operator"
    MAINTAINER = "maintainer"
    INSTRUCTOR = "instructor"
    ADMIN = "admin"


# These roles work an area only while it is under their desk's control (CJJ 5.3.5 to 5.3.7).
DESKS: dict[Role, Desk] = {
    Role.DISPATCHER: "centre",
    Role.STATION_OPERATOR: "station",
    Role.DEPOT_DISPATCHER: "depot",
}

_CENTRE = frozenset({Role.DISPATCHER, Role.ADMIN})
_PLATFORMS = _CENTRE | {Role.STATION_OPERATOR}
_TRAINS = _CENTRE | {Role.DEPOT_DISPATCHER}
_TRACK = _PLATFORMS | _TRAINS
_ON_SITE = frozenset({Role.MAINTAINER, Role.ADMIN})
_FAULTS = _CENTRE | {Role.INSTRUCTOR}
_VEHICLES = _TRAINS | {Role.VEHICLE_DISPATCHER}
_PASSENGERS = _PLATFORMS | {Role.PASSENGER_DISPATCHER}

# A later entry overrides the one of its group.
ROLES: dict[type[BaseCommand], frozenset[Role]] = {
    **dict.fromkeys(get_args(signalling.Signalling), _TRACK),
    signalling.SetSwitchControl: _ON_SITE,
    signalling.MoveSwitchLocally: _ON_SITE,
    signalling.SetSpeedLimit: _PLATFORMS,
    signalling.CancelSpeedLimit: _PLATFORMS,
    signalling.StopPlatform: _PASSENGERS,
    signalling.ResetPlatformStop: _PLATFORMS,
    **dict.fromkeys(get_args(traffic.Traffic), _CENTRE),
    traffic.HoldPlatform: _PLATFORMS,
    traffic.ReleasePlatform: _PLATFORMS,
    traffic.DepartNow: _PLATFORMS,
    traffic.SetDestination: _TRAINS,
    traffic.AssignTrip: _TRAINS,
    traffic.ReturnToPlan: _TRAINS,
    **dict.fromkeys(get_args(driving.Driving), _TRAINS),
    driving.ChangeMode: _TRAINS | {Role.INSTRUCTOR},
    driving.Drive: _TRAINS | {Role.INSTRUCTOR},
    **dict.fromkeys(get_args(coupling.Formation), _TRAINS),
    coupling.Rescue: _CENTRE,
    **dict.fromkeys(get_args(Planning), _CENTRE | {Role.PLANNER}),
    SetDemand: _FAULTS | {Role.PLANNER, Role.PASSENGER_DISPATCHER},
    **dict.fromkeys((*get_args(radio.RadioFault), radio.Restore), _FAULTS),
    **dict.fromkeys(get_args(day.Day), _TRAINS),
    **dict.fromkeys((day.SwitchPower, day.SetPowerUp, day.SetInspection), _CENTRE),
    **dict.fromkeys((day.WakeTrain, day.SleepTrain, day.SetWorkState), _VEHICLES),
    day.SetMaintenance: _VEHICLES | _ON_SITE,
    **dict.fromkeys(get_args(doors.DoorWork), _PLATFORMS),
    **dict.fromkeys((doors.MoveTrainDoors, doors.ClearTrain, doors.SetClearing), _CENTRE),
    doors.IsolateTrainDoor: _VEHICLES | _ON_SITE,
    doors.IsolatePlatformDoor: _PLATFORMS | _ON_SITE,
    **dict.fromkeys(get_args(emergency.Emergency), _CENTRE),
    emergency.TurnStaffSwitch: _TRACK | _ON_SITE,
    emergency.BypassStaffSwitch: _TRACK,
    **dict.fromkeys((emergency.ResetTrain, emergency.SwitchDevice), _VEHICLES),
    **dict.fromkeys(get_args(linked.Linked), _CENTRE | {Role.PASSENGER_DISPATCHER}),
    linked.Announce: _PASSENGERS,
    **dict.fromkeys(
        (linked.CallTrainCamera, linked.CallTrackCamera, linked.CloseCamera),
        _PASSENGERS | _VEHICLES,
    ),
    linked.CallCentre: _FAULTS,
    **dict.fromkeys(get_args(equipment.Trouble), _FAULTS),
    **dict.fromkeys((incidents.MisjudgeStop, incidents.SetWeather), _FAULTS),
    equipment.ClearFault: _FAULTS | {Role.MAINTAINER, Role.VEHICLE_DISPATCHER},
    **dict.fromkeys((assets.WearAsset, assets.SetFaultRates), _FAULTS),
    assets.RepairAsset: _FAULTS | {Role.MAINTAINER, Role.VEHICLE_DISPATCHER},
    assets.RecordSoftware: _ON_SITE,
    **dict.fromkeys(get_args(AlarmHandling), frozenset(Role) - {Role.VIEWER, Role.PLANNER}),
}

# They lift a protection, or leave safety to a person. A platform asks for a confirmation.
SAFETY_RELATED: frozenset[type[BaseCommand]] = frozenset(
    {
        signalling.CallOn,
        signalling.ReleaseRoute,
        signalling.UnblockSignal,
        signalling.UnlockSwitch,
        signalling.UnblockSwitch,
        signalling.AuthoriseSwitch,
        signalling.SetSwitchControl,
        signalling.MoveSwitchLocally,
        signalling.UnblockSection,
        signalling.ResetAxleCounter,
        signalling.SetSpeedLimit,
        signalling.CancelSpeedLimit,
        signalling.ResetPlatformStop,
        signalling.TransferControl,
        traffic.SingleTrack,
        driving.ReleaseBrake,
        driving.ChangeMode,
        coupling.Rescue,
        day.SwitchPower,
        day.BypassShedDoor,
        doors.BypassPlatform,
        emergency.BypassStaffSwitch,
        emergency.LiftZone,
        emergency.ResetTrain,
        emergency.BypassPerception,
        emergency.EvacuateTrain,
    }
)

# They only stop trains, so a desk may give them whoever is in control.
PROTECTIVE: frozenset[type[BaseCommand]] = frozenset(
    {
        signalling.StopPlatform,
        signalling.CloseSignal,
        traffic.HoldPlatform,
        driving.EmergencyBrake,
        emergency.BrakeAllTrains,
    }
)
