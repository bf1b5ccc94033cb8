"""A small line whose places take two units, and ways to couple trains on it."""

from functools import cache

from tests.support.lines import stations_at
from tests.support.twins import events, must, run_until, seen, start, train_of, trip
from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line

FIRST = trip("1", "S1 06:00, S2 06:02:30, S3 06:06:30, S4 06:09")
SECOND = trip("3", "S1 06:01:30, S2 06:04, S3 06:08, S4 06:10:30")
JOINING = ["ordered", "checked", "pre_established", "ready", "coupled"]
PARTING = ["part_ordered", "may_part", "part_ready", "parted"]


@cache
def pair_line():
    """depot = S1 --- S2 ---------- S3 --- S4"""
    short = default_vehicles()[1:]
    return build_line(stations_at(0, 1.5, 5.5, 7.2), vehicles=short, headway_s=240, pairs=True)


def two_trains(until="06:01:40", *more):
    twin = start(FIRST, SECOND, *more, line=pair_line())
    run_until(twin, until)
    return twin, train_of(twin, "1").id, train_of(twin, "3").id


def steps(twin):
    return [event.params["step"] for event in events(twin, "coupling")]


def wait_for(twin, step, within_s=900):
    count = steps(twin).count(step)
    last = twin.t + within_s
    while steps(twin).count(step) == count:
        assert twin.t < last, f"no {step} after {steps(twin)}"
        twin.run_for(1)


def running_pair():
    """Coupled at S2, and at speed on the way to S3."""
    twin, leader, follower = two_trains()
    must(twin, "train.couple", train=follower, leader=leader, platform="S2-U")
    wait_for(twin, "coupled")
    run_until(twin, lambda: seen(twin, follower).speed_mps > 20)
    return twin, leader, follower


def double_berth(twin):
    """The outer and the inner train of one that no duty needs yet."""
    return [twin.units[train].id for train in list(twin.supervision.stabling.double_berths())[-1]]


@cache
def long_track():
    """A long run for a pair, between its first two stations."""
    short = default_vehicles()[1:]
    return build_line(stations_at(0, 6, 7.5), vehicles=short, headway_s=900, pairs=True)
