"""Hands the roster's duties to trains, day after day."""

from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace

from twin.ats.stabling import Stabling
from twin.ats.supervision import Supervision
from twin.events import AlarmCode
from twin.journal import Due, Journal
from twin.kernel.state import ticks
from twin.plan.duty import Duty, Leg, Roster

DAY_STARTS_S = 3 * 3600.0
RETRY_S = 10.0


def day_start_s(roster: Roster) -> float:
    """03:00, or the whole hour before the first train wakes."""
    return min(DAY_STARTS_S, (roster.duties[0].wake_s - 1) // 3600 * 3600)


class DutiesState(Struct):
    waiting: dict[int, tuple[int, Duty]] = {}  # by number: the day, and the duty not yet started
    numbered: int = 0

    def needed_s(self, service: str) -> float | None:
        """When a service next needs its train."""
        wakes_s = (duty.wake_s for _, duty in self.waiting.values() if duty.service == service)
        return min(wakes_s, default=None)


class Duties:
    def __init__(
        self, state: DutiesState, journal: Journal, stabling: Stabling, supervision: Supervision
    ) -> None:
        self.state, self.journal = state, journal
        self.stabling, self.supervision = stabling, supervision
        self.forming: Callable[[Duty], bool] = lambda duty: False  # its train is being coupled
        self.train_for: Callable[[Duty], int | None] = lambda duty: None

    def schedule(self, roster: Roster) -> None:
        """Makes these today's duties that are still to start."""
        state, day = self.state, self.journal.state.day
        for number, (its_day, _) in list(state.waiting.items()):
            if its_day == day:
                self._drop(number)
        for duty in roster.duties:
            self.add(day, duty)

    def add(self, day: int, duty: Duty) -> None:
        state = self.state
        state.numbered += 1
        state.waiting[state.numbered] = day, duty
        wake_tick = max(self.journal.tick_at(duty.wake_s, day), self.journal.tick + 1)
        self.journal.remind(wake_tick, Due.DUTY, state.numbered)

    def shorten(self, number: int, legs: list[Leg]) -> None:
        """Leaves a waiting duty only these legs."""
        day, duty = self.state.waiting[number]
        if any(leg.trip is not None for leg in legs):
            self.state.waiting[number] = day, replace(duty, legs=tuple(legs))
        else:
            self._drop(number)

    def start(self, number: int) -> None:
        """A duty waits for a train until the next day, and until its own end is past."""
        if number not in self.state.waiting:
            return
        day, duty = self.state.waiting[number]
        over = self.journal.tick > self.journal.tick_at(duty.legs[-1].calls[-1].arrival_s, day)
        if over and day < self.journal.state.day:
            self._drop(number)
        elif self.forming(duty):
            self.journal.remind(self.journal.tick + ticks(RETRY_S), Due.DUTY, number)
        elif choice := self.stabling.choose_train(duty, self.train_for(duty)):
            train, legs = choice
            self._drop(number)
            self.supervision.start_duty(train, day, [*legs, *duty.legs])
        else:
            self.journal.raise_alarm(AlarmCode.NO_TRAIN, str(duty.trips[0].trip))
            self.journal.remind(self.journal.tick + ticks(RETRY_S), Due.DUTY, number)

    def _drop(self, number: int) -> None:
        _, duty = self.state.waiting.pop(number)
        self.journal.clear_alarm(AlarmCode.NO_TRAIN, str(duty.trips[0].trip))
