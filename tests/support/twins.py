"""Small twins for tests, and ways to watch them."""

from functools import cache

import msgspec
import numpy as np

from tests.support.lines import three_stations
from twin.commands import Command
from twin.engine import Twin
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.timetable import parse_clock, read_timetable
from twin.timetable import Call, Timetable, Trip


@cache
def demo():
    line = read_line(DEMO_LINE)
    return line, read_timetable(DEMO_TIMETABLE, line)


def trip(name, calls, service=""):
    """`trip("1", "A 06:00, B 06:02, C 06:05")`: departures, and an arrival at the last call."""
    pairs = [(station, parse_clock(time)) for station, time in map(str.split, calls.split(","))]
    *leaving, (last, arrival_s) = pairs
    return Trip(name, (*(Call(s, None, t) for s, t in leaving), Call(last, arrival_s)), service)


OUT = trip("1", "A 06:00, B 06:02:10, C 06:04:20")
FOLLOWER = trip("3", "A 06:02, B 06:04:10, C 06:06:20")


def start(*trips, line=None, **options):
    return Twin.start(line or three_stations(), Timetable(trips), **{"daily": False, **options})


def run_until(twin, until, within_s=3600):
    """To a time of day, or tick by tick until a condition holds."""
    if isinstance(until, str):
        twin.run_to(twin.tick_at(parse_clock(until)))
        return
    last = twin.tick + 5 * within_s
    while not until():
        assert twin.tick < last, "the condition never held"
        twin.run_to(twin.tick + 1)


def give(twin, kind, role=None, **fields):
    """A command as the API takes it. Returns what blocks it, if anything does."""
    refusal = twin.apply(msgspec.convert({"kind": kind, **fields}, Command), role)
    return refusal and refusal.blocker


def must(twin, kind, role=None, **fields):
    assert give(twin, kind, role, **fields) is None


def alarms(twin):
    return [(alarm.code, alarm.subject) for alarm in twin.view().alarms]


def finishes(twin, trips=None):
    """Runs the day out: every train must come home, and none may have been in danger."""
    for _ in twin.run_day(600):
        pass
    day = twin.view().indicators
    assert (twin.at_rest, day.safety_violations) == (True, 0)
    assert day.trips_completed == (day.trips_planned if trips is None else trips)


def train_of(twin, trip_id):
    return next(train for train in twin.view().trains if train.trip == trip_id)


def seen(twin, train_id):
    return twin.train_view(train_id)


def platform(twin, platform_id):
    return next(one for one in twin.view().platforms if one.id == platform_id)


def index_of(twin, train_id):
    return [train.id for train in twin.line.trains].index(train_id)


def events(twin, kind, **params):
    """Of the events not yet taken."""
    return [e for e in twin.journal.events if e.kind == kind and params.items() <= e.params.items()]


class Recorder:
    """The true motion of every train from now on."""

    def __init__(self, twin):
        self.twin, self.batches = twin, []
        twin.trace(lambda rows: self.batches.append(rows.copy()))

    def of(self, train_id):
        rows = np.concatenate(self.batches)
        return rows[rows["train"] == index_of(self.twin, train_id)]
