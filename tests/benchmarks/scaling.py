"""What ten times the trains cost: `python -m tests.benchmarks.scaling [--runs N]`.

Two generated lines, with 12 and with 120 trains on trips at once, run the same departures from
06:00 to 24:00 at a headway of 180 s. Each is timed in processor seconds, from rostering until its
last train sleeps. They take turns, an hour at a time, as a machine's speed drifts.
"""

import argparse
import statistics
import sys
import time
from typing import NamedTuple

from backend.launch.collector import collect_seldom
from tests.support.lines import stations_at
from twin.engine import Twin
from twin.formats.fixtures import default_vehicles
from twin.kernel.compile import warm_up
from twin.line.build import build_line
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes

SHORT_HOPS, LONG_HOPS, HOP_KM, HEADWAY_S = 7, 75, 2.0, 180
MOST_RATIO = 12


class Day(NamedTuple):
    seconds: float
    under_way: int  # the most trains on trips at once
    train_km: float


def service(hops):
    stations = stations_at(*(n * HOP_KM for n in range(hops + 1)))
    line = build_line(stations, vehicles=default_vehicles(), headway_s=HEADWAY_S)
    period = {"from_s": 6 * 3600, "until_s": 24 * 3600, "headway_s": HEADWAY_S}
    return line, all_stops(line, RunningTimes(line).between, **period)


def hours(line, timetable):
    """Yields None after rostering and after each hour, and at last the day's indicators."""
    twin = Twin.start(line, timetable, daily=False)
    yield
    for piece, _ in enumerate(twin.run_day(600), 1):
        twin.take_events()
        if piece % 6 == 0:
            yield
    yield twin.observer.indicators()


def run(*services):
    runs = [hours(*each) for each in services]
    seconds, days = [0.0] * len(runs), [None] * len(runs)
    while not all(days):
        for i in (i for i, day in enumerate(days) if not day):
            began = time.process_time()
            days[i] = next(runs[i])
            seconds[i] += time.process_time() - began
    for (_, timetable), day, spent_s in zip(services, days, seconds, strict=True):
        trips = timetable.trips
        assert (day.trips_completed, day.safety_violations) == (len(trips), 0)
        under_way = max(sum(t.start_s <= one.start_s < t.end_s for t in trips) for one in trips)
        yield Day(spent_s, under_way, day.train_km)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    collect_seldom()
    warm_up()
    short, long, ratios = service(SHORT_HOPS), service(LONG_HOPS), []
    for _ in range(runs):
        small, large = run(short, long)
        print(f"{small}\n{large}", flush=True)
        ratios.append(large.seconds / small.seconds)
    ratio = statistics.median(ratios)
    print(
        f"{large.under_way / small.under_way:.1f} times the trains cost {ratio:.1f} times as much"
    )
    print(f"They ran {large.train_km / small.train_km:.1f} times as far")
    sys.exit(ratio > MOST_RATIO)


if __name__ == "__main__":
    main()
