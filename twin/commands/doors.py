"""Commands to the doors, and the clearing of passengers (DB61 6.8 to 6.12, 6.22, 6.32)."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand

DoorNumber = Annotated[int, Meta(ge=1, le=64)]
Side = Literal["left", "right"]
Bypass = Literal["doors", "gap"]


class MovePlatformDoors(BaseCommand, frozen=True, tag="platform.doors"):
    """The platform's button for its own doors and the train's. Opened so, they stay open."""

    platform: str
    open: bool


class MoveTrainDoors(BaseCommand, frozen=True, tag="train.doors"):
    """Open or close, from the centre, the doors of a train at a platform and the platform's."""

    train: str
    open: bool


class IsolatePlatformDoor(BaseCommand, frozen=True, tag="platform.isolate_door"):
    """Keep a platform door shut, and the train door opposite. They count the way offsets grow."""

    platform: str
    door: DoorNumber
    on: bool = True


class IsolateTrainDoor(BaseCommand, frozen=True, tag="train.isolate_door"):
    """Keep a train door shut, and the platform door opposite. Side and number are from cab 1."""

    train: str
    side: Side
    door: DoorNumber
    on: bool = True


class BypassPlatform(BaseCommand, frozen=True, tag="platform.bypass"):
    """Take a platform's door circuit, or its gap detector alone, out of the interlock."""

    platform: str
    what: Bypass
    on: bool = True


class ClearTrain(BaseCommand, frozen=True, tag="train.clear"):
    """Have all passengers leave a train where it next stands at a platform."""

    train: str
    on: bool = True


class ClearAtPlatform(BaseCommand, frozen=True, tag="platform.clear"):
    """Have all passengers leave each train that stops at this platform."""

    platform: str
    on: bool = True


class ConfirmCleared(BaseCommand, frozen=True, tag="platform.confirm_clear"):
    """Confirm that the train at this platform is empty (SMTC 10.11.2)."""

    platform: str


class SetClearing(BaseCommand, frozen=True, tag="clearing.set"):
    """Let simulated staff confirm the planned clearings, or leave that to the users."""

    automatic: bool


DoorWork = (
    MovePlatformDoors
    | MoveTrainDoors
    | IsolatePlatformDoor
    | IsolateTrainDoor
    | BypassPlatform
    | ClearTrain
    | ClearAtPlatform
    | ConfirmCleared
    | SetClearing
)
