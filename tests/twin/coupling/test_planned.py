"""Couplings that the timetable plans (WP 5.9.1)."""

import pytest
from msgspec.structs import replace

from tests.support.pairs import FIRST, JOINING, PARTING, pair_line, steps
from tests.support.twins import (
    Recorder,
    alarms,
    demo,
    events,
    finishes,
    give,
    must,
    run_until,
    seen,
    start,
    train_of,
    trip,
)
from twin.engine import Twin
from twin.timetable import Coupling, Timetable

MECHANICAL = ["ordered", "checked", "closing", "self_test", "coupled"]

HOME = trip("1", "S4 06:10, S3 06:12:30, S2 06:16:30, S1 06:19")
SLOW = trip("1", "S1 06:00, S2 06:02:30, S3 06:07:30, S4 06:10")
CATCHING_UP = trip("3", "S1 06:01:20, S2 06:03:30, S3 06:07:30, S4 06:11")


def follower(like=FIRST, **plan):
    return replace(like, id="3", coupling=Coupling("virtual", "1", **plan))


def where(twin, step):
    """The first unit's berth, platform or speed at a step of the handshake."""
    run_until(twin, lambda: step in steps(twin), within_s=4 * 3600)
    train = seen(twin, events(twin, "coupling")[0].params["leader"])
    return "moving" if train.speed_mps > 5 else train.platform or train.berth[:5]


@pytest.mark.parametrize(
    ("first", "second", "joins", "parts"),
    [
        (FIRST, follower(join="S1", part="S4", joins="depot"), "DEPOT", "S4-U"),
        (HOME, follower(HOME, join="S4", part="S1", parts="depot"), "S4-D", "DEPOT"),
        (FIRST, follower(join="S1", part="S3"), "S1-U", "S3-U"),
        (
            SLOW,
            follower(CATCHING_UP, join="S2", part="S3", joins="moving", parts="moving"),
            "moving",
            "moving",
        ),
    ],
    ids=["from the depot", "to the depot", "at platforms", "on the move"],
)
def test_a_pair_couples_and_parts_where_the_plan_says(first, second, joins, parts):
    twin = start(first, second, line=pair_line())
    run_until(twin, "05:50")

    assert (where(twin, "ready"), where(twin, "part_ready")) == (joins, parts)
    finishes(twin)
    day = twin.view().indicators
    assert (steps(twin), day.punctuality, day.emergency_brakes) == (JOINING + PARTING, 1, 0)


def test_a_follower_whose_leader_is_cancelled_runs_alone():
    twin = start(FIRST, follower(join="S1", part="S3"), line=pair_line())
    run_until(twin, "05:40")
    must(twin, "trip.cancel", trip="1")

    finishes(twin)
    assert (steps(twin), alarms(twin)) == ([], [])
    lone = {"id": "5", "calls": [], "coupling": {"how": "virtual", "leader": "9"}}
    assert give(twin, "trip.add", trip=lone) == "unknown_trip"


def test_a_mechanical_trip_is_formed_in_the_depot_and_parted_there():
    twin = start(replace(FIRST, coupling=Coupling("mechanical")), line=pair_line())
    run_until(twin, "06:01")

    assert [train.coupling.how for train in twin.view().trains if train.trip] == ["mechanical"] * 2
    finishes(twin)
    assert steps(twin) == [*MECHANICAL, "part_ordered", "part_ready", "parted"]
    assert (twin.view().indicators.punctuality, events(twin, "alarm_raised")) == (1, [])
    assert {train.mode for train in twin.view().trains} == {"SLEEP"}


def test_on_the_demo_a_pair_parts_at_speed_and_the_junction_s_switch_throws_between_them():
    line, timetable = demo()
    second = next(one for one in timetable.trips if one.id == "V001")
    both = tuple(one for one in timetable.trips if one.id in (second.id, second.coupling.leader))
    twin = Twin.start(line, Timetable(both), daily=False)
    twin.run_to(twin.tick_at(second.calls[6].departure_s + 10))
    leader, train = (train_of(twin, name).id for name in (second.coupling.leader, second.id))
    recorder = Recorder(twin)
    run_until(twin, lambda: "parted" in steps(twin))
    assert min(seen(twin, unit).speed_mps for unit in (leader, train)) > 10
    run_until(twin, lambda: events(twin, "arrival", station="XC"))

    left = [events(twin, "departure", station="SX", train=unit)[0] for unit in (leader, train)]
    thrown = events(twin, "switch_moved", switch="SX-W1", position="normal")[-1]
    assert left[0].t < thrown.t <= left[1].t - 15
    assert left[1].t == pytest.approx(left[1].params["planned_s"], abs=1)
    moving = recorder.of(train)["speed_mps"] > 0
    assert (moving[:-1] & ~moving[1:]).sum() == 2  # at SX and at XC, and nowhere for the switch
