import numpy as np
import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
    Recorder,
    alarms,
    events,
    run_until,
    seen,
    start,
    train_of,
    trip,
)
from twin.commands import (
    Blocker,
    EmergencyBrake,
    HoldPlatform,
    Refusal,
    ReleaseBrake,
    ReleasePlatform,
    SetRunningLevel,
)


def under_way(*trips, **options):
    twin = start(*(trips or [OUT]), **options)
    run_until(twin, "06:02:40")
    return twin, train_of(twin, "1").id


def test_an_emergency_brake_holds_until_standstill_and_release():
    twin, train = under_way()

    assert twin.apply(EmergencyBrake(train)) is None
    twin.run_for(1)
    assert seen(twin, train).brake == "dispatcher"
    assert alarms(twin) == [("emergency_brake", train)]
    assert twin.apply(ReleaseBrake(train)) == Refusal(Blocker.TRAIN_MOVING, train)

    twin.run_for(60)
    assert (seen(twin, train).speed_mps, seen(twin, train).brake) == (0, "dispatcher")
    assert twin.apply(ReleaseBrake(train)) is None
    run_until(twin, "06:07")
    assert alarms(twin) == []
    assert twin.view().indicators.trips_completed == 1


def test_the_emergency_brake_gives_its_guaranteed_rate_after_its_build_up():
    twin, train = under_way()
    twin.apply(EmergencyBrake(train))
    run_until(twin, lambda: seen(twin, train).brake)
    recorder = Recorder(twin)
    twin.run_for(8)

    deceleration = -np.diff(recorder.of(train)["speed_mps"]) / 0.2
    assert deceleration[0] < 0.3
    assert deceleration[10:].min() >= 1.2


@pytest.mark.parametrize(
    ("command", "refusal"),
    [
        (EmergencyBrake("T99"), Refusal(Blocker.UNKNOWN_TRAIN, "T99")),
        (EmergencyBrake("T04"), Refusal(Blocker.TRAIN_ASLEEP, "T04")),
        (ReleaseBrake("T01"), Refusal(Blocker.NOT_BRAKED, "T01")),
        (HoldPlatform("B"), Refusal(Blocker.UNKNOWN_PLATFORM, "B")),
        (ReleasePlatform("B-U"), Refusal(Blocker.NOT_HELD, "B-U")),
    ],
)
def test_a_refusal_names_what_blocks_it(command, refusal):
    assert under_way()[0].apply(command) == refusal


def test_a_hold_keeps_the_doors_open_and_the_follower_outside():
    twin = start(OUT, FOLLOWER)
    twin.apply(HoldPlatform("B-U"))
    run_until(twin, "06:06")

    held, behind = train_of(twin, "1"), train_of(twin, "3")
    assert (held.platform, held.doors) == ("B-U", "open")
    assert held.waiting == Refusal(Blocker.PLATFORM_HELD, "B-U")
    assert held.delay_s == 230
    assert (behind.speed_mps, behind.doors, behind.platform) == (0, "closed", None)
    hold, stalled = twin.view().alarms
    assert (stalled.code, stalled.subject, stalled.root) == ("train_stalled", behind.id, hold.id)

    twin.apply(ReleasePlatform("B-U"))
    twin.run_for(6)
    assert train_of(twin, "1").speed_mps > 0
    twin.run_for(20)
    assert [(a.code, a.subject, a.root) for a in twin.view().alarms] == [
        ("train_late", held.id, hold.id)
    ]
    run_until(twin, "06:15")
    assert twin.view().indicators.trips_completed == 2
    assert twin.view().indicators.punctuality < 1


def test_a_hold_opens_closing_doors_again():
    twin = start(OUT)
    run_until(twin, "06:02:08")
    assert train_of(twin, "1").doors == "closing"

    twin.apply(HoldPlatform("B-U"))
    twin.run_for(10)

    assert (train_of(twin, "1").doors, train_of(twin, "1").speed_mps) == ("open", 0)


def test_a_braked_train_does_not_leave_its_platform():
    twin = start(OUT)
    run_until(twin, "06:02")
    train = train_of(twin, "1").id
    twin.apply(EmergencyBrake(train))
    twin.run_for(60)

    assert seen(twin, train).waiting == Refusal(Blocker.EMERGENCY_BRAKE, train)
    assert events(twin, "departure", station="B") == []


@pytest.mark.parametrize("percent", [90, 70])
def test_a_running_level_caps_the_speed(percent):
    twin = start(trip("1", "A 06:00, C 06:01"))
    for train in twin.line.trains:
        twin.apply(SetRunningLevel(train.id, percent))
    recorder = Recorder(twin)
    run_until(twin, "06:05")

    assert 3.6 * recorder.of("T01")["speed_mps"].max() == pytest.approx(1.2 * percent, rel=0.015)


def test_the_twin_rolls_over_into_the_next_service_day():
    twin = start(OUT, daily=True)
    twin.run_to(twin.tick_at(27 * 3600 - 1))
    assert (twin.day, twin.view().indicators.trips_completed) == (0, 1)

    twin.run_for(2)
    assert (twin.day, twin.t, twin.view().indicators.trips_completed) == (1, 3 * 3600 + 1, 0)

    run_until(twin, "07:00")
    assert [(e.day, e.t) for e in events(twin, "trip_started")] == [(0, 21600), (1, 21600)]
    assert twin.view().indicators.punctuality == 1
