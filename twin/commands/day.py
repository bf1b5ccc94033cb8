"""Commands of the driverless day: power, waking, depot work and sleep (SMTC 10.1 to 10.16)."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand

# DB61 6.2.1 a.
WorkState = Literal["standby", "depot_run", "service", "out_of_service", "cleaning", "washing"]


class SwitchPower(BaseCommand, frozen=True, tag="power.switch"):
    """Switch the traction power of a supply section on or off or, without one, of them all."""

    on: bool
    supply: str | None = None


class SetPowerUp(BaseCommand, frozen=True, tag="power.morning"):
    """Let the morning's power-up run by itself, or wait for `power.switch` (SMTC 10.1.1)."""

    automatic: bool


class WakeTrain(BaseCommand, frozen=True, tag="train.wake"):
    """Wake a train from the centre or, `locally`, by the button in its cab (SMTC 10.2.1)."""

    train: str
    locally: bool = False


class SleepTrain(BaseCommand, frozen=True, tag="train.sleep"):
    """Put a train to sleep in a stabling berth, a siding or a turnback (SMTC 10.15)."""

    train: str
    locally: bool = False


class SetWorkState(BaseCommand, frozen=True, tag="train.work_state"):
    """Set a train's working state or, without one, leave it to the plan (DB61 6.2)."""

    train: str
    state: WorkState | None = None


class SetMaintenance(BaseCommand, frozen=True, tag="train.maintenance"):
    """Turn a train's maintenance switch. While it is on, the train is braked and gets no duty."""

    train: str
    on: bool = True


class SetCleaning(BaseCommand, frozen=True, tag="train.cleaning"):
    """Let the cleaning of a stabled train last so many more minutes; 0 ends it (WP 6.2.12)."""

    train: str
    minutes: Annotated[int, Meta(ge=0, le=240)]


class WashTrain(BaseCommand, frozen=True, tag="train.wash"):
    """Wash a stabled train now, or one on duty when it returns (DB61 6.17)."""

    train: str


class ShuntTrain(BaseCommand, frozen=True, tag="train.shunt"):
    """Move a stabled train to another stabling berth (SMTC 10.16)."""

    train: str
    place: str


class SetInspection(BaseCommand, frozen=True, tag="inspection.set"):
    """Let each day's first train, or this one, inspect the line before service (SMTC 10.2.4)."""

    on: bool = True
    train: str | None = None


class MoveShedDoor(BaseCommand, frozen=True, tag="shed.door"):
    """Open or close the door of a shed (DB61 6.4)."""

    shed: str
    open: bool


class BypassShedDoor(BaseCommand, frozen=True, tag="shed.bypass"):
    """Let signals clear without proof that a shed's door is open, once staff have looked."""

    shed: str
    on: bool = True


class StopWash(BaseCommand, frozen=True, tag="shed.stop_wash"):
    """End the wash that is under way in this shed."""

    shed: str


Day = (
    SwitchPower
    | SetPowerUp
    | WakeTrain
    | SleepTrain
    | SetWorkState
    | SetMaintenance
    | SetCleaning
    | WashTrain
    | ShuntTrain
    | SetInspection
    | MoveShedDoor
    | BypassShedDoor
    | StopWash
)
