"""The alarm of a full disk. It is the platform's, so no engine, checkpoint or fork ever has it."""

from contextlib import suppress

import msgspec
import redis
from msgspec.structs import replace

from backend.availability import disk
from backend.history.models import AlarmRecord
from backend.live import frames, runs
from backend.live.models import Run
from backend.live.pacing import unix_time
from twin.commands import Blocker, Refusal
from twin.commands.alarms import AcknowledgeAlarm, AlarmHandling
from twin.events import ALARM_LEVELS, Alarm, AlarmCode, Event, Kind, Value

CODE, SUBJECT = AlarmCode.DISK_FULL, "server"
FIRST_NUMBER = 10**9  # beyond the engine's; the number of the frame that raises it is added


class DiskAlarm:
    """That of one run. Its state is its row in the history, so it outlasts a worker."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._events: list[Event] = []
        self.alarm: Alarm | None = None
        if row := AlarmRecord.objects.filter(run=run, code=CODE, cleared__isnull=True).first():
            alarm = _alarm(row.alarm, row.day, row.t)
            self.alarm = replace(alarm, acknowledged=bool(row.acknowledged))

    def answer(self, order: object, refusal: Refusal | None) -> Refusal | None:
        """The final answer to a command, given that of the engine, which does not know of it."""
        alarm = self.alarm
        if not (alarm and isinstance(order, AlarmHandling) and order.alarm in (None, alarm.id)):
            return refusal
        if not isinstance(order, AcknowledgeAlarm):
            return Refusal(Blocker.NOT_SHELVABLE, str(alarm.id))
        if not alarm.acknowledged:
            self.alarm = replace(alarm, acknowledged=True)
            self._emit(Kind.ALARM_ACKNOWLEDGED, alarm=alarm.id)
        return None

    def take_events(self, seq: int) -> list[Event]:
        """Looks at the disk, for the frame `seq`."""
        alarming = disk.is_alarming()
        if alarming and not self.alarm:
            self.alarm = new = _alarm(FIRST_NUMBER + seq, self._run.day, runs.time_s(self._run))
            named: dict[str, Value] = {"alarm": new.id, "code": CODE, "subject": SUBJECT}
            self._emit(Kind.ALARM_RAISED, **named, level=new.level, root=None)
        elif self.alarm and not alarming:
            self._emit(Kind.ALARM_CLEARED, alarm=self.alarm.id, code=CODE, subject=SUBJECT)
            self.alarm = None
        events, self._events = self._events, []
        return events

    def _emit(self, kind: Kind, **params: Value) -> None:
        self._events.append(Event(self._run.day, runs.time_s(self._run), kind, params))


def show_unstored(twin_id: str) -> None:
    """For a disk that filled before the alarm could be stored: the last frame again, with it."""
    with suppress(redis.RedisError):
        if not (disk.is_alarming() and (text := frames.latest(twin_id))):
            return
        last = msgspec.json.decode(text, type=frames.Frame)
        if all(alarm.code != CODE for alarm in last.alarms):
            last.seq, last.sent_at, last.disk = last.seq + 1, unix_time(), disk.level()
            last.alarms.append(_alarm(FIRST_NUMBER + last.seq, last.day, last.t))
            frames.publish(twin_id, last)


def _alarm(number: int, day: int, t: float) -> Alarm:
    return Alarm(number, CODE, ALARM_LEVELS[CODE], SUBJECT, day, t, {})
