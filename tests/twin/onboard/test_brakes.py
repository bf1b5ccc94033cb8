"""Each cause of emergency braking, and its own release. T01 is on its way from B to C."""

import itertools

import numpy as np
import pytest

from tests.support.lines import changed, three_stations
from tests.support.twins import OUT, alarms, events, finishes, give, must, run_until, seen, start


def train(twin):
    return seen(twin, "T01")


def failing(*parts, at="06:02:40", line=None):
    twin = start(OUT, line=line)
    run_until(twin, at)
    for part in parts:
        must(twin, "fault.train", train="T01", part=part)
    return twin


def standing_braked(twin):
    run_until(twin, lambda: train(twin).brake, within_s=120)
    twin.run_for(40)
    assert train(twin).speed_mps == 0
    return train(twin)


@pytest.mark.parametrize(
    "parts",
    [
        ["A1"],
        ["A1", "A2"],
        ["B2"],
        ["radar_1"],
        ["radar_1", "inductive_1"],
        ["reader_2"],
        ["display"],
    ],
    ids="+".join,
)
def test_a_failed_spare_part_only_raises_an_alarm(parts):
    twin = failing(*parts)
    run_until(twin, "06:04:30")

    assert alarms(twin) == [("train_degraded", "T01")]
    assert train(twin).failed == sorted(parts)
    assert abs(events(twin, "arrival", trip="1")[-1].params["stop_error_m"]) < 0.3
    assert events(twin, "emergency_brake") == []


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        *((list(pair), "atp_failure") for pair in itertools.product(("A1", "A2"), ("B1", "B2"))),
        (["ato"], "ato_failure"),
        (["vehicle_network"], "vehicle_network"),
        (["integrity"], "integrity"),
    ],
)
def test_a_grave_failure_needs_its_repair_and_then_the_order(parts, cause):
    twin = failing(*parts)
    braked = standing_braked(twin)
    assert (braked.brake, braked.release) == (cause, "repair")
    fault, brake = twin.view().alarms
    assert (fault.code, brake.code, brake.root) == ("train_fault", "emergency_brake", fault.id)
    assert give(twin, "train.release_brake", train="T01") == "train_fault"

    must(twin, "fault.clear")
    twin.run_for(20)
    assert train(twin).brake == cause
    must(twin, "train.release_brake", train="T01")
    finishes(twin)


@pytest.mark.parametrize(
    ("parts", "mode"), [(["ato"], "CM"), (["vehicle_network"], "CAM"), (["A1", "B1"], "EUM")]
)
def test_a_mode_that_does_without_the_part_releases_the_brake(parts, mode):
    twin = failing(*parts)
    standing_braked(twin)

    must(twin, "train.mode", train="T01", mode=mode)
    run_until(twin, lambda: train(twin).platform == "C-U")

    assert events(twin, "safety_violation") == []


def test_one_sensor_alone_is_not_believed():
    twin = failing("radar_1", "inductive_1", "radar_2")

    assert standing_braked(twin).brake == "speed_unknown"
    assert not train(twin).located


def test_a_train_that_lost_its_position_finds_it_again_in_rrm():
    twin = failing("reader_1", "reader_2")
    braked = standing_braked(twin)
    assert (braked.brake, braked.reporting) == ("position_lost", False)
    assert [(zone.cause, zone.subject) for zone in twin.view().zones] == [("silent_train", "T01")]
    must(twin, "fault.clear")
    assert give(twin, "train.release_brake", train="T01") == "needs_mode_change"

    must(twin, "train.mode", train="T01", mode="RRM")
    run_until(twin, lambda: train(twin).mode == "FAM")

    assert (train(twin).located, twin.view().zones) == (True, [])
    finishes(twin)


def stopped_on_the_way(part, line=None):
    twin = failing(part, at="06:02:12", line=line)
    must(twin, "signal.close", signal="B~C-U1-F")
    run_until(twin, lambda: train(twin).speed_mps > 5)
    run_until(twin, lambda: train(twin).speed_mps <= 0)
    return twin, train(twin).offset_m


def over_a_hill(height_m):
    """Its top is at the signal between B and C."""
    line = three_stations()
    for name, rise_m in (("B~C-U1", (0, height_m)), ("B~C-U2", (height_m, 0))):
        points = np.array(next(segment for segment in line.segments if segment.id == name).points)
        along_m = np.cumsum([0, *np.linalg.norm(np.diff(points, axis=0), axis=1)])
        points[:, 2] += np.interp(along_m, (0, along_m[-1]), rise_m)
        line = changed(line, "segments", name, points=tuple(map(tuple, points.tolist())))
    return line


def test_a_train_that_rolls_back_is_braked_within_a_metre():
    twin, stopped_m = stopped_on_the_way("holding_brake", over_a_hill(15))

    braked = standing_braked(twin)

    assert (braked.brake, braked.failed) == ("rollback", ["holding_brake"])
    assert 0.1 < stopped_m - braked.offset_m < 1


def test_a_train_that_pulls_by_itself_is_braked_short_of_its_signal():
    twin, stopped_m = stopped_on_the_way("traction")

    braked = standing_braked(twin)

    assert braked.brake == "unexpected_movement"
    assert 0.1 < braked.offset_m - stopped_m < 1.5
    assert give(twin, "train.release_brake", train="T01") == "train_fault"
    must(twin, "fault.clear")
    must(twin, "signal.reopen", signal="B~C-U1-F")
    must(twin, "train.release_brake", train="T01")
    finishes(twin)


def push_over_the_limit(twin):
    run_until(twin, lambda: train(twin).speed_mps > 8)
    twin.atlas.world.bodies[0]["speed_mps"] = train(twin).permitted_mps + 0.3
    twin.run_for(1)


def test_an_overspeed_brake_releases_itself_once_but_not_twice():
    twin = failing(at="06:02:20")
    push_over_the_limit(twin)
    assert (train(twin).brake, train(twin).release) == ("overspeed", "standstill")
    run_until(twin, lambda: not train(twin).brake)
    assert train(twin).speed_mps == 0

    push_over_the_limit(twin)

    assert standing_braked(twin).brake == "repeated_overspeed"
    assert give(twin, "train.release_brake", train="T01") == "needs_mode_change"
    must(twin, "train.mode", train="T01", mode="CM")
    assert train(twin).brake is None


def test_the_dispatchers_brake_outlasts_a_change_of_mode():
    twin = failing()
    must(twin, "train.emergency_brake", train="T01")
    twin.run_for(0.2)
    assert train(twin).brake == "dispatcher"
    standing_braked(twin)

    must(twin, "train.mode", train="T01", mode="CM")

    assert (train(twin).mode, train(twin).brake) == ("CM", "dispatcher")


def test_a_train_that_changes_ends_on_a_slope_stands_still():
    twin, _ = stopped_on_the_way("display", over_a_hill(40))

    must(twin, "section.block", section="B~C-U2")
    must(twin, "train.destination", train="T01", place="B-U")
    run_until(twin, lambda: train(twin).track == "B-U")

    assert events(twin, "emergency_brake") == []
