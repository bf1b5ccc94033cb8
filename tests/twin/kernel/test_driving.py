import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.lines import changed, three_stations
from tests.support.twins import (
    OUT,
    Recorder,
    events,
    finishes,
    index_of,
    run_until,
    start,
    train_of,
    trip,
)
from twin.engine import Twin
from twin.line.check import check_line
from twin.line.model import Restriction
from twin.onboard.unit import DRIVER_AIM_M
from twin.plan.running import RunningTimes
from twin.timetable import Call, Trip


def ride(seconds, line=None, **options):
    """From B to C in the given time. Returns the twin, the arrival and the rows of the trace."""
    calls = Call("B", None, 21600), Call("C", 21600 + round(seconds))
    twin = start(Trip("1", calls), line=line, **options)
    run_until(twin, "06:00")
    train, recorder = train_of(twin, "1").id, Recorder(twin)
    run_until(twin, lambda: twin.observer.tally.completed)
    return twin, events(twin, "arrival", trip="1")[-1].params, recorder.of(train)


def least_s(line=None):
    return RunningTimes(line or three_stations()).between("B", "C")


@pytest.mark.parametrize("slack", [1.02, 1.05, 1.1, 1.3, 1.6, 2.0])
def test_the_running_time_is_within_two_percent_of_the_one_ordered(slack):
    ordered_s = round(least_s() * slack)

    assert ride(ordered_s)[1]["stopped_s"] - 21600 == pytest.approx(ordered_s, rel=0.02)


def test_a_late_train_takes_the_least_time_that_planning_assumes():
    assert ride(10)[1]["stopped_s"] - 21600 == pytest.approx(least_s(), rel=0.02)


def test_with_time_to_spare_a_train_powers_then_coasts_then_brakes():
    (hurried, _, _), (twin, _, rows) = ride(10), ride(least_s() * 1.2)

    acceleration = np.diff(rows["speed_mps"]) / 0.2
    coasting = np.flatnonzero((acceleration < -0.01) & (acceleration > -0.15))
    assert len(coasting) > 0.4 * len(rows)
    assert acceleration[: coasting[0]].max() > 0.9
    assert acceleration[coasting[0] :].max() < 0.05
    assert twin.view().indicators.energy_kwh < hurried.view().indicators.energy_kwh


def open_track(line):
    return next(s for s in line.segments if s.id.startswith("B~C-U") and s.length_m > 600)


def test_a_limit_is_met_by_the_front_and_kept_until_the_rear_is_clear():
    line = three_stations()
    track = open_track(line)
    line = changed(line, "segments", track.id, restrictions=(Restriction(400, 450, 40),))
    twin, _, rows = ride(10, line)

    there = rows[rows["edge"] == twin.atlas.graph.edge(track.id, "forward")]
    inside = there[(there["along_m"] >= 400) & (there["tail_along_m"] <= 450)]
    inside = inside[inside["edge"] == inside["tail_edge"]]
    assert 30 < 3.6 * inside["speed_mps"].min() <= 3.6 * inside["speed_mps"].max() < 40
    assert 3.6 * there["speed_mps"].max() > 55
    assert events(twin, "emergency_brake") == []


def sloping(gradient):
    """The same line, with a hill or a hollow of this steepness on the way from B to C."""
    line = three_stations()
    track = open_track(line)
    share = np.linspace(0, 1, 200)
    old = np.array(track.points)
    along = np.concatenate(([0], np.cumsum(np.linalg.norm(np.diff(old, axis=0), axis=1))))
    points = np.column_stack([np.interp(share * along[-1], along, old[:, i]) for i in range(3)])
    points[:, 2] += gradient * track.length_m / np.pi * np.sin(np.pi * share) ** 2
    return changed(line, "segments", track.id, points=tuple(map(tuple, points.tolist())))


def vehicle_with(**fields):
    line = three_stations()
    return replace(line, vehicles=(replace(line.vehicles[0], **fields), *line.vehicles[1:]))


@pytest.mark.parametrize(
    "line",
    [
        sloping(0.065),
        sloping(-0.065),
        vehicle_with(brake_delay_s=1.0, brake_build_up_s=1.5),
        vehicle_with(brake_delay_s=0.0, brake_build_up_s=0.2),
        vehicle_with(service_brake_mps2=0.6, emergency_brake_mps2=0.8),
        vehicle_with(brake_noise=0.04, odometry_noise=0.006),
    ],
    ids=["hill", "hollow", "slow brake", "quick brake", "weak brake", "noisy"],
)
def test_the_ride_is_smooth_and_the_stop_precise(line):
    twin, arrival, rows = ride(10, line)

    assert np.abs(np.diff(rows["speed_mps"], 2)).max() / 0.2**2 <= 0.75
    assert abs(arrival["stop_error_m"]) <= 0.3
    assert events(twin, "emergency_brake") == events(twin, "safety_violation") == []


def test_the_train_knows_its_position_only_roughly_but_within_its_bound():
    twin = start(OUT)
    run_until(twin, "06:00")
    index = index_of(twin, train_of(twin, "1").id)
    body, belief = twin.atlas.world.bodies[index], twin.atlas.world.onboard[index]
    path, errors_m, bounds_m = twin.interlocking.paths[index], [], []
    for _ in range(1000):
        twin.run_for(0.2)
        true_m = path.starts_m[path.edges.index(body["edge"])] + body["along_m"]
        errors_m.append(abs(belief["front_m"] - true_m))
        bounds_m.append(belief["uncertainty_m"])

    assert np.all(np.array(errors_m) <= bounds_m)
    assert max(errors_m) > 0.1
    assert max(bounds_m) > 3
    assert np.diff(bounds_m).min() < -3  # a balise


def test_a_train_that_is_pushed_past_its_mark_jogs_back():
    twin = start(trip("1", "A 06:00, B 06:02:10, C 06:04:20"))
    run_until(twin, "06:00:30")
    train = train_of(twin, "1")
    body = twin.atlas.world.bodies[index_of(twin, train.id)]
    run_until(twin, lambda: body["speed_mps"] < 1)
    body["speed_mps"] += 1.5  # a push in the last metres
    run_until(twin, lambda: train_of(twin, "1").doors == "open")

    assert events(twin, "arrival", station="B")[0].params["stop_error_m"] > 0.5
    assert [jog.params["number"] for jog in events(twin, "jog")] == [1]
    finishes(twin)


def test_with_the_fewest_balises_and_no_overlap_a_train_still_reaches_its_mark():
    line = replace(three_stations(), overlap_m=0.0)
    platform = next(platform for platform in line.platforms if platform.id == "C-U")
    kept = [b for b in line.balises if b.segment != "C-U" or b.offset_m > platform.to_m - 4]
    twin, arrival, _ = ride(10, replace(line, balises=tuple(kept)))

    assert abs(arrival["stop_error_m"]) <= 0.5
    assert events(twin, "emergency_brake") == []


@pytest.mark.parametrize("gradient", [0.065, -0.065])
def test_ato_stops_for_a_danger_point_anywhere_on_a_slope_without_tripping_atp(gradient):
    twin = start(Trip("1", (Call("B", None, 21600), Call("C", 21610))), line=sloping(gradient))
    run_until(twin, "06:00:02")
    train = train_of(twin, "1").id
    twin.interlocking.lock_routes(index_of(twin, train), 2)
    saved = twin.checkpoint()
    for ahead_m in range(250, 1100, 25):
        twin = Twin.restore(twin.line, saved)
        tracked = twin.atlas.world.tracked[index_of(twin, train)]
        tracked["signal_m"] = tracked["locked_m"] = tracked["front_m"] + ahead_m
        tracked["trigger_m"] = np.inf
        twin.run_for(120)

        assert (train_of(twin, "1").speed_mps, train_of(twin, "1").brake) == (0, None), ahead_m
        assert train_of(twin, "1").authority_m < 50  # and it did close up


@pytest.mark.parametrize("aim_m", [0.0, -DRIVER_AIM_M])
def test_a_train_left_any_distance_short_of_its_mark_moves_up_or_opens_its_doors(aim_m):
    twin = start(OUT)
    run_until(twin, "06:01")
    index = index_of(twin, train_of(twin, "1").id)
    run_until(twin, lambda: twin.atlas.world.bodies[index]["speed_mps"] == 0)
    saved = twin.checkpoint()
    for short_m in np.arange(0.2, 0.7, 0.02):
        twin = Twin.restore(twin.line, saved)
        belief = twin.atlas.world.onboard[index]
        belief["stop_m"] = belief["due_m"] = belief["front_m"] + short_m
        belief["aim_m"] = aim_m  # of a driver who has since handed over
        twin.run_for(15)

        assert train_of(twin, "1").doors != "closed", short_m


def test_the_lowest_limit_that_the_check_allows_can_be_driven():
    track = open_track(three_stations())
    lines = [
        changed(three_stations(), "segments", track.id, restrictions=(Restriction(400, 420, kmh),))
        for kmh in (7, 8)
    ]

    assert "use 8 or more" in str(check_line(lines[0])[0])
    assert check_line(lines[1]) == []
    assert events(ride(10, lines[1])[0], "emergency_brake") == []
