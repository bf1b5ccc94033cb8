"""The events and alarms of a train's progress against the timetable."""

from collections.abc import Mapping

from twin.ats.working import Working
from twin.events import AlarmCode, Kind
from twin.journal import Journal
from twin.line.model import Platform
from twin.plan.duty import LONG_AGO_S

LATE_S = 120.0  # DB61 B.2


class Reports:
    """Each method reports on the call `working.call` of the first leg."""

    def __init__(
        self, journal: Journal, platforms: Mapping[str, Platform], started: list[str]
    ) -> None:
        self.journal, self.platforms, self.started = journal, platforms, started

    def departed(self, train: str, working: Working) -> None:
        leg = working.legs[0]
        call = leg.calls[working.call]
        self._note_delay(train, working, call.departure_s)
        if leg.trip is not None and call.place in self.platforms:
            if leg.number(working.call) == 0 and not working.shadow:
                working.began = leg.trip
                self.journal.emit(Kind.TRIP_STARTED, trip=leg.trip, train=train)
            first = working.call == 0 and working.day == self.journal.state.day
            if first and leg.trip not in self.started:
                self.started.append(leg.trip)
        self._call(Kind.DEPARTURE, train, working, call.departure_s)

    def passed(self, train: str, working: Working) -> None:
        leg = working.legs[0]
        arrival_s = leg.calls[working.call].arrival_s
        self._note_delay(train, working, arrival_s)
        if leg.trip is not None:
            self._call(Kind.STOP_SKIPPED, train, working, arrival_s)

    def arrived(self, train: str, working: Working) -> None:
        arrival_s = working.legs[0].calls[working.call].arrival_s
        self._note_delay(train, working, arrival_s)
        self._call(Kind.ARRIVAL, train, working, arrival_s)

    def ended(self, train: str, working: Working) -> None:
        """Only a trip that one train has run from end to end is completed."""
        leg = working.legs[0]
        if leg.trip is None or leg.ending == "continues":
            return
        if leg.ending == "curtailed":
            station = self.platforms[leg.calls[-1].place].station
            self.journal.emit(Kind.TRIP_CURTAILED, trip=leg.trip, train=train, station=station)
        elif working.began == leg.trip:
            self.journal.emit(
                Kind.TRIP_COMPLETED,
                trip=leg.trip,
                train=train,
                service_day=working.day,
                delay_s=round(working.delay_s, 1),
                missed_stop=working.missed_stop,
            )
        self.journal.clear_alarm(AlarmCode.TRAIN_LATE, train)
        working.missed_stop, working.began, working.skips = False, None, []
        working.shadow = False

    def _note_delay(self, train: str, working: Working, planned_s: float) -> None:
        trip, journal = working.legs[0].trip, self.journal
        if trip is None:
            working.delay_s = 0.0
        elif planned_s != LONG_AGO_S:
            working.delay_s = journal.time_s(journal.tick, working.day) - planned_s
        if working.delay_s >= LATE_S:
            delay_s = round(working.delay_s)
            journal.raise_alarm(
                AlarmCode.TRAIN_LATE, train, working.cause, trip=trip, delay_s=delay_s
            )
        else:
            journal.clear_alarm(AlarmCode.TRAIN_LATE, train)

    def _call(self, kind: Kind, train: str, working: Working, planned_s: float) -> None:
        leg, journal = working.legs[0], self.journal
        if platform := self.platforms.get(leg.calls[working.call].place):
            journal.emit(
                kind,
                train=train,
                trip=leg.trip,
                call=leg.number(working.call),
                station=platform.station,
                platform=platform.id,
                planned_s=round(journal.time_s(journal.tick_at(planned_s, working.day)), 1),
            )
