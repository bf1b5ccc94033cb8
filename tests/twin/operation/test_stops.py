"""A --- B --- C. Trip 1 is on its way to B, or stands there."""

import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
    Recorder,
    alarms,
    events,
    finishes,
    give,
    must,
    platform,
    run_until,
    seen,
    start,
)


def on_the_way(*trips):
    twin = start(OUT, *trips)
    run_until(twin, "06:00:30")
    return twin


def at_b(*trips):
    twin = on_the_way(*trips)
    run_until(twin, lambda: seen(twin, "T01").doors == "open")
    return twin


def waits(twin):
    train = seen(twin, "T01")
    return train.waiting and train.waiting.blocker, train.doors


@pytest.mark.parametrize(("error_m", "jogs"), [(-20, 0), (-4.5, 1), (-0.7, 1), (0.7, 1), (4.5, 1)])
def test_a_train_off_its_mark_moves_there_before_its_doors_open(error_m, jogs):
    twin = on_the_way()
    recorder = Recorder(twin)
    must(twin, "fault.stopping", train="T01", error_m=error_m)
    run_until(twin, lambda: seen(twin, "T01").doors == "open")

    alarm = events(twin, "alarm_raised", code="stop_off_mark")[0]
    assert alarm.params["error_m"] == pytest.approx(error_m, abs=0.3)
    assert len(events(twin, "jog")) == jogs
    assert abs(seen(twin, "T01").stop_m) < 0.2
    assert recorder.of("T01")["speed_mps"].min() * 3.6 > -5
    finishes(twin)
    assert twin.summary()["max_jerk_mps3"] <= 0.75


@pytest.mark.parametrize(
    ("fault", "cause", "jogs"),
    [({"error_m": 7}, "overshoot", 0), ({"error_m": 2, "failed_jogs": 3}, "jog_failed", 3)],
)
def test_a_train_that_cannot_reach_its_mark_is_braked_and_runs_on_by_order(fault, cause, jogs):
    twin = on_the_way()
    must(twin, "fault.stopping", train="T01", **fault)
    run_until(twin, "06:05")
    assert (seen(twin, "T01").brake, seen(twin, "T01").doors) == (cause, "closed")
    assert len(events(twin, "jog")) == jogs

    must(twin, "train.release_brake", train="T01")
    finishes(twin)
    assert events(twin, "trip_completed")[0].params["missed_stop"]


def test_the_track_that_a_train_may_jog_back_over_stays_its_own():
    twin = on_the_way()
    must(twin, "fault.stopping", train="T01", error_m=4.5)
    tracked, rears_m = twin.register.tracked[0], []
    run_until(twin, lambda: events(twin, "jog"))
    run_until(twin, lambda: rears_m.append(tracked.rear_m) or seen(twin, "T01").platform)

    assert max(rears_m) - rears_m[-1] < 0.3


def test_the_gap_detector_keeps_a_train_until_it_is_bypassed():
    twin = at_b()
    run_until(twin, lambda: seen(twin, "T01").doors == "closing")
    must(twin, "fault.platform", platform="B-U", part="gap")
    twin.run_for(60)
    assert (waits(twin)[0], platform(twin, "B-U").proved) == ("gap_obstructed", False)

    must(twin, "platform.bypass", platform="B-U", what="gap")
    finishes(twin)


def test_isolated_doors_stay_shut_on_both_sides():
    # Cab 1 leads, so the train's door 1 is opposite the platform's last.
    twin = on_the_way()
    assert (seen(twin, "T01").cab, twin.atlas.graph.places["B-U"].side) == (1, "right")
    last = twin.atlas.sectors.platform_doors(twin.atlas.graph.places["B-U"])
    must(twin, "train.isolate_door", train="T01", side="right", door=2)
    must(twin, "train.isolate_door", train="T01", side="left", door=3)
    must(twin, "platform.isolate_door", platform="B-U", door=last)
    run_until(twin, lambda: seen(twin, "T01").doors == "open")

    assert seen(twin, "T01").shut_doors == [1, 2]
    assert platform(twin, "B-U").shut_doors == [last - 1, last]
    assert give(twin, "train.isolate_door", train="T01", side="left", door=40) == "unknown_door"


def test_doors_obey_their_buttons_whatever_holds_the_train():
    twin = at_b()
    must(twin, "platform.hold", platform="B-U")
    must(twin, "platform.doors", platform="B-U", open=False)
    twin.run_for(10)
    assert waits(twin) == ("platform_held", "closed")

    must(twin, "train.doors", train="T01", open=True)
    must(twin, "platform.release", platform="B-U")
    twin.run_for(60)
    assert waits(twin) == ("doors_held", "open")
    must(twin, "train.doors", train="T01", open=False)
    finishes(twin)


def test_doors_that_do_not_close_in_time_hold_the_platform():
    twin = at_b()
    must(twin, "fault.platform", platform="B-U", part="door_drive", seconds=90)
    twin.run_for(120)
    assert (waits(twin), platform(twin, "B-U").hold) == (("platform_held", "open"), "doors")
    assert seen(twin, "T01").notice == "held"

    must(twin, "platform.release", platform="B-U")
    finishes(twin)
    assert alarms(twin) == []


def test_an_ordered_clearing_waits_for_its_confirmation():
    twin = on_the_way()
    must(twin, "train.clear", train="T01")
    run_until(twin, "06:05")
    assert waits(twin) == ("clearing", "open")

    must(twin, "platform.confirm_clear", platform="B-U")
    run_until(twin, lambda: seen(twin, "T01").speed_mps)
    assert seen(twin, "T01").load == 0


@pytest.mark.parametrize("held_s", [0, 200])
def test_a_display_counts_down_to_the_train_as_it_really_runs(held_s):
    twin = at_b(FOLLOWER)
    must(twin, "platform.hold", platform="B-U")
    twin.run_for(held_s)
    must(twin, "platform.release", platform="B-U")
    run_until(twin, lambda: seen(twin, "T01").speed_mps > 5)
    first, second = platform(twin, "C-U").next
    finishes(twin)

    assert (first.trip, second.trip, first.destination) == ("1", "3", "C")
    assert first.arrives_t == pytest.approx(events(twin, "arrival", station="C")[0].t, abs=15)
