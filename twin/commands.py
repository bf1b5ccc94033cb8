"""The one way in: every command, the roles that may give it, and what can block it."""

from enum import StrEnum
from typing import Literal

from msgspec import Struct

from twin.timetable import Timetable, Trip


class Role(StrEnum):
    VIEWER = "viewer"
    PLANNER = "planner"
    DISPATCHER = "dispatcher"
    VEHICLE_DISPATCHER = "vehicle_dispatcher"
    PASSENGER_DISPATCHER = "passenger_dispatcher"
    DEPOT_DISPATCHER = "depot_dispatcher"
    MAINTAINER = "maintainer"
    INSTRUCTOR = "instructor"
    ADMIN = "admin"


class BaseCommand(Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    pass


class HoldPlatform(BaseCommand, frozen=True, tag="platform.hold"):
    """Keep trains at this platform with their doors open (SMTC 10.6.2)."""

    platform: str


class ReleasePlatform(BaseCommand, frozen=True, tag="platform.release"):
    """End a hold."""

    platform: str


class EmergencyBrake(BaseCommand, frozen=True, tag="train.emergency_brake"):
    """Order a train, by radio, to apply its emergency brake."""

    train: str


class ReleaseBrake(BaseCommand, frozen=True, tag="train.release_brake"):
    """Release the emergency brake of a train at a standstill (CJJ 5.1.4)."""

    train: str


class SetRunningLevel(BaseCommand, frozen=True, tag="train.running_level"):
    """Cap a train at 100, 90, 80 or 70% of its top speed (WP 5.5.3)."""

    train: str
    percent: Literal[100, 90, 80, 70]


class AddTrip(BaseCommand, frozen=True, tag="trip.add"):
    """Run one more trip today (GBT 7.1.2)."""

    trip: Trip


class CancelTrip(BaseCommand, frozen=True, tag="trip.cancel"):
    """Drop one of today's trips that has not started."""

    trip: str


class PublishTimetable(BaseCommand, frozen=True, tag="plan.publish"):
    """Replace the timetable of today's trips not yet started, of the following days, or both."""

    timetable: Timetable
    days: Literal["today", "following", "all"] = "all"


Command = (
    HoldPlatform
    | ReleasePlatform
    | EmergencyBrake
    | ReleaseBrake
    | SetRunningLevel
    | AddTrip
    | CancelTrip
    | PublishTimetable
)
TRAIN_COMMANDS = EmergencyBrake, ReleaseBrake, SetRunningLevel

_TRAFFIC = frozenset({Role.DISPATCHER, Role.ADMIN})

ROLES: dict[type[BaseCommand], frozenset[Role]] = {
    HoldPlatform: _TRAFFIC,
    ReleasePlatform: _TRAFFIC,
    EmergencyBrake: _TRAFFIC,
    ReleaseBrake: _TRAFFIC,
    SetRunningLevel: _TRAFFIC,
    AddTrip: _TRAFFIC | {Role.PLANNER},
    CancelTrip: _TRAFFIC | {Role.PLANNER},
    PublishTimetable: _TRAFFIC | {Role.PLANNER},
}


class Blocker(StrEnum):
    """Why a command is refused, or why a train waits."""

    UNKNOWN_TRAIN = "unknown_train"
    UNKNOWN_PLATFORM = "unknown_platform"
    TRAIN_ASLEEP = "train_asleep"
    TRAIN_MOVING = "train_moving"
    NOT_BRAKED = "not_braked"
    NO_RADIO = "no_radio"
    NOT_HELD = "not_held"
    PLATFORM_HELD = "platform_held"
    EMERGENCY_BRAKE = "emergency_brake"
    SECTION_OCCUPIED = "section_occupied"
    OPPOSING_ROUTE = "opposing_route"
    SWITCH_LOCKED = "switch_locked"
    SWITCH_MOVING = "switch_moving"
    TRAIN_AHEAD = "train_ahead"
    PLACE_TAKEN = "place_taken"
    UNKNOWN_TRIP = "unknown_trip"
    TRIP_EXISTS = "trip_exists"
    TRIP_STARTED = "trip_started"
    TRIP_PAST = "trip_past"
    CANNOT_ROSTER = "cannot_roster"  # its subject is the first problem, in words


class Refusal(Struct, frozen=True):
    """`subject` is the id of the train, trip, platform, section, switch or place that blocks."""

    blocker: Blocker
    subject: str
