"""One twin as the real line, and another that follows its GTFS Realtime feed."""

import datetime
import json
from functools import cache

from tests.support.twins import start
from twin.formats.gtfs import realtime_feed
from twin.formats.gtfs.globe import Globe
from twin.formats.gtfs.positions import read_positions
from twin.formats.telemetry import read_reports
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


def position(train, **fields):
    """A train's view as a report of the ingest API."""
    own = {name: getattr(train, name) for name in ("track", "offset_m", "direction", "speed_mps")}
    return {"kind": "position", "vehicle": train.id, "trip": train.trip} | own | fields


def batch_of(twin, *more, change=lambda report: report):
    """All its awake trains. `change` may alter a report, or return None to lose it."""
    awake = (position(train) for train in twin.view().trains if train.mode != "SLEEP")
    time = MIDNIGHT + 86_400 * twin.day + twin.t
    return {"time": time, "reports": [*filter(None, map(change, awake)), *more]}


def keep_up(real, shadow, seconds, *more, every_s=2, change=lambda report: report):
    """Runs both, with a batch every so often. Returns how far off each vehicle was before each."""
    apart, globe = [], globe_of(real.line)
    for _ in range(0, seconds, every_s):
        body = json.dumps(batch_of(real, *more, change=change)).encode()
        assert not shadow.hear(read_reports(body), real.tick / 5)
        real.run_for(every_s)
        shadow.run_to(real.tick)
        shown = by_vehicle(shadow.view())
        apart += [apart_m(globe, t, shown[t.id]) for t in real.view().trains if t.id in shown]
    return apart
