"""Hands the roster's duties to trains, day after day."""

from collections import defaultdict

from twin.ats.stabling import Stabling
from twin.ats.supervision import Supervision
from twin.events import AlarmCode
from twin.journal import Due, Journal
from twin.kernel.state import ticks
from twin.plan.duty import Roster

DAY_STARTS_S = 3 * 3600.0
RETRY_S = 10.0


def day_start_s(roster: Roster) -> float:
    """03:00, or the whole hour before the first train wakes."""
    return min(DAY_STARTS_S, (roster.duties[0].wake_s - 1) // 3600 * 3600)


class ServiceTimes:
    """When each service next needs its train."""

    def __init__(self, roster: Roster, journal: Journal) -> None:
        self._journal = journal
        self._wakes_s: dict[str, list[float]] = defaultdict(list)
        for duty in roster.duties:
            self._wakes_s[duty.service].append(duty.wake_s)

    def __call__(self, service: str) -> float | None:
        now_s = self._journal.time_s(self._journal.tick)
        return next((wake_s for wake_s in self._wakes_s[service] if wake_s > now_s), None)


class Duties:
    """Duties are numbered on through the days, so that one number names the day and the duty."""

    def __init__(
        self, roster: Roster, journal: Journal, stabling: Stabling, supervision: Supervision
    ) -> None:
        self.roster, self.journal = roster, journal
        self.stabling, self.supervision = stabling, supervision

    def schedule_day(self, day: int) -> None:
        duties = self.roster.duties
        for index, duty in enumerate(duties):
            wake_tick = self.journal.tick_at(duty.wake_s, day)
            self.journal.remind(wake_tick, Due.DUTY, day * len(duties) + index)

    def start(self, number: int) -> None:
        """A duty waits for a train until its day is over."""
        day, index = divmod(number, len(self.roster.duties))
        duty = self.roster.duties[index]
        first_trip = str(duty.trips[0].trip)
        if day < self.journal.state.day:
            self.journal.clear_alarm(AlarmCode.NO_TRAIN, first_trip)
        elif choice := self.stabling.choose_train(duty):
            train, legs = choice
            self.journal.clear_alarm(AlarmCode.NO_TRAIN, first_trip)
            self.supervision.start_duty(train, day, [*legs, *duty.legs])
        else:
            self.journal.raise_alarm(AlarmCode.NO_TRAIN, first_trip)
            self.journal.remind(self.journal.tick + ticks(RETRY_S), Due.DUTY, number)
