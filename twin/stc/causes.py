"""Which alarm lies behind what keeps a train waiting."""

from twin.commands import Blocker, Refusal
from twin.events import AlarmCode
from twin.journal import Journal

_ALARMS = {
    Blocker.SECTION_BLOCKED: AlarmCode.SECTION_BLOCKED,
    Blocker.SWITCH_UNDETECTED: AlarmCode.SWITCH_UNDETECTED,
    Blocker.SWITCH_NOT_CENTRAL: AlarmCode.SWITCH_NOT_CENTRAL,
    Blocker.AXLE_COUNTER_FAILED: AlarmCode.AXLE_COUNTER_FAILED,
    Blocker.PLATFORM_STOPPED: AlarmCode.PLATFORM_STOPPED,
    Blocker.PLATFORM_HELD: AlarmCode.PLATFORM_HELD,
    Blocker.AREA_DOWN: AlarmCode.AREA_DOWN,
    Blocker.NO_HANDOVER: AlarmCode.AREA_LINK_DOWN,
    Blocker.EMERGENCY_BRAKE: AlarmCode.EMERGENCY_BRAKE,
    Blocker.NO_POWER: AlarmCode.POWER_LOST,
    Blocker.TRACTION_CUT: AlarmCode.TRAIN_FAULT,
    Blocker.SHED_DOOR: AlarmCode.SHED_FAULT,
    Blocker.STAFF_PROTECTION: AlarmCode.STAFF_PROTECTION,
    Blocker.PLATFORM_DOORS: AlarmCode.PLATFORM_DOORS,
    Blocker.GAP_OBSTRUCTED: AlarmCode.GAP_OBSTRUCTED,
    Blocker.DOORS_NOT_LOCKED: AlarmCode.TRAIN_FAULT,
    Blocker.FIRE: AlarmCode.FIRE,
}


def alarm_behind(journal: Journal, refusal: Refusal | None) -> int | None:
    if refusal and refusal.blocker in _ALARMS:
        return journal.root_of(_ALARMS[refusal.blocker], refusal.subject)
    return None
