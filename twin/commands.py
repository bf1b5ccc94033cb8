"""The one way in: every command, the roles that may give it, and what can block it."""

from enum import StrEnum
from typing import Annotated, Literal, get_args

from msgspec import Meta, Struct

from twin.errors import Problem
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
    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)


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


Network = Literal["A", "B"]


class BaseFault(BaseCommand, frozen=True, kw_only=True):
    """A fault lasts for `seconds`, or without them until `radio.restore`."""

    seconds: Annotated[float, Meta(gt=0, le=7 * 86_400)] | None = None


class Outage(BaseFault, frozen=True, tag="radio.outage"):
    """Take a whole radio network off the air."""

    network: Network


class EquipmentFailure(BaseFault, frozen=True, tag="radio.failure"):
    """Fail a cell, a site, a backhaul, a user-plane function or a gateway."""

    element: str


class TrainRadioFailure(BaseFault, frozen=True, tag="radio.train_failure"):
    """Fail a train's radio, on one network or on both."""

    train: str
    network: Network | None = None


class Interference(BaseFault, frozen=True, tag="radio.interference"):
    """Disturb the track nearest to a cell, with this power per subcarrier."""

    cell: str
    dbm: Annotated[float, Meta(ge=-150, le=0)] = -75.0


class Crowd(BaseFault, frozen=True, tag="radio.crowd"):
    """Add public load, as a share of the carrier, to both cells nearest to a station."""

    station: str
    load: Annotated[float, Meta(gt=0, le=100)] = 1.5


class LoseIsolation(BaseFault, frozen=True, tag="radio.lose_isolation"):
    """Let the public compete with train control for the carrier, on one network or on both."""

    network: Network | None = None


class MessageFault(BaseFault, frozen=True, tag="radio.message_fault"):
    """Let a fault befall a share of the messages of one train or all, on one network or both."""

    fault: Literal["repeated", "late", "reordered", "corrupted", "foreign", "lost"]
    train: str | None = None
    network: Network | None = None
    share: Annotated[float, Meta(gt=0, le=1)] = 0.2


class Restore(BaseCommand, frozen=True, tag="radio.restore"):
    """End the radio fault with this number, or all of them."""

    fault: Annotated[int, Meta(ge=0, le=2**62)] | None = None


RadioFault = (
    Outage
    | EquipmentFailure
    | TrainRadioFailure
    | Interference
    | Crowd
    | LoseIsolation
    | MessageFault
)
Command = (
    HoldPlatform
    | ReleasePlatform
    | EmergencyBrake
    | ReleaseBrake
    | SetRunningLevel
    | AddTrip
    | CancelTrip
    | PublishTimetable
    | RadioFault
    | Restore
)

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
    **dict.fromkeys((*get_args(RadioFault), Restore), _TRAFFIC | {Role.INSTRUCTOR}),
}


class Blocker(StrEnum):
    """Why a command is refused, or why a train waits."""

    UNKNOWN_TRAIN = "unknown_train"
    UNKNOWN_PLATFORM = "unknown_platform"
    UNKNOWN_STATION = "unknown_station"
    UNKNOWN_CELL = "unknown_cell"
    UNKNOWN_ELEMENT = "unknown_element"
    UNKNOWN_FAULT = "unknown_fault"
    TOO_MANY_FAULTS = "too_many_faults"  # its subject is the most there may be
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


class Refusal(Struct, frozen=True, omit_defaults=True):
    """`subject` is the id of the train, trip, platform, section, switch or place that blocks."""

    blocker: Blocker
    subject: str
    problems: tuple[Problem, ...] = ()  # the first few, with `cannot_roster`
