"""A --- B ------ C. Trip 1 leaves B at 06:02:10, and trip 3 follows two minutes later."""

import numpy as np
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
    start,
)
from twin.engine import Twin


def with_train(position):
    twin = start(OUT, FOLLOWER)
    if position == "depot":
        run_until(twin, "05:50")
        run_until(twin, lambda: first(twin).speed_mps > 3)
        return twin
    run_until(twin, "06:02:00")
    if position != "platform":
        run_until(twin, lambda: first(twin).speed_mps > (1 if position == "leaving" else 15))
    if position == "stopped":
        must(twin, "train.emergency_brake", train="T01")
        twin.run_for(30)
    return twin


def first(twin):
    return twin.train_view("T01")


def recovers(twin):
    """Does all that staff would, and nothing where they need not."""
    must(twin, "fault.clear")
    for zone in twin.view().zones:
        must(twin, "zone.lift", zone=zone.id)
    must(twin, "line.release_holds")
    for train in twin.view().trains:
        if train.brake:
            must(twin, "train.release_brake", train=train.id)
    finishes(twin)


CAUSES = {
    "fire": ("incident.train", {"what": "fire"}),
    "handle": ("incident.train", {"what": "emergency_handle"}),
    "release": ("incident.train", {"what": "door_release"}),
    "door_status": ("fault.train", {"part": "door_status"}),
}


@pytest.mark.parametrize(
    ("cause", "position", "brake", "stands_at"),
    [
        *((cause, "platform", None, "B-U") for cause in CAUSES),
        *((cause, "running", None, "C-U") for cause in CAUSES),
        ("fire", "leaving", None, "C-U"),
        ("handle", "leaving", "emergency_device", None),
        ("release", "leaving", "emergency_device", None),
        ("door_status", "leaving", "door_status", None),
        ("fire", "depot", "depot_fire", None),
    ],
)
def test_the_reaction_depends_on_where_the_train_is(cause, position, brake, stands_at):
    twin, (kind, fields) = with_train(position), CAUSES[cause]
    must(twin, kind, train="T01", **fields)
    twin.run_for(240)

    train = first(twin)
    assert (train.brake, train.platform, train.speed_mps) == (brake, stands_at, 0)
    assert train.doors == ("open" if stands_at else "closed")
    assert "T01" in [camera.train for camera in twin.view().cameras]
    if brake:
        assert give(twin, "train.release_brake", train="T01") == "cause_lasts"
    recovers(twin)


def test_a_train_on_fire_holds_only_the_platform_behind_it_and_skips_no_stop():
    twin = start(OUT, FOLLOWER)
    run_until(twin, "06:00:30")
    must(twin, "incident.train", train="T01", what="fire", car=2)
    must(twin, "platform.skip", platform="B-U")
    twin.run_for(200)

    assert (first(twin).platform, first(twin).air_off_cars) == ("B-U", [2])
    assert (twin.view().held, platform(twin, "A-U").hold) == (["A-U"], "train_fire")


def test_a_door_released_between_stations_protects_both_beams():
    twin = with_train("stopped")
    must(twin, "incident.train", train="T01", what="door_release")

    (zone,) = twin.view().zones
    assert {"B~C-U1", "B~C-D1"} <= {*zone.segments}
    assert {"B-U", "C-D"} <= {*twin.view().held}
    assert [call.train for call in twin.view().calls] == ["T01"]
    assert give(twin, "zone.lift", zone=zone.id) == "cause_lasts"
    recovers(twin)


@pytest.mark.parametrize(("sky", "range_m"), [("clear", 600), ("fog", 300)])
def test_perception_finds_a_person_at_its_range_and_the_train_stops_short(sky, range_m):
    twin = with_train("platform")
    must(twin, "weather.set", sky=sky)
    must(twin, "incident.obstacle", section="B~C-U2", what="person")
    assert twin.view().zones == []
    twin.run_for(120)

    distance_m = events(twin, "obstacle_seen", what="person")[0].params["distance_m"]
    assert range_m - 10 < distance_m <= range_m
    assert (first(twin).brake, first(twin).sighted) == ("obstacle", "person")
    assert not events(twin, "obstacle_struck")
    recovers(twin)


def test_a_train_without_perception_finds_an_obstacle_by_striking_it():
    twin = with_train("platform")
    must(twin, "fault.train", train="T01", part="perception")
    must(twin, "incident.obstacle", section="B~C-U2")
    twin.run_for(150)

    assert (len(events(twin, "obstacle_seen")), len(events(twin, "obstacle_struck"))) == (0, 1)
    assert first(twin).brake == "obstacle"


def test_a_staff_switch_brakes_the_train_inside_keeps_the_next_out_and_lets_both_go():
    twin = with_train("running")
    must(twin, "staff.switch", sector="B~C")
    twin.run_for(300)
    assert first(twin).brake == "protected_zone"
    follower = next(train for train in twin.view().trains if train.trip == "3")
    assert (follower.platform, follower.waiting.blocker) == ("B-U", "staff_protection")

    must(twin, "staff.bypass", sector="B~C")
    assert first(twin).brake is None
    finishes(twin)


def test_a_station_on_fire_is_run_through_and_a_terminus_is_not_entered():
    twin = start(OUT)
    run_until(twin, "06:00:30")
    must(twin, "incident.fire", sector="B")
    run_until(twin, lambda: events(twin, "stop_skipped"))
    must(twin, "incident.fire", sector="C")
    twin.run_for(200)

    assert (first(twin).platform, first(twin).waiting.blocker) == (None, "fire")
    assert "smoke_extraction" in twin.view().sectors[0].plant
    recovers(twin)


def test_without_power_a_train_coasts_and_none_sets_off_into_the_section():
    twin = with_train("running")
    recorder = Recorder(twin)
    must(twin, "fault.power", supply="PS-3")
    twin.run_for(30)

    assert np.diff(recorder.of("T01")["speed_mps"]).max() < 0.05
    assert platform(twin, "A-U").hold == "power"
    assert ("power_lost", "PS-3") in alarms(twin)
    recovers(twin)


def test_with_a_brake_unit_out_a_train_still_stops_on_its_mark():
    twin = with_train("platform")
    must(twin, "fault.train", train="T01", part="brake_unit")
    finishes(twin)

    assert abs(events(twin, "arrival", station="C")[0].params["stop_error_m"]) < 0.3
    assert not events(twin, "emergency_brake")


def test_a_stranded_train_is_evacuated_only_with_the_power_off():
    twin = with_train("running")
    must(twin, "fault.train", train="T01", part="levitation")
    assert give(twin, "train.evacuate", train="T01") == "train_moving"
    twin.run_for(30)
    must(twin, "train.evacuate", train="T01")
    twin.run_for(5)
    assert (first(twin).evacuation, twin.view().dead_supplies) == ("under_way", ["PS-3"])
    assert give(twin, "power.switch", on=True) == "protected_zone"

    twin.run_for(900)
    assert (first(twin).evacuation, first(twin).load) == ("done", 0)
    must(twin, "power.switch", on=True)
    recovers(twin)


def test_a_controller_restarted_between_stations_asks_for_rrm():
    twin = with_train("running")
    for part in ("A1", "B2"):
        must(twin, "fault.train", train="T01", part=part)
    twin.run_for(30)
    must(twin, "train.reset", train="T01", part="controller")
    assert (first(twin).failed, first(twin).requests) == ([], "RRM")

    must(twin, "train.mode", train="T01", mode="RRM")
    finishes(twin)


def test_a_weather_zone_limits_a_train_only_while_it_is_inside():
    twin = start(OUT)
    must(twin, "weather.zone", sector="B~C")
    run_until(twin, "06:00")
    rates = {False: [0.0], True: [0.0]}
    while not events(twin, "trip_completed"):
        twin.run_for(0.4)
        rates[first(twin).in_weather_zone].append(abs(first(twin).acceleration_mps2))

    assert 0.4 < max(rates[True]) <= 0.6 < max(rates[False])


def test_wind_begins_the_special_mode_at_the_next_standstill_and_only_a_user_ends_it():
    twin = start(OUT)
    run_until(twin, "06:00:30")
    must(twin, "weather.set", wind_mps=20)
    assert not first(twin).special
    assert give(twin, "weather.special", on=False) == "high_wind"
    run_until(twin, lambda: first(twin).special)
    assert first(twin).speed_mps == 0

    recorder = Recorder(twin)
    must(twin, "weather.set")
    finishes(twin)
    assert recorder.of("T01")["speed_mps"].max() * 3.6 < 60
    assert twin.view().weather.special


def test_one_call_is_answered_at_a_time_and_the_others_keep_their_place():
    twin = with_train("running")
    for car in (2, 1):
        must(twin, "intercom.call", train="T01", car=car, text=f"<b>car {car}</b>")
    must(twin, "intercom.answer", call=1)
    must(twin, "intercom.answer", call=2, text="Help is coming")

    assert [(call.car, call.answered) for call in twin.view().calls] == [(2, False), (1, True)]
    assert [said.text for said in twin.view().calls[1].said] == ["<b>car 1</b>", "Help is coming"]
    twin.run_for(200)
    assert platform(twin, "C-U").hold == "intercom"


def test_a_twin_restored_amid_incidents_goes_on_as_the_original():
    twin = with_train("platform")
    must(twin, "incident.obstacle", section="B~C-U2")
    must(twin, "fault.train", train="T01", part="brake_unit")
    must(twin, "weather.zone", sector="A~B")
    must(twin, "weather.set", wind_mps=20)
    must(twin, "staff.switch", sector="C~end")
    must(twin, "train.wash", train="T03")
    for _ in range(12):
        copy = Twin.restore(twin.line, twin.checkpoint())
        twin.run_for(25)
        copy.run_for(25)
        assert (copy.checkpoint(), copy.view()) == (twin.checkpoint(), twin.view())
