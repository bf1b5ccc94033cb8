"""A trial run (DB61 7.1): day after day of one twin, with random troubles and a dispatcher."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from twin.engine import Twin
from twin.engine.twin import OVERTIME_S
from twin.events import Event
from twin.kernel.state import ticks
from twin.line.model import Line
from twin.proving.deadlocks import LOOK_S, Deadlock, DeadlockWatch
from twin.proving.dispatcher import Dispatcher
from twin.proving.hazards import Rates
from twin.proving.indicators import Accuracy, Counts, Indicator, indicators
from twin.proving.ledger import Ledger
from twin.proving.troubles import Trouble, Troubles
from twin.timetable import DAY_S, Timetable

MOST_DAYS, MOST_SCALE = 366, 1000
STEP_S = 10.0  # troubles begin and end, and the dispatcher acts, at these intervals


class Day(Struct, kw_only=True):
    day: int  # from 0
    trips_planned: int
    trips_run: int
    trips_punctual: int
    train_km: float
    emergency_brakes: int
    troubles: int


class Outcome(Struct, kw_only=True):
    line: str
    seed: int
    scale: float
    days: int
    safety_violations: int
    deadlocks: int
    indicators: list[Indicator]
    stopping: list[Accuracy]
    counts: Counts
    trips_5_min_late: int
    emergency_brakes: dict[str, int]  # by cause
    commands: dict[str, int]  # the dispatcher's, by kind
    violations: list[Event]
    deadlocked: list[Deadlock]
    by_day: list[Day]
    troubles: list[Trouble]


class Trial:
    def __init__(
        self, line: Line, timetable: Timetable, rates: Rates, days: int, seed: int, scale: float
    ) -> None:
        self.days, self.seed, self.scale = days, seed, scale
        twin = self.twin = Twin.start(line, timetable, seed, daily=days > 1)
        self.troubles = Troubles(twin, rates.hazards, seed, scale)
        self.dispatcher = Dispatcher(twin, self.troubles, rates.pace, seed)
        self.ledger, self.watch = Ledger(line), DeadlockWatch()
        self._days: list[Day] = []
        self._watch_tick = twin.tick

    def run(self) -> Iterator[float]:
        """Yields the days done, every few minutes of the twin's time."""
        twin, first_s = self.twin, self.twin.day_start_t
        last_s = max(trip.end_s for trip in twin.timetable.trips)
        for day in range(self.days):
            final, begun = day == self.days - 1, len(self.troubles.log)
            twin.timetables.state.daily = not final
            end = twin.tick_at(last_s + OVERTIME_S if final else first_s + DAY_S, day) - 1
            while twin.tick < end and not (final and twin.day == day and twin.at_rest):
                self.step(min(twin.tick + ticks(STEP_S), end))
                if twin.tick >= self._watch_tick:
                    self._watch_tick = twin.tick + ticks(LOOK_S)
                    self.watch.look(twin.view(), self.troubles.in_hand)
                    yield day + min((twin.t - first_s) / DAY_S, 1.0)
            self._close_day(day, len(self.troubles.log) - begun)
        stabling = (berth.id for berth in twin.line.berths if berth.kind == "stabling")
        self.watch.finish(twin.view(), stabling)

    def step(self, tick: int) -> None:
        self.twin.run_to(tick)
        self.troubles.end_due()
        self.troubles.befall(self.ledger.counts.door_cycles, self.ledger.last_platform)
        events = self.twin.take_events()
        self.ledger.add(events)
        self.watch.hear(events)
        self.dispatcher.attend(events)

    def outcome(self) -> Outcome:
        ledger, orders = self.ledger, self.dispatcher.orders
        ledger.add(self.twin.take_events())
        counts = ledger.close(self.troubles.log, orders)
        counts.trips_planned = sum(day.trips_planned for day in self._days)
        counts.train_km = round(sum(day.train_km for day in self._days), 3)
        for day in self._days:  # a late trip may end on the next day
            day.trips_run = ledger.run_by_day[day.day]
            day.trips_punctual = ledger.punctual_by_day[day.day]
        return Outcome(
            line=self.twin.line.id,
            seed=self.seed,
            scale=self.scale,
            days=self.days,
            safety_violations=len(ledger.violations),
            deadlocks=len(self.watch.found),
            indicators=indicators(counts),
            stopping=ledger.stopping(),
            counts=counts,
            trips_5_min_late=len(ledger.late_trips),
            emergency_brakes=dict(ledger.emergency_brakes),
            commands=dict(Counter(order.command.kind for order in orders)),
            violations=ledger.violations,
            deadlocked=self.watch.found,
            by_day=self._days,
            troubles=self.troubles.log,
        )

    def _close_day(self, day: int, troubles: int) -> None:
        seen = self.twin.observer.indicators()
        self._days.append(
            Day(
                day=day,
                trips_planned=seen.trips_planned,
                trips_run=0,
                trips_punctual=0,
                train_km=seen.train_km,
                emergency_brakes=seen.emergency_brakes,
                troubles=troubles,
            )
        )
