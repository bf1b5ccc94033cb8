"""What an operator does about an alarm."""

from typing import Annotated

from msgspec import Meta

from twin.commands.base import BaseCommand, Number


class AcknowledgeAlarm(BaseCommand, frozen=True, tag="alarm.acknowledge"):
    """Acknowledge an alarm with its consequences, or all alarms."""

    alarm: Number | None = None


class ShelveAlarm(BaseCommand, frozen=True, tag="alarm.shelve"):
    """Set an alarm of level 2 or 3 aside for a time, also if it ends and comes back."""

    alarm: Number
    minutes: Annotated[int, Meta(ge=1, le=480)] = 30


class UnshelveAlarm(BaseCommand, frozen=True, tag="alarm.unshelve"):
    """Bring a shelved alarm back."""

    alarm: Number


AlarmHandling = AcknowledgeAlarm | ShelveAlarm | UnshelveAlarm
