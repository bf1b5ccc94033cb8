"""One twin as the real line, and another that follows its GTFS Realtime feed."""

import datetime
from functools import cache

from tests.support.twins import start
from twin.formats.gtfs import realtime_feed
from twin.formats.gtfs.globe import Globe
from twin.formats.gtfs.positions import read_positions
from twin.formats.telemetry_check import Checker
from twin.shadow.shadow import Shadow, ShadowState
from twin.shadow.timing import TimeGate

DATE = datetime.date(2026, 1, 7)
MIDNIGHT = datetime.datetime.combine(DATE, datetime.time(), datetime.UTC).timestamp()

checker_of, globe_of = cache(Checker), cache(Globe)


def feed_of(twin, view=None):
    midnight, date = MIDNIGHT + 86_400 * twin.day, DATE + datetime.timedelta(twin.day)
    view = view or twin.view()
    return realtime_feed("vehicle-positions", twin.line, twin.timetable, view, midnight, date)


class Follower(Shadow):
    """A shadow with the checks of the ingest API in front of it."""

    def __init__(self, engine, **state):
        super().__init__(engine, ShadowState(**state))
        self.gate, self.checker = TimeGate(), checker_of(engine.line)

    def hear(self, message, wall_s=None):
        """Returns the problems. Unless told, the wall clock keeps pace with the twin's."""
        wall_s = max(self.now_s, self.state.newest_s) if wall_s is None else wall_s
        batch, problems = self.checker.check(message, self.gate, wall_s)
        if batch:
            self.take(batch)
        return problems

    def push(self, feed, wall_s=None):
        return self.hear(read_positions(feed), wall_s)


def follower(*trips, **options):
    state = {"stale_s": options.pop("stale_s")} if "stale_s" in options else {}
    return Follower(start(*trips, seed=7, **options), **state)


def apart_m(globe, one, other):
    """Between the fronts of two trains, in plan."""
    return abs(globe.point(one.track, one.offset_m) - globe.point(other.track, other.offset_m))


def by_vehicle(view):
    return {t.observed.vehicle: t for t in view.trains if t.observed and t.observed.vehicle}
