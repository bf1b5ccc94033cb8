"""Measures a run against the truth: safety violations, true stops, and the day's indicators."""

from bisect import bisect_right
from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import asdict

from twin.analysis.energy import JOULES_PER_KWH, close_books, day_split
from twin.events import AlarmCode, Event, Kind, Value
from twin.journal import Journal
from twin.kernel.atlas import Atlas
from twin.kernel.state import NONE, Hazard
from twin.timetable import Timetable
from twin.view import Indicators

PUNCTUAL_S = 120.0  # DB61 B.2


class Tally(Struct):
    """Of the current service day."""

    distance_before_m: float = 0.0
    energy_before_j: float = 0.0
    completed: list[str] = []
    punctual: int = 0
    stops: int = 0
    worst_stop_m: float = 0.0
    emergency_brakes: int = 0
    safety_violations: int = 0


class Observer:
    def __init__(self, atlas: Atlas, journal: Journal, tally: Tally) -> None:
        self.atlas, self.journal, self.tally = atlas, journal, tally
        self.expect(Timetable(()))
        self._watches = dict(
            zip((t.id for t in atlas.line.trains), atlas.rows.watches, strict=True)
        )
        self.on_stop: Callable[[str, float], None] = lambda train, error_m: None
        journal.observe = self._observe

    def expect(self, today: Timetable) -> None:
        ends = sorted((trip.end_s, trip.id) for trip in today.trips)
        self._ends_s, self._trips = [end_s for end_s, _ in ends], [trip for _, trip in ends]

    @property
    def last_end_s(self) -> int | None:
        """Of today's trips."""
        return self._ends_s[-1] if self._ends_s else None

    def start_day(self) -> None:
        bodies = self.atlas.world.bodies
        self.tally = Tally(float(bodies["distance_m"].sum()), float(bodies["energy_j"].sum()))
        close_books(self.atlas.world)
        for train in self.atlas.line.trains:
            self.journal.clear_alarm(AlarmCode.SAFETY_VIOLATION, train.id)

    def violated(self, train: int) -> None:
        """Records what the safety monitor has just found."""
        world, name = self.atlas.world, self.atlas.line.trains[train].id
        place = self.atlas.graph.segment(world.bodies[train]["edge"]).id
        for hazard in Hazard:
            if world.watches[train]["new"] & hazard:
                found = {"violation": hazard.name.lower(), "place": place}
                self.journal.emit(Kind.SAFETY_VIOLATION, train=name, **found)
                self.journal.raise_alarm(AlarmCode.SAFETY_VIOLATION, name, **found)

    def indicators(self) -> Indicators:
        """A trip that is still under way two minutes after it should have ended is unpunctual."""
        tally, bodies = self.tally, self.atlas.world.bodies
        due = bisect_right(self._ends_s, self.journal.time_s(self.journal.tick) - PUNCTUAL_S)
        judged = len({*self._trips[:due], *tally.completed})
        return Indicators(
            trips_planned=len(self._trips),
            trips_completed=len(tally.completed),
            punctuality=tally.punctual / judged if judged else None,
            train_km=round((float(bodies["distance_m"].sum()) - tally.distance_before_m) / 1000, 3),
            energy_kwh=round(
                (float(bodies["energy_j"].sum()) - tally.energy_before_j) / JOULES_PER_KWH, 3
            ),
            emergency_brakes=tally.emergency_brakes,
            safety_violations=tally.safety_violations,
        )

    def summary(self) -> dict[str, Value]:
        """The day's indicators, with its worst stop and the greatest jerk of any ride so far."""
        return {
            **asdict(self.indicators()),
            **day_split(self.atlas.world),
            "stops": self.tally.stops,
            "max_stop_error_m": self.tally.worst_stop_m,
            "max_jerk_mps3": round(float(self.atlas.world.watches["jerk_mps3"].max()), 3),
        }

    def _observe(self, event: Event) -> None:
        params = event.params
        if event.kind is Kind.ARRIVAL:
            watch = self._watches[str(params["train"])]
            seen = watch.stop_edge != NONE
            params["stopped_s"] = self.journal.time_s(watch.stop_tick) if seen else event.t
            error_m = round(watch.stop_error_m, 3)
            params["stop_error_m"] = error_m if seen else None
            if seen:
                self.on_stop(str(params["train"]), error_m)
            self.tally.stops += 1
            self.tally.worst_stop_m = max(self.tally.worst_stop_m, abs(error_m))
        elif event.kind is Kind.TRIP_COMPLETED and params["service_day"] == event.day:
            self.tally.completed.append(str(params["trip"]))
            on_time = abs(float(params["delay_s"] or 0)) < PUNCTUAL_S
            self.tally.punctual += on_time and not params["missed_stop"]
        elif event.kind is Kind.EMERGENCY_BRAKE:
            self.tally.emergency_brakes += 1
        elif event.kind is Kind.SAFETY_VIOLATION:
            self.tally.safety_violations += 1
