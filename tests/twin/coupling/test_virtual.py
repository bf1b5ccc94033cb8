"""Virtual coupling by the dispatcher's order (SMTC 10.2.8, 10.5.5 to 10.9, 10.15.7)."""

import pytest

from tests.support.pairs import (
    FIRST,
    JOINING,
    PARTING,
    double_berth,
    pair_line,
    running_pair,
    steps,
    two_trains,
    wait_for,
)
from tests.support.twins import (
    FOLLOWER,
    OUT,
    alarms,
    events,
    finishes,
    give,
    must,
    platform,
    run_until,
    seen,
    start,
    train_of,
)
from twin.engine import Twin


def brakes(twin):
    return [(e.params["train"], e.params["cause"]) for e in events(twin, "emergency_brake")]


def test_a_pair_couples_at_a_platform_and_stops_at_the_next_as_one():
    twin, leader, follower = running_pair()
    assert steps(twin) == JOINING
    run_until(twin, lambda: seen(twin, follower).doors == "open")

    both = seen(twin, leader), seen(twin, follower)
    assert [(train.platform, train.doors) for train in both] == [("S3-U", "open")] * 2
    assert [train.coupling.role for train in both] == ["leader", "follower"]
    assert both[0].coupling.gap_m == pytest.approx(15, abs=0.4)
    finishes(twin)
    assert max(abs(e.params["stop_error_m"]) for e in events(twin, "arrival")) <= 0.3
    assert (steps(twin), brakes(twin)) == (JOINING + PARTING, [])
    assert twin.summary()["max_jerk_mps3"] <= 0.75


def test_the_follower_runs_nearer_than_moving_block_would_let_it():
    twin, _, follower = running_pair()
    train = seen(twin, follower)
    curves = train.coupling

    assert curves.absolute_mps < train.speed_mps < curves.relative_mps
    assert curves.gap_m < curves.stopping_m < curves.gap_m + curves.leader_stopping_m
    assert train.authority_m > curves.gap_m


def test_a_pair_couples_and_parts_on_the_move():
    twin, leader, follower = two_trains("06:04:05")
    must(twin, "train.couple", train=follower, leader=leader)
    wait_for(twin, "coupled")
    assert steps(twin) == JOINING

    run_until(
        twin, lambda: seen(twin, leader).next_stop == "S4" and seen(twin, follower).speed_mps > 15
    )
    must(twin, "train.uncouple", train=leader)
    wait_for(twin, "parted")
    assert min(seen(twin, train).speed_mps for train in (leader, follower)) > 3
    finishes(twin)
    assert (steps(twin), brakes(twin)) == (JOINING + PARTING, [])


def test_a_pair_parts_at_a_platform_only_with_its_doors_open():
    twin, leader, follower = running_pair()
    must(twin, "train.uncouple", train=follower, place="S3-U")
    wait_for(twin, "may_part")

    assert [seen(twin, train).doors for train in (leader, follower)] == ["open", "open"]
    finishes(twin)
    assert (steps(twin), brakes(twin)) == (JOINING + PARTING, [])


def test_a_pair_coupled_in_the_depot_works_a_trip_and_comes_home():
    twin = start(FIRST, line=pair_line())
    run_until(twin, "05:40")
    leader, follower = double_berth(twin)
    assert give(twin, "train.couple", train=follower, leader=leader) == "train_asleep"
    for train in leader, follower:
        must(twin, "train.wake", train=train)
    run_until(twin, "05:50")
    assert give(twin, "train.couple", train=leader, leader=follower) == "not_behind"
    must(twin, "train.couple", train=follower, leader=leader)
    wait_for(twin, "coupled", 20)
    assert give(twin, "train.sleep", train=leader) == "coupled"

    must(twin, "train.trip", train=leader, trip="1")
    run_until(twin, "06:05")
    assert [seen(twin, train).trip for train in (leader, follower)] == ["1", "1"]
    assert seen(twin, follower).coupling.gap_m < 400
    finishes(twin)
    assert (steps(twin), brakes(twin)) == (JOINING + PARTING, [])


def test_two_trains_that_have_come_home_turn_to_couple_and_part_before_they_sleep():
    twin, *trains = two_trains()
    run_until(twin, lambda: all(seen(twin, t).work_state == "cleaning" for t in trains))
    outer, inner = sorted(trains, key=lambda train: seen(twin, train).berth)
    must(twin, "train.couple", train=inner, leader=outer)
    wait_for(twin, "coupled", 20)
    assert seen(twin, inner).coupling.gap_m < 150

    finishes(twin)
    parted = events(twin, "coupling", step="parted")[0]
    assert steps(twin) == JOINING + PARTING
    assert all(event.t > parted.t for event in events(twin, "train_asleep", train=inner))


def test_a_hold_keeps_both_units_and_an_isolated_door_only_the_one_opposite():
    twin, leader, follower = running_pair()
    must(twin, "platform.hold", platform="S3-U")
    must(twin, "platform.isolate_door", platform="S3-U", door=2)
    twin.run_for(400)

    assert [len(seen(twin, train).shut_doors) for train in (leader, follower)] == [0, 1]
    assert platform(twin, "S3-U").shut_doors == [2]
    must(twin, "platform.release", platform="S3-U")
    finishes(twin)
    first, second = events(twin, "departure", station="S3")[:2]
    assert second.t - first.t < 1


@pytest.mark.parametrize(
    ("unit", "fault", "cause"),
    [
        (0, {"kind": "fault.train", "part": "train_link"}, "link"),
        (1, {"kind": "radio.train_failure"}, "link"),
        (0, {"kind": "fault.train", "part": "ato"}, "fault"),
        (0, {"kind": "train.emergency_brake"}, "brake"),
        (1, {"kind": "train.emergency_brake"}, "brake"),
    ],
)
def test_a_trouble_in_either_unit_parts_the_pair_on_the_safe_side(unit, fault, cause):
    twin, *trains = running_pair()
    must(twin, **fault, train=trains[unit])
    wait_for(twin, "broken", 10)

    raised = events(twin, "alarm_raised", code="coupling_broken")
    assert [(e.params["subject"], e.params["cause"]) for e in raised] == [
        (t, cause) for t in trains
    ]
    assert seen(twin, trains[1]).brake
    twin.run_for(60)
    must(twin, "fault.clear")
    for fault in twin.faults.state.active[:]:
        must(twin, "radio.restore", fault=fault.id)
    twin.run_for(10)
    for train in trains:
        give(twin, "train.release_brake", train=train)
    finishes(twin)
    plans = {e.params["train"]: e.params["trip"] for e in events(twin, "plan_assigned")}
    assert plans == dict(zip(trains, "13", strict=True))
    assert alarms(twin) == []


def test_with_a_fire_the_pair_runs_on_to_the_platform_and_parts_there():
    twin, leader, follower = running_pair()
    must(twin, "incident.train", train=follower, what="fire", car=1)
    wait_for(twin, "parted")

    assert ("coupling_broken", leader) in alarms(twin)
    assert (seen(twin, follower).platform, seen(twin, follower).doors) == ("S3-U", "open")
    assert brakes(twin) == []


def test_without_a_link_the_handshake_times_out_and_both_run_on_alone():
    twin, leader, follower = two_trains("06:04:05")
    must(twin, "fault.train", train=leader, part="train_link")
    must(twin, "train.couple", train=follower, leader=leader)
    twin.run_for(20)

    assert steps(twin) == ["ordered", "checked", "parted"]
    assert ("coupling_failed", follower) in alarms(twin)
    finishes(twin)
    assert brakes(twin) == []


def test_a_leader_does_not_wait_for_ever_for_its_follower():
    twin, leader, follower = two_trains("06:01:10")
    must(twin, "platform.hold", platform="S1-U")
    must(twin, "train.couple", train=follower, leader=leader, platform="S2-U")
    run_until(twin, "06:06")

    assert steps(twin) == [*JOINING[:3], *PARTING]
    assert events(twin, "departure", station="S2", train=leader)
    must(twin, "platform.release", platform="S1-U")
    finishes(twin)


@pytest.mark.parametrize("step", JOINING)
def test_a_coupling_can_be_called_off_at_any_step(step):
    twin, leader, follower = two_trains()
    must(twin, "train.couple", train=follower, leader=leader, platform="S2-U")
    run_until(twin, lambda: step in steps(twin))
    must(twin, "train.uncouple", train=leader)

    finishes(twin)
    assert (steps(twin)[-1], brakes(twin)) == ("parted", [])


def test_what_cannot_couple_is_refused_with_the_reason():
    twin, leader, follower = two_trains()
    assert give(twin, "train.couple", train=leader, leader=follower) == "not_behind"
    assert give(twin, "train.couple", train=leader, leader="T99") == "unknown_train"
    assert (
        give(twin, "train.couple", train=follower, leader=leader, platform="S2-D") == "not_on_trip"
    )
    assert give(twin, "train.uncouple", train=leader) == "not_coupled"
    must(twin, "train.couple", train=follower, leader=leader)
    assert give(twin, "train.couple", train=follower, leader=leader) == "coupled"

    twin = start(OUT, FOLLOWER)
    run_until(twin, "06:02:20")
    leader, follower = (train_of(twin, name).id for name in "13")
    assert give(twin, "train.couple", train=follower, leader=leader) == "too_long"


def test_a_restored_pair_runs_on_exactly():
    twin, *_ = running_pair()
    copy = Twin.restore(twin.line, twin.checkpoint())
    for each in twin, copy:
        each.run_for(400)

    assert copy.checkpoint() == twin.checkpoint()


def test_a_pair_that_is_sent_home_on_its_way_out_of_the_depot_goes_round():
    twin = start(FIRST, line=pair_line())
    run_until(twin, "05:40")
    leader, follower = double_berth(twin)
    for train in leader, follower:
        must(twin, "train.wake", train=train)
    run_until(twin, "05:42")
    must(twin, "train.couple", train=follower, leader=leader)
    wait_for(twin, "coupled")
    must(twin, "train.destination", train=follower, place="S2-U")
    run_until(twin, lambda: seen(twin, follower).track == "DEPOT-out")
    must(twin, "train.destination", train=leader)

    finishes(twin)
