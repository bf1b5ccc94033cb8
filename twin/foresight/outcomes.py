"""Measures what comes of a stretch of running: delay, passengers and energy."""

from collections import Counter
from math import isnan
from typing import NamedTuple

from msgspec import Struct

from twin.analysis.energy import JOULES_PER_KWH
from twin.commands import AddTrip, Command, PublishTimetable, Refusal
from twin.commands.planning import SetDemand
from twin.engine import Twin
from twin.events import Event, Kind
from twin.foresight import journeys
from twin.foresight.delays import RunCall, Tracker
from twin.kernel.state import ticks

SAMPLE_S = 60.0


class Refused(Struct):
    """`step` counts the commands that were given before it, or is the index of an option's step."""

    step: int
    t: float
    refusal: Refusal


class Sample(Struct, array_like=True):
    """`waiting` is the number of passengers at `t`. The others add up from the fork."""

    t: float
    train_delay_s: float
    energy_kwh: float
    waiting: int | None = None
    passenger_s: int | None = None  # spent waiting and riding


class Outcome(Struct, kw_only=True):
    """Every figure is of the time from `from_t` to `until_t`. Without demand, some are None."""

    name: str
    from_t: float
    until_t: float
    train_delay_s: float  # the sum over the trips
    worst_delay_s: float
    trips: int  # that had a call to make
    punctuality: float | None  # the share of them under two minutes late that missed no call
    calls_missed: int  # skipped, or given up with all or a part of their trip
    passenger_waiting_s: float | None = None
    # Waiting and riding, beyond what the timetable at the fork would cost if it were kept.
    passenger_delay_s: float | None = None
    left_behind: int | None = None
    delivered: int | None = None
    stranded: int | None = None  # their journey ended somewhere else, and so did their delay
    energy_kwh: float
    train_km: float
    emergency_brakes: int
    safety_violations: int
    refusals: list[Refused]
    samples: list[Sample]
    calls: list[RunCall]  # trip by trip, in order


class _Reading(NamedTuple):
    """Energy and distance count from the twin's first day."""

    t: float
    energy_kwh: float
    train_km: float
    waiting: int | None
    passenger_s: int | None


class Meter:
    """Measures a twin for at most `seconds` from now. Run and command the twin only through it."""

    def __init__(self, twin: Twin, seconds: float, planned_s: float | None = None) -> None:
        """`planned_s` is that of another meter of the same moment and length. It saves time."""
        twin.take_events()
        self.twin, self.end_tick = twin, twin.tick + ticks(seconds)
        self._day, self._first_tick = twin.day, twin.tick
        self._tracker = Tracker(twin, twin.journal.time_s(self.end_tick))
        self._journeys = journeys.Journeys(twin)
        self.planned_s = self._still_planned_s() if planned_s is None else planned_s
        self._readings = [self._read()]
        self._refusals: list[Refused] = []
        self._counts = Counter[Kind]()
        self._given = 0

    @property
    def t(self) -> float:
        """In seconds of the service day on which it began."""
        return self.twin.journal.time_s(self.twin.tick, self._day)

    def run_to(self, tick: int) -> list[Event]:
        """No further than its end. Returns the events since the last call."""
        twin, every, events = self.twin, ticks(SAMPLE_S), self._take_events()
        while twin.tick < min(tick, self.end_tick):
            sample_tick = twin.tick + every - (twin.tick - self._first_tick) % every
            day = twin.day
            twin.run_to(min(tick, self.end_tick, sample_tick))
            if twin.day != day:
                self.planned_s += self._still_planned_s()
            events += self._take_events()
            if twin.tick == sample_tick:
                self._readings.append(self._read())
        return events

    def apply(self, command: Command, step: int | None = None) -> Refusal | None:
        replans = isinstance(command, PublishTimetable | AddTrip)
        before = self._tracker.pending() if replans else {}
        if refusal := self._give(command):
            self._refusals.append(Refused(self._given if step is None else step, self.t, refusal))
        elif replans:
            self._tracker.replanned(before)
        self._given += 1
        return refusal

    def outcome(self, name: str = "") -> Outcome:
        """So far."""
        self._take_events()
        start, end = self._readings[0], self._read()
        readings = [*(reading for reading in self._readings if reading.t < end.t), end]
        delays = self._tracker.delays([reading.t for reading in readings])
        sum_of, spent_s = self._journeys.sum_of, end.passenger_s
        planned_s = self.planned_s - self._still_planned_s()
        return Outcome(
            name=name,
            from_t=start.t,
            until_t=end.t,
            train_delay_s=delays.so_far_s[-1],
            worst_delay_s=delays.worst_s,
            trips=delays.trips,
            punctuality=delays.punctuality,
            calls_missed=delays.calls_missed,
            passenger_waiting_s=sum_of("waiting_s"),
            passenger_delay_s=None if spent_s is None or isnan(planned_s) else spent_s - planned_s,
            left_behind=sum_of("left_behind"),
            delivered=sum_of("delivered"),
            stranded=sum_of("stranded"),
            energy_kwh=round(end.energy_kwh - start.energy_kwh, 3),
            train_km=round(end.train_km - start.train_km, 3),
            emergency_brakes=self._counts[Kind.EMERGENCY_BRAKE],
            safety_violations=self._counts[Kind.SAFETY_VIOLATION],
            refusals=self._refusals[:],
            samples=[
                Sample(t, delay_s, round(energy_kwh - start.energy_kwh, 3), *passengers)
                for (t, energy_kwh, _, *passengers), delay_s in zip(
                    readings, delays.so_far_s, strict=True
                )
            ],
            calls=self._tracker.calls(end.t),
        )

    def _give(self, command: Command) -> Refusal | None:
        """Other passengers need other time, which is no delay."""
        if not isinstance(command, SetDemand):
            return self.twin.apply(command)
        self._journeys.catch_up()
        self.planned_s -= self._still_planned_s()
        refusal = self.twin.apply(command)
        self.planned_s += self._still_planned_s()
        return refusal

    def _still_planned_s(self) -> float:
        over = self.twin.tick >= self.end_tick
        return 0.0 if over else journeys.planned_s(self.twin, self.end_tick)

    def _take_events(self) -> list[Event]:
        events = self.twin.take_events()
        self._tracker.note(events)
        self._counts.update(event.kind for event in events)
        return events

    def _read(self) -> _Reading:
        self._journeys.catch_up()
        bodies = self.twin.atlas.world.bodies
        return _Reading(
            self.t,
            float(bodies["energy_j"].sum()) / JOULES_PER_KWH,
            float(bodies["distance_m"].sum()) / 1000,
            self._journeys.waiting,
            self._journeys.spent_s,
        )
