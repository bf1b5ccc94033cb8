import random

import pytest
from msgspec.structs import replace

from tests.support.lines import stations_at, three_stations
from tests.support.twins import OUT, demo, events, run_until, start, trip
from twin.commands import EmergencyBrake, HoldPlatform, ReleaseBrake, ReleasePlatform
from twin.errors import InputError
from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes
from twin.timetable import Call, Trip


def finish(twin, until="14:00"):
    run_until(twin, until)
    day = twin.view().indicators
    assert twin.at_rest
    assert (day.trips_completed, day.safety_violations) == (day.trips_planned, 0)
    return day


def trains(twin):
    return {event.params["trip"]: event.params["train"] for event in events(twin, "trip_started")}


def test_an_arriving_train_turns_and_takes_the_next_departure():
    twin = start(OUT, trip("2", "C 06:08, B 06:10:40, A 06:12:20"))

    assert finish(twin).punctuality == 1
    assert trains(twin)["1"] == trains(twin)["2"]


def test_a_departure_too_soon_after_the_arrival_gets_another_train_from_the_depot():
    twin = start(OUT, trip("2", "C 06:05, B 06:07:40, A 06:09:20"))

    assert finish(twin).punctuality == 1
    assert trains(twin)["1"] != trains(twin)["2"]


def test_a_service_keeps_its_train_across_hours_in_the_depot():
    twin = start(
        replace(OUT, service="x"),
        trip("3", "A 06:05, B 06:07:10, C 06:09:20", "y"),
        trip("5", "A 09:00, B 09:02:10, C 09:04:20", "z"),
        trip("7", "A 10:00, B 10:02:10, C 10:04:20", "x"),
        trip("9", "A 11:00, B 11:02:10, C 11:04:20", "y"),
    )

    assert finish(twin).punctuality == 1
    used = trains(twin)
    assert (used["7"], used["9"]) == (used["1"], used["3"])
    assert len(events(twin, "train_asleep")) == 5


def test_a_call_with_one_time_gets_the_default_dwell_and_one_with_none_is_interpolated():
    calls = Call("A", None, 22200), Call("B"), Call("C", 22500)
    twin = start(OUT, Trip("3", calls))
    finish(twin)

    for name in ("1", "3"):
        [arrival] = events(twin, "arrival", trip=name, station="B")
        [departure] = events(twin, "departure", trip=name, station="B")
        assert departure.t - arrival.params["stopped_s"] == pytest.approx(30, abs=1.5)


def test_a_late_train_makes_up_time_in_its_dwell_and_its_running():
    twin = start(trip("1", "A 06:00, B 06:02:30, C 06:05:30"))
    twin.apply(HoldPlatform("A-U"))
    run_until(twin, "06:01")
    twin.apply(ReleasePlatform("A-U"))
    finish(twin)

    assert events(twin, "trip_started")[0].t > 21660
    assert abs(events(twin, "trip_completed")[0].params["delay_s"]) < 3


def test_trips_may_start_and_end_in_the_middle_and_just_after_midnight():
    twin = start(trip("1", "B 00:02, C 00:04:30"), trip("2", "B 26:59, A 27:01"))

    assert finish(twin, "29:00").punctuality == 1


def test_two_trains_that_want_one_dead_end_take_turns():
    # B ==[3]== C-U ==[1]== C-T1, with the other tail track left out of the line's berths
    line = three_stations()
    line = replace(line, berths=tuple(berth for berth in line.berths if berth.id != "C-T2"))
    outward = [trip(f"{n}", f"A 06:0{n}, B 06:0{n + 2}:10, C 06:0{n + 4}:20") for n in (0, 2, 4)]
    back = [trip(f"{n}", f"C 06:{n}, B 06:{n + 2}:40, A 06:{n + 4}:20") for n in (10, 12, 14)]
    twin = start(*outward, *back, line=line)
    twin.apply(HoldPlatform("C-D"))
    run_until(twin, "06:20")

    awake = [train for train in twin.view().trains if train.mode == "FAM"]
    assert sorted(train.track for train in awake) == ["C-D", "C-T1", "C-U"]
    assert {train.waiting.blocker for train in awake} >= {"platform_held", "place_taken"}
    twin.apply(ReleasePlatform("C-D"))
    finish(twin)


def test_the_demo_runs_trains_of_two_lengths_and_turns_them_before_and_behind_stations():
    line, timetable = demo()
    twin = start(*timetable.trips[:40], line=line)
    finish(twin)

    vehicle = {train.id: train.vehicle for train in line.trains}
    assert {(name[0], vehicle[train]) for name, train in trains(twin).items()} == {
        ("M", "four-car"),
        ("B", "two-car"),
    }
    turned_at = {leg.calls[0].place for duty in twin.roster.duties for leg in duty.legs}
    assert {"KG-U", "KG-D"} & turned_at
    assert {"YQ-T1", "FP-T1"} <= turned_at


def test_a_duty_waits_with_an_alarm_while_no_train_can_come():
    line = three_stations()
    twin = start(
        OUT,
        trip("3", "A 06:40, B 06:42:10, C 06:44:20"),
        line=replace(line, trains=line.trains[:1]),
    )
    twin.apply(HoldPlatform("B-U"))
    run_until(twin, "06:45")
    assert ("no_train", "3") in [(alarm.code, alarm.subject) for alarm in twin.view().alarms]

    twin.apply(ReleasePlatform("B-U"))
    finish(twin)
    assert twin.view().alarms == []


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        ([], "timetable: it has no trips"),
        ([trip("1", "A 06:00, Z 06:02")], "trip 1: the line has no station Z"),
        ([trip("1", "A 06:00, C 06:04, B 06:08")], "trip 1: no train can run on from C to B"),
        (
            [replace(OUT, service="x"), trip("2", "C 06:03, A 06:09", "x")],
            "trip 2: it leaves at 06:03:00, before trip 1 of service x arrives at 06:04:20",
        ),
        (
            [trip(f"{n}", f"A 06:{n:02}, C 07:{n:02}") for n in range(40)],
            r"the timetable needs 40 trains at .*, and the line has \d+",
        ),
    ],
)
def test_a_timetable_that_cannot_be_run_says_why(trips, message):
    with pytest.raises(InputError, match=message):
        start(*trips)


def random_service(chance):
    kms = [0.0]
    for _ in range(chance.randint(1, 6)):
        kms.append(round(kms[-1] + chance.uniform(0.5, 3), 3))
    line = build_line(stations_at(*kms), vehicles=[chance.choice(default_vehicles())])
    headway_s = chance.choice([120, 150, 240])
    running = RunningTimes(line).between
    return line, all_stops(line, running, from_s=21600, until_s=25200, headway_s=headway_s).trips


@pytest.mark.parametrize("seed", range(6))
def test_any_built_line_runs_its_service_on_time(seed):
    line, trips = random_service(random.Random(seed))
    twin = start(*trips, line=line, seed=seed)

    day = finish(twin)
    assert (day.punctuality, day.emergency_brakes) == (1, 0)


@pytest.mark.parametrize("seed", range(6))
def test_random_holds_and_brakes_never_lock_the_line_up(seed):
    chance = random.Random(seed)
    line, trips = random_service(chance) if seed else (demo()[0], demo()[1].trips[:60])
    twin = start(*trips, line=line, seed=seed)
    releases = [ReleaseBrake(t.id) for t in line.trains]
    releases += [ReleasePlatform(platform.id) for platform in line.platforms]
    run_until(twin, "05:40")
    for _ in range(40):
        twin.apply(EmergencyBrake(chance.choice(line.trains).id))
        twin.apply(HoldPlatform(chance.choice(line.platforms).id))
        twin.run_for(chance.uniform(40, 200))
        for release in chance.sample(releases, len(releases) // 2):
            twin.apply(release)
    for release in releases:
        twin.apply(release)

    assert finish(twin).punctuality < 1
    assert {event.params["cause"] for event in events(twin, "emergency_brake")} == {"dispatcher"}
