"""Commands to one train's own equipment (SMTC 9.4, GBT 7.2.1.11)."""

from typing import Annotated

from msgspec import Meta

from twin.commands.base import BaseCommand
from twin.modes import Mode


class EmergencyBrake(BaseCommand, frozen=True, tag="train.emergency_brake"):
    """Order a train, by radio, to apply its emergency brake."""

    train: str


class ReleaseBrake(BaseCommand, frozen=True, tag="train.release_brake"):
    """Release the emergency brake of a train at a standstill (CJJ 5.1.4)."""

    train: str


class ChangeMode(BaseCommand, frozen=True, tag="train.mode"):
    """Change the driving mode. Where that needs a standstill, a moving train is braked first."""

    train: str
    mode: Mode


class Drive(BaseCommand, frozen=True, tag="train.drive"):
    """In CM or RM, set the handle from -1, full brake, to 1; without it, the driver takes over."""

    train: str
    handle: Annotated[float, Meta(ge=-1, le=1)] | None = None


Driving = EmergencyBrake | ReleaseBrake | ChangeMode | Drive
