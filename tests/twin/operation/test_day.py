"""depot = A --- B --- C, from the morning's power-up to the last train's sleep."""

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
    run_until,
    seen,
    start,
    train_of,
)


def params(twin, kind, name, **wanted):
    return [event.params[name] for event in events(twin, kind, **wanted)]


def test_power_comes_up_section_by_section_before_the_first_train_wakes():
    twin = start(OUT)
    supplies = twin.view().dead_supplies
    run_until(twin, lambda: events(twin, "power_prompt"), within_s=3 * 3600)
    assert {camera.cause for camera in twin.view().cameras} == {"power_up"}
    assert twin.view().dead_supplies == supplies == ["PS-1", "PS-2", "PS-3", "PS-4"]

    run_until(twin, "06:00")
    assert params(twin, "power_switched", "supply", live=True) == supplies
    prompt, wake = events(twin, "power_prompt")[0], events(twin, "wake_started")[0]
    left = events(twin, "work_state", state="depot_run")[0]
    assert wake.t - prompt.t == pytest.approx(1800, abs=120)
    assert 1800 <= left.t - wake.t <= 1880


def test_without_power_a_train_does_not_get_past_its_self_test():
    twin = start(OUT)
    must(twin, "power.morning", automatic=False)
    run_until(twin, "05:45")
    assert ("power_up_due", twin.line.id) in alarms(twin)
    assert (seen(twin, "T01").wake_stage, seen(twin, "T01").waiting.blocker) == (
        "self_test",
        "no_power",
    )

    must(twin, "power.switch", on=True)
    finishes(twin)


def test_the_dynamic_test_moves_the_train_forward_and_back():
    twin = start(OUT)
    recorder = Recorder(twin)
    must(twin, "train.wake", train="T01")
    run_until(twin, lambda: seen(twin, "T01").work_state == "standby")

    moved_m = recorder.of("T01")["along_m"] - recorder.of("T01")["along_m"][0]
    assert 0.3 < moved_m.max() <= 1.0
    assert abs(moved_m[-1]) < 0.15
    assert params(twin, "wake_test", "test", passed=True) == [
        "self_test",
        "static_test",
        "dynamic_test",
    ]


@pytest.mark.parametrize(
    ("part", "test"),
    [("perception", "self_test"), ("brake_system", "static_test"), ("inverter", "dynamic_test")],
)
def test_a_spare_runs_the_trip_of_a_train_that_fails_to_wake(part, test):
    twin = start(OUT)
    must(twin, "fault.train", train="T01", part=part)
    assert alarms(twin) == []
    finishes(twin)

    assert params(twin, "wake_test", "test", passed=False) == [test]
    spare = events(twin, "spare_assigned", instead_of="T01")[0].params["train"]
    assert params(twin, "trip_completed", "train") == [spare]
    assert twin.view().indicators.punctuality == 1


def test_a_train_that_fails_as_it_is_about_to_leave_hands_its_duty_on():
    twin = start(OUT)
    must(twin, "fault.train", train="T03", part="perception")
    run_until(twin, "05:52")
    must(twin, "train.trip", train="T03", trip="1")
    finishes(twin)

    assert params(twin, "wake_ended", "train", passed=False) == ["T03"]


def test_working_states_follow_the_day():
    twin = start(OUT)
    run_until(twin, "06:01")
    assert (train_of(twin, "1").lights, train_of(twin, "1").air_conditioning) == (True, True)
    finishes(twin)

    assert params(twin, "work_state", "state") == [
        *("standby", "depot_run", "service", "out_of_service", "depot_run", "cleaning", "standby")
    ]
    assert {train.mode for train in twin.view().trains} == {"SLEEP"}


def test_a_failed_sleep_unit_leaves_only_the_local_button():
    twin = start(OUT)
    run_until(twin, "06:01")
    must(twin, "fault.train", train="T01", part="sleep_unit")
    finishes(twin)
    assert ("sleep_failed", "T01") in alarms(twin)

    must(twin, "train.sleep", train="T01", locally=True)
    assert seen(twin, "T01").mode == "SLEEP"


def test_a_train_sleeps_and_wakes_in_a_turnback_and_nowhere_else_on_the_line():
    twin = start(OUT)
    run_until(twin, "06:01")
    assert give(twin, "train.sleep", train="T01") == "train_on_duty"
    must(twin, "train.destination", train="T01", place="C-T1")
    run_until(twin, lambda: (w := seen(twin, "T01").waiting) and w.blocker == "at_destination")
    must(twin, "train.sleep", train="T01")
    twin.run_for(60)
    assert (seen(twin, "T01").mode, seen(twin, "T01").berth) == ("SLEEP", "C-T1")

    must(twin, "train.destination", train="T01")
    finishes(twin, trips=0)
    assert params(twin, "wake_ended", "by", passed=True) == ["plan", "remote"]


def test_no_signal_clears_through_a_failed_shed_door_until_it_is_bypassed():
    twin = start(OUT)
    run_until(twin, "05:50")
    must(twin, "fault.shed", shed="DEPOT-1")
    run_until(twin, "06:00")
    assert (seen(twin, "T01").berth, seen(twin, "T01").waiting.blocker) == ("DEPOT-1A", "shed_door")
    assert give(twin, "shed.door", shed="DEPOT-1", open=False) == "shed_in_use"

    must(twin, "shed.bypass", shed="DEPOT-1")
    finishes(twin)


@pytest.mark.parametrize("when", ["05:00", "06:01"])
def test_a_train_stops_before_the_wash_crawls_in_and_returns_to_a_berth(when):
    twin = start(OUT)
    run_until(twin, when)
    must(twin, "train.wash", train="T01")
    run_until(twin, lambda: events(twin, "wash"))
    assert (seen(twin, "T01").speed_mps, seen(twin, "T01").work_state) == (0, "washing")
    assert seen(twin, "T01").section != "DEPOT-wash"

    recorder = Recorder(twin)
    run_until(twin, lambda: events(twin, "wash", state="ended"))
    assert seen(twin, "T01").berth == "DEPOT-wash"
    assert recorder.of("T01")["speed_mps"].max() * 3.6 == pytest.approx(5, abs=0.6)
    finishes(twin)


def test_a_failed_wash_plant_brakes_the_train_in_it():
    twin = start(OUT)
    must(twin, "train.wash", train="T01")
    run_until(twin, lambda: seen(twin, "T01").section == "DEPOT-wash")
    must(twin, "fault.shed", shed="DEPOT-wash", part="wash_plant", seconds=30)

    assert seen(twin, "T01").brake == "wash_plant"
    finishes(twin)


def test_shunting_takes_a_train_to_a_free_berth_at_depot_speed():
    twin = start(OUT)
    assert give(twin, "train.shunt", train="T02", place="DEPOT-4B") == "train_ahead"
    assert give(twin, "train.shunt", train="T01", place="DEPOT-2A") == "place_taken"
    assert give(twin, "train.shunt", train="T01", place="A-U") == "not_stabling"
    must(twin, "train.shunt", train="T01", place="DEPOT-4B")
    recorder = Recorder(twin)
    run_until(twin, lambda: seen(twin, "T01").work_state == "cleaning")

    assert seen(twin, "T01").berth == "DEPOT-4B"
    assert recorder.of("T01")["speed_mps"].max() * 3.6 <= 40  # the transfer track's limit
    assert not events(twin, "area_handover")
    finishes(twin)


@pytest.mark.parametrize("first_fails", [False, True])
def test_the_inspection_run_reaches_the_far_end_slowly_before_the_service(first_fails):
    twin = start(OUT, FOLLOWER)
    recorder = Recorder(twin)
    must(twin, "inspection.set", train="T03")
    if first_fails:
        must(twin, "fault.train", train="T03", part="perception")
    run_until(twin, lambda: events(twin, "inspection", state="ended"), within_s=4 * 3600)

    inspector = params(twin, "inspection", "train")[-1]
    assert (inspector == "T03") != first_fails
    assert "C" in params(twin, "arrival", "station", train=inspector)
    assert recorder.of(inspector)["speed_mps"].max() * 3.6 < 46
    assert not events(twin, "trip_started")
    finishes(twin)
    assert twin.view().indicators.punctuality == 1


def test_a_train_that_was_sent_to_the_wash_berth_can_be_sent_on():
    twin = start(OUT)
    run_until(twin, "06:01")
    must(twin, "train.destination", train="T01", place="DEPOT-wash")
    twin.run_for(1800)
    assert seen(twin, "T01").berth == "DEPOT-wash"

    must(twin, "train.automatic", train="T01")
    finishes(twin, trips=0)
