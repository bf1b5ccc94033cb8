"""The one way out: every kind of event and alarm, with its parameters."""

from enum import StrEnum
from typing import Literal

from msgspec import Struct

Value = str | int | float | bool | None
Level = Literal[1, 2, 3]  # 1 is the gravest

BrakeCause = Literal["overspeed", "authority", "radio_silence", "dispatcher"]
Violation = Literal["collision", "overspeed", "danger_point", "switch_under_train", "door"]


class Kind(StrEnum):
    DAY_STARTED = "day_started"
    PLAN_CHANGED = "plan_changed"
    TRAIN_REGISTERED = "train_registered"
    TRAIN_ASLEEP = "train_asleep"
    TRIP_STARTED = "trip_started"
    TRIP_COMPLETED = "trip_completed"
    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    ROUTE_LOCKED = "route_locked"
    SWITCH_MOVED = "switch_moved"
    PLATFORM_HELD = "platform_held"
    PLATFORM_RELEASED = "platform_released"
    EMERGENCY_BRAKE = "emergency_brake"
    BRAKE_RELEASED = "brake_released"
    SAFETY_VIOLATION = "safety_violation"
    ALARM_RAISED = "alarm_raised"
    ALARM_CLEARED = "alarm_cleared"


class Event(Struct, frozen=True):
    """`t` is in seconds of the service day `day`, which counts from 0."""

    day: int
    t: float
    kind: Kind
    params: dict[str, Value]


class AlarmCode(StrEnum):
    SAFETY_VIOLATION = "safety_violation"  # subject: train; violation, place
    EMERGENCY_BRAKE = "emergency_brake"  # subject: train; cause
    STOP_MISSED = "stop_missed"  # subject: train; platform, error_m
    NO_TRAIN = "no_train"  # subject: the trip that waits for a train
    TRAIN_LATE = "train_late"  # subject: train; trip, delay_s
    PLATFORM_HELD = "platform_held"  # subject: platform


ALARM_LEVELS: dict[AlarmCode, Level] = {
    AlarmCode.SAFETY_VIOLATION: 1,
    AlarmCode.EMERGENCY_BRAKE: 1,
    AlarmCode.STOP_MISSED: 2,
    AlarmCode.NO_TRAIN: 2,
    AlarmCode.TRAIN_LATE: 3,
    AlarmCode.PLATFORM_HELD: 3,
}


class Alarm(Struct, frozen=True):
    """An abnormal state that lasts until its cause ends. One per code and subject."""

    id: int
    code: AlarmCode
    level: Level
    subject: str
    day: int
    t: float
    params: dict[str, Value]
