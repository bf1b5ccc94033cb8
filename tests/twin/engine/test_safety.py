"""Each protection holds, and the monitor notices when it is disabled."""

import numpy as np
import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
    Recorder,
    events,
    index_of,
    run_until,
    seen,
    start,
    train_of,
)
from twin.commands import Blocker, EmergencyBrake, Refusal, ReleaseBrake
from twin.engine import Protection
from twin.line.graph import Lie


def violations(twin):
    return {event.params["violation"] for event in events(twin, "safety_violation")}


def chase(**options):
    """A ======= B ==[3]==>  ==[1]==> ==== C, with 3 as close behind 1 as moving block allows."""
    twin = start(OUT, FOLLOWER, **options)
    run_until(twin, "06:02:30")
    leader, follower = train_of(twin, "1").id, train_of(twin, "3").id
    return twin, leader, follower


def gap_m(twin, leader, follower):
    ahead, behind = seen(twin, leader), seen(twin, follower)
    assert ahead.track == behind.track
    return abs(ahead.offset_m - behind.offset_m) - twin.line.vehicles[0].length_m


@pytest.mark.parametrize("seed", range(4))
def test_a_follower_stops_safely_when_its_leader_stops_dead(seed):
    twin, leader, follower = chase(seed=seed)
    twin.apply(EmergencyBrake(leader))
    run_until(twin, "06:06:00")  # the follower closes up, and both then run flat out
    twin.apply(ReleaseBrake(leader))
    run_until(twin, lambda: seen(twin, follower).speed_mps > 15)
    assert seen(twin, follower).authority_m < 400  # it is running on the leader's rear

    twin.apply(EmergencyBrake(leader))
    run_until(twin, lambda: seen(twin, leader).brake)
    twin.atlas.world.bodies[index_of(twin, leader)]["speed_mps"] = 0.0  # as into a wall
    twin.run_for(120)

    assert seen(twin, follower).speed_mps == 0
    assert seen(twin, follower).brake is None  # the service brake was enough
    assert 10 < gap_m(twin, leader, follower) < 40
    assert violations(twin) == set()


def test_the_monitor_sees_a_collision_without_train_separation():
    twin, leader, _ = chase(disabled=[Protection.TRAIN_SEPARATION])
    twin.apply(EmergencyBrake(leader))
    run_until(twin, "06:07:00")

    assert "collision" in violations(twin)
    assert "safety_violation" in [alarm.code for alarm in twin.view().alarms]


def test_the_monitor_sees_overspeed_without_the_limits():
    twin = start(OUT, disabled=[Protection.SPEED_LIMITS])
    run_until(twin, "06:10")

    assert violations(twin) == {"overspeed"}


def approach_a_taken_platform(**options):
    """Supervision takes C for another train's, so the signal before it stays at danger."""
    twin = start(OUT, **options)
    run_until(twin, "06:02")
    twin.supervision.router.state.taken[twin.atlas.graph.place_section("C-U")] = index_of(
        twin, "T06"
    )
    run_until(twin, "06:08")
    return twin


def test_a_train_waits_at_a_signal_at_danger():
    twin = approach_a_taken_platform()

    assert train_of(twin, "1").waiting == Refusal(Blocker.PLACE_TAKEN, "C-U", train="T06")
    assert train_of(twin, "1").authority_m < 10
    assert violations(twin) == set()


def test_the_monitor_sees_a_signal_passed_at_danger_without_the_authority():
    twin = approach_a_taken_platform(disabled=[Protection.END_OF_AUTHORITY])

    assert "danger_point" in violations(twin)


def over_a_switch(**options):
    twin = start(OUT, **options)
    run_until(twin, "06:04:40")
    graph = twin.atlas.graph
    body = next(body for body in twin.atlas.world.bodies if body["awake"])
    run_until(twin, lambda: graph.legs_of(body["edge"]))
    lie = graph.legs_of(body["edge"])[0]
    return twin, Lie(lie.switch, 1 - lie.position), graph.segment(body["edge"]).section


def test_a_switch_under_a_train_refuses_to_move():
    twin, other_way, section = over_a_switch()

    assert twin.locks.move_switch(other_way) == Refusal(
        Blocker.SECTION_OCCUPIED, section, train="T01"
    )


def test_the_monitor_sees_a_switch_move_under_a_train_without_locking():
    twin, other_way, _ = over_a_switch(disabled=[Protection.SWITCH_LOCKING])

    assert twin.locks.move_switch(other_way) is None
    twin.run_for(3)
    assert "switch_under_train" in violations(twin)


@pytest.mark.parametrize(
    ("disabled", "found"), [([], set()), ([Protection.DOOR_INTERLOCK], {"door"})]
)
def test_doors_between_stations(disabled, found):
    twin = start(OUT, disabled=disabled)
    run_until(twin, "06:00:40")
    unit = twin.units[index_of(twin, train_of(twin, "1").id)]

    assert unit.open_doors(twin.line.platforms[0]) is bool(disabled)
    twin.run_for(1)
    assert violations(twin) == found


def runaway(twin, train):
    """ATO fails with full power on, so that only ATP is left."""
    belief = twin.atlas.world.onboard[index_of(twin, train)]
    while not belief["brake"]:
        belief["demand_mps2"] = 2.0
        twin.run_to(twin.tick + 1)
    twin.run_for(60)


@pytest.mark.parametrize("seed", range(3))
def test_atp_stops_a_runaway_train_short_of_the_train_ahead(seed):
    twin, leader, follower = chase(seed=seed)
    twin.apply(EmergencyBrake(leader))
    run_until(twin, "06:04:12")

    runaway(twin, follower)

    assert seen(twin, follower).brake == "authority"
    assert seen(twin, follower).speed_mps == 0
    assert violations(twin) == set()


def test_atp_keeps_a_runaway_train_below_the_limit():
    twin = start(OUT)
    run_until(twin, "06:02:11")
    train, recorder = train_of(twin, "1").id, Recorder(twin)

    runaway(twin, train)

    assert [e.params["cause"] for e in events(twin, "emergency_brake")] == ["overspeed"]
    assert 115 < 3.6 * np.max(recorder.of(train)["speed_mps"]) <= 120
    assert violations(twin) == set()
