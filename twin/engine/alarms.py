"""Acknowledging and shelving alarms."""

from msgspec.structs import replace

from twin.commands import Blocker, Refusal
from twin.commands.alarms import AcknowledgeAlarm, AlarmHandling, ShelveAlarm
from twin.events import Kind
from twin.journal import Due, Journal
from twin.kernel.state import ticks


def handle(journal: Journal, command: AlarmHandling) -> Refusal | None:
    alarms, shelved = journal.state.alarms, journal.state.shelved
    key = next((key for key, alarm in alarms.items() if alarm.id == command.alarm), None)
    if isinstance(command, AcknowledgeAlarm):
        chosen = [k for k, alarm in alarms.items() if command.alarm in (None, alarm.id, alarm.root)]
        for one in chosen:
            if not alarms[one].acknowledged:
                alarms[one] = replace(alarms[one], acknowledged=True)
                journal.emit(Kind.ALARM_ACKNOWLEDGED, alarm=alarms[one].id)
        if chosen or command.alarm is None:
            return None
    if key is None:
        return Refusal(Blocker.UNKNOWN_ALARM, str(command.alarm))
    alarm = alarms[key]
    if isinstance(command, ShelveAlarm):
        if alarm.level == 1:
            return Refusal(Blocker.NOT_SHELVABLE, str(alarm.id))
        shelved[key] = journal.tick + ticks(60 * command.minutes)
        alarms[key] = replace(alarm, shelved_until_t=journal.time_s(shelved[key], alarm.day))
        journal.remind(shelved[key], Due.SHELF, 0)
        journal.emit(Kind.ALARM_SHELVED, alarm=alarm.id, minutes=command.minutes)
    elif key in shelved:
        shelved[key] = journal.tick
        unshelve_due(journal)
    else:
        return Refusal(Blocker.NOT_IN_FORCE, str(alarm.id))
    return None


def unshelve_due(journal: Journal) -> None:
    alarms, shelved = journal.state.alarms, journal.state.shelved
    for key in [key for key, tick in shelved.items() if tick <= journal.tick]:
        del shelved[key]
        if key in alarms:
            alarms[key] = replace(alarms[key], shelved_until_t=None)
