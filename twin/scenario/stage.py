"""A small timetable for a line, and the undisturbed day that it gives."""

from collections.abc import Sequence
from functools import cached_property

from msgspec.structs import replace

from twin.engine import Twin
from twin.events import Event, Kind
from twin.line.model import Line
from twin.plan.duty import Leg, Roster
from twin.plan.generate import Running, duration_s, shifted, stopping_pattern
from twin.timetable import Timetable, Trip

FIRST_DEPARTURE_S = 6 * 3600
HEADWAY_S = 180
LAYOVER_S = 240
LEAST_RUN_S = 60.0  # between two stations, so that a test can happen on the way
PUT_OFF_S = 12 * 3600
OUT, BACK = "101", "102"  # the first train's trips
PIECE_S = 600.0


def round_trips(
    line: Line, running: Running, stations: Sequence[str], layover_s: int, trains: int, first_s: int
) -> Timetable:
    """Each train runs out and back once: the trips 101 and 102, then 201 and 202, and so on."""
    out, back = (stopping_pattern(line, way, running) for way in (stations, stations[::-1]))
    trips = []
    for number in range(1, trains + 1):
        leaves_s = first_s + (number - 1) * HEADWAY_S
        returns_s = leaves_s + duration_s(out) + layover_s
        trips.append(Trip(f"{number}01", shifted(out, leaves_s), f"S{number}"))
        trips.append(Trip(f"{number}02", shifted(back, returns_s), f"S{number}"))
    return Timetable(tuple(trips))


def put_off(timetable: Timetable) -> Timetable:
    trips = (replace(trip, calls=shifted(trip.calls, PUT_OFF_S)) for trip in timetable.trips)
    return Timetable(tuple(trips))


def first_legs(roster: Roster) -> Sequence[Leg]:
    """The duty of the first train."""
    return next(duty.legs for duty in roster.duties if any(leg.trip == OUT for leg in duty.legs))


class Stage:
    """It lends out one twin again and again, so a twin from `at` lasts until the next call."""

    def __init__(self, line: Line, timetable: Timetable) -> None:
        self.timetable = timetable
        self._twin = Twin.start(line, timetable, daily=False)
        self.atlas, self.fleet, self.roster = self._twin.atlas, self._twin.fleet, self._twin.roster
        self._checkpoints = {self._twin.tick: self._twin.checkpoint()}

    def restored(self, checkpoint: bytes) -> Twin:
        self._twin = self._twin.rewound(checkpoint)
        return self._twin

    def at(self, t: float | None = None) -> Twin:
        """At a time of the undisturbed day, or at its start."""
        tick = max(min(self._checkpoints), 0 if t is None else self._twin.tick_at(t))
        twin = self.restored(self._checkpoints[max(k for k in self._checkpoints if k <= tick)])
        if tick not in self._checkpoints:
            twin.run_to(tick)
            twin.take_events()
            self._checkpoints[tick] = twin.checkpoint()
        return twin

    @cached_property
    def events(self) -> list[Event]:
        twin = self.at()
        for _ in twin.run_day(PIECE_S):
            self._checkpoints[twin.tick] = twin.checkpoint()
        return twin.take_events()

    def find(self, kind: Kind, **params: object) -> list[Event]:
        return [e for e in self.events if e.kind is kind and params.items() <= e.params.items()]
