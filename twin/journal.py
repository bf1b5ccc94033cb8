"""The twin's clock, its timers, and the record of what happens: events and active alarms."""

import heapq
from collections.abc import Callable
from enum import IntEnum

from msgspec import Struct
from msgspec.structs import replace

from twin.events import ALARM_LEVELS, Alarm, AlarmCode, Event, Kind, Value
from twin.kernel.state import TICKS_PER_S, ticks
from twin.timetable import DAY_S

DAY_TICKS = ticks(DAY_S)


class Due(IntEnum):
    """What a timer is for. Timers of one tick fire in this order."""

    DAY = 0
    SWITCH = 1
    DUTY = 2
    TRAIN = 3
    FAULT = 4
    SAMPLE = 5
    RELEASE = 6
    REPAIR = 7
    UPGRADE = 8
    SHELF = 9
    WATCH = 10
    LIFE = 11
    READINESS = 12
    INSTALLATIONS = 13
    REVIEW = 14
    COUPLING = 15
    WEAR = 16
    CHANCE = 17
    UPS = 18
    ROUND = 19


class JournalState(Struct):
    tick: int
    day: int = 0
    timers: list[tuple[int, Due, int]] = []  # a heap of tick, purpose and subject
    alarms: dict[str, Alarm] = {}
    alarms_raised: int = 0
    shelved: dict[str, int] = {}  # an alarm's key, and the tick until which it is set aside


class Journal:
    def __init__(self, state: JournalState) -> None:
        self.state, self.tick = state, state.tick
        self.events: list[Event] = []
        self.observe: Callable[[Event], None] = lambda event: None

    def advance(self, tick: int) -> None:
        self.tick = self.state.tick = tick

    def time_s(self, tick: int, day: int | None = None) -> float:
        """A tick as seconds of a service day, by default the current one."""
        return (tick - DAY_TICKS * (self.state.day if day is None else day)) / TICKS_PER_S

    def tick_at(self, time_s: float, day: int | None = None) -> int:
        return ticks(time_s + DAY_S * (self.state.day if day is None else day))

    def remind(self, tick: int, due: Due, subject: int) -> None:
        heapq.heappush(self.state.timers, (tick, due, subject))

    def forget(self, due: Due) -> None:
        timers = self.state.timers
        timers[:] = sorted(timer for timer in timers if timer[1] is not due)

    def emit(self, kind: Kind, **params: Value) -> None:
        event = Event(self.state.day, self.time_s(self.tick), kind, params)
        self.observe(event)
        self.events.append(event)

    def raise_alarm(
        self, code: AlarmCode, subject: str, root: int | None = None, /, **params: Value
    ) -> None:
        """An alarm that is already active keeps its identity and takes the new parameters."""
        state, key, level = self.state, f"{code}/{subject}", ALARM_LEVELS[code]
        if old := state.alarms.get(key):
            state.alarms[key] = replace(old, params=params, root=root or old.root)
            return
        state.alarms_raised += 1
        number, now_s = state.alarms_raised, self.time_s(state.tick)
        until_t = self.time_s(state.shelved[key]) if key in state.shelved else None
        state.alarms[key] = Alarm(
            number, code, level, subject, state.day, now_s, params, root, shelved_until_t=until_t
        )
        self.emit(
            Kind.ALARM_RAISED,
            alarm=number,
            code=code,
            level=level,
            subject=subject,
            root=root,
            **params,
        )

    def root_of(self, code: AlarmCode, subject: str) -> int | None:
        """What a consequence of this alarm belongs under: its root, or else itself, if active."""
        alarm = self.state.alarms.get(f"{code}/{subject}")
        return (alarm.root or alarm.id) if alarm else None

    def clear_alarm(self, code: AlarmCode, subject: str) -> None:
        if self.state.alarms and (alarm := self.state.alarms.pop(f"{code}/{subject}", None)):
            self.emit(Kind.ALARM_CLEARED, alarm=alarm.id, code=code, subject=subject)

    def keep_alarm(self, code: AlarmCode, subject: str, holds: object, /, **params: Value) -> None:
        """Raises an alarm that has no root while its state holds, and else clears it."""
        if holds:
            self.raise_alarm(code, subject, None, **params)
        else:
            self.clear_alarm(code, subject)
