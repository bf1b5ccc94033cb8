"""What staff do about an incident or the weather (DB61 6.20, 6.21, 6.26 to 6.39, WP 6.5)."""

from typing import Literal

from twin.commands.base import BaseCommand, Number

Resettable = Literal["controller", "inverter", "breaker"]
Device = Literal["lights", "air_conditioning", "collector"]


class TurnStaffSwitch(BaseCommand, frozen=True, tag="staff.switch"):
    """Turn a sector's staff protection switch: no train moves in there, or enters (DB61 6.28)."""

    sector: str
    on: bool = True


class BypassStaffSwitch(BaseCommand, frozen=True, tag="staff.bypass"):
    """End the protection of a staff switch that cannot be turned back."""

    sector: str
    on: bool = True


class LiftZone(BaseCommand, frozen=True, tag="zone.lift"):
    """Lift a protected zone whose cause has gone (WP 6.5.1)."""

    zone: Number


class BrakeAllTrains(BaseCommand, frozen=True, tag="line.emergency_brake"):
    """Order every train on duty to apply its emergency brake. Each is released singly."""


class ResetTrain(BaseCommand, frozen=True, tag="train.reset"):
    """Restart a part of a standing train from the centre, which ends its faults (WP 6.4.9)."""

    train: str
    part: Resettable


class SwitchDevice(BaseCommand, frozen=True, tag="train.device"):
    """Switch a device of a train from the centre or, without `on`, leave it to the train."""

    train: str
    device: Device
    on: bool | None = None


class BypassPerception(BaseCommand, frozen=True, tag="train.bypass_perception"):
    """In a mode with a driver, cut out the obstacle and derailment detectors (DB61 6.26.1 c)."""

    train: str
    on: bool = True


class OrderFireMode(BaseCommand, frozen=True, tag="train.fire_order"):
    """Tell a train of a fire outside, so that it takes in no fresh air (DB61 6.36, 6.37)."""

    train: str
    on: bool = True


class EvacuateTrain(BaseCommand, frozen=True, tag="train.evacuate"):
    """Protect both beams, switch their power off, and empty a stranded train (WP 6.5.7)."""

    train: str


class SetWeatherZone(BaseCommand, frozen=True, tag="weather.zone"):
    """Make trains run gently while they are in a sector (DB61 6.39)."""

    sector: str
    on: bool = True


class SetSpecialEnvironment(BaseCommand, frozen=True, tag="weather.special"):
    """Begin or end the special-environment mode. Each train changes at rest (SMTC 8.10)."""

    on: bool = True


Emergency = (
    TurnStaffSwitch
    | BypassStaffSwitch
    | LiftZone
    | BrakeAllTrains
    | ResetTrain
    | SwitchDevice
    | BypassPerception
    | OrderFireMode
    | EvacuateTrain
    | SetWeatherZone
    | SetSpecialEnvironment
)
