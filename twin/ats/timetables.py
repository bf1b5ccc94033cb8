"""The timetable of today and that of the following days, and the commands that change them."""

from msgspec import Struct

from twin.ats.duties import Duties, day_start_s
from twin.ats.replanning import Replanner
from twin.commands import AddTrip, Blocker, CancelTrip, PublishTimetable, Refusal
from twin.errors import InputError
from twin.events import Kind
from twin.journal import Due
from twin.plan.duty import Roster
from twin.plan.roster import make_roster
from twin.timetable import Timetable

END_OF_TIME = 2**62


class TimetablesState(Struct):
    following: Timetable
    roster: Roster  # of `following`
    daily: bool
    day_start_s: float = 0.0
    today: Timetable | None = None  # where it differs
    version: int = 0


class Timetables:
    def __init__(self, state: TimetablesState, replanner: Replanner, duties: Duties) -> None:
        self.state, self.replanner, self.duties = state, replanner, duties
        self.journal = duties.journal

    @property
    def today(self) -> Timetable:
        return self.state.following if self.state.today is None else self.state.today

    def start_day(self) -> None:
        state = self.state
        state.today, state.day_start_s = None, day_start_s(state.roster)
        state.version += 1
        self.duties.supervision.state.started.clear()
        self.duties.schedule(state.roster)
        self._set_next_day()

    def add(self, command: AddTrip) -> Refusal | None:
        trip = command.trip
        if any(other.id == trip.id for other in self.today.trips):
            return Refusal(Blocker.TRIP_EXISTS, trip.id)
        if trip.calls and 0 < trip.start_s < self.journal.time_s(self.journal.tick):
            return Refusal(Blocker.TRIP_PAST, trip.id)
        leader = trip.coupling.leader if trip.coupling else ""
        if leader and all(other.id != leader for other in self.today.trips):
            return Refusal(Blocker.UNKNOWN_TRIP, leader)
        return self.publish(PublishTimetable(Timetable((*self.today.trips, trip)), "today"))

    def cancel(self, command: CancelTrip) -> Refusal | None:
        others = tuple(trip for trip in self.today.trips if trip.id != command.trip)
        if len(others) == len(self.today.trips):
            return Refusal(Blocker.UNKNOWN_TRIP, command.trip)
        if command.trip in self.replanner.started():
            return Refusal(Blocker.TRIP_STARTED, command.trip)
        return self.publish(PublishTimetable(Timetable(others), "today"))

    def publish(self, command: PublishTimetable) -> Refusal | None:
        """All or nothing."""
        state, today = self.state, self.today
        try:
            if command.days != "today":
                roster = make_roster(self.replanner.fleet, command.timetable)
            if command.days != "following":
                today = self.replanner.replan(today, command.timetable)
        except InputError as error:
            return Refusal(Blocker.CANNOT_ROSTER, str(error.problems[0]), error.problems[:5])
        if command.days != "today":
            state.following, state.roster = command.timetable, roster
            self._set_next_day()
        state.today = None if today == state.following else today
        state.version += command.days != "following"
        self.journal.emit(Kind.PLAN_CHANGED, days=command.days, trips=len(command.timetable.trips))
        return None

    def _set_next_day(self) -> None:
        journal, day = self.journal, self.journal.state.day + 1
        tick = max(journal.tick_at(day_start_s(self.state.roster), day), journal.tick + 1)
        journal.forget(Due.DAY)
        journal.remind(tick if self.state.daily else END_OF_TIME, Due.DAY, day)
