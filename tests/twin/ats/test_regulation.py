"""depot = A --- B --- C. T01 runs trip 1 from A at 06:00, and T02 trip 3 two minutes later."""

import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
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
from twin.formats.timetable import parse_clock

SLOW = trip("1", "A 06:00, B 06:06, C 06:08:10")
BACK = trip("2", "C 06:20, B 06:22:30, A 06:24:30")


def at(time, *trips):
    twin = start(*(trips or [OUT]))
    run_until(twin, time)
    return twin


def times_s(twin, kind, platform):
    return [e.t for e in events(twin, kind, platform=platform) if e.params["trip"]]


@pytest.mark.parametrize("time", ["05:59", "06:00:30"])
@pytest.mark.parametrize(
    ("kind", "fields"),
    [("platform.skip", {"platform": "B-U"}), ("train.skip", {"train": "T01", "station": "B"})],
)
def test_a_skipped_stop_is_run_through(kind, fields, time):
    twin = at(time)
    run_until(twin, lambda: seen(twin, "T01").trip)
    must(twin, kind, **fields)
    assert seen(twin, "T01").skips == ["B"]
    assert seen(twin, "T01").ordered_skips == ["B"] * (kind == "train.skip")
    run_until(twin, lambda: seen(twin, "T01").track == "B~C-U1")

    assert seen(twin, "T01").speed_mps > 7
    finishes(twin)
    assert (len(times_s(twin, "stop_skipped", "B-U")), times_s(twin, "arrival", "B-U")) == (1, [])


def test_neither_the_end_of_a_trip_nor_a_held_platform_is_skipped():
    twin = at("05:59:50")
    must(twin, "platform.hold", platform="B-U")
    for platform in ("B-U", "C-U"):
        must(twin, "platform.skip", platform=platform)
    assert give(twin, "train.skip", train="T01", station="C") == "not_on_trip"
    run_until(twin, "06:03")
    must(twin, "line.release_holds")

    finishes(twin)
    assert events(twin, "stop_skipped") == []


def test_depart_now_does_not_wait_for_the_time_and_keeps_the_running_time():
    twin = at("06:00:30", SLOW)
    assert give(twin, "platform.depart", platform="B-U") == "no_train_there"
    run_until(twin, lambda: seen(twin, "T01").doors == "open")
    must(twin, "platform.depart", platform="B-U")
    finishes(twin)

    [arrival], [departure] = (times_s(twin, kind, "B-U") for kind in ("arrival", "departure"))
    assert departure - arrival < 16
    assert times_s(twin, "arrival", "C-U")[0] - departure == pytest.approx(130, abs=5)


@pytest.mark.parametrize("seconds", [20, 90])
def test_a_fixed_dwell(seconds):
    twin = at("06:00")
    must(twin, "platform.dwell", platform="B-U", seconds=seconds)
    finishes(twin)

    [arrival], [departure] = (times_s(twin, kind, "B-U") for kind in ("arrival", "departure"))
    assert departure - arrival == pytest.approx(seconds, abs=0.5)


def test_a_platforms_running_level_lasts_for_one_hop():
    twin = at("05:59", trip("1", "A 06:00, B 06:01, C 06:02"))
    must(twin, "platform.running_level", platform="B-U", percent=70)
    top_kmh = twin.line.vehicles[0].max_speed_kmh
    recorded = []
    run_until(twin, lambda: recorded.append(seen(twin, "T01")) or events(twin, "trip_completed"))

    fastest_kmh = max(3.6 * view.speed_mps for view in recorded if view.track.startswith("B~C"))
    assert 0.65 * top_kmh < fastest_kmh <= 0.71 * top_kmh
    run_until(twin, "06:08")
    assert twin.units[0].state.hop_level == 100


def test_regulation_by_headway_evens_out_bunched_trains():
    later = trip("5", "A 06:04, B 06:06:10, C 06:08:20")
    twin = at("05:59", OUT, FOLLOWER, later)
    must(twin, "regulation.set", by="headway", headway_s=200)
    finishes(twin)

    first, second, third = times_s(twin, "departure", "B-U")
    assert (second - first, third - second) == pytest.approx((200, 200), abs=5)
    assert times_s(twin, "departure", "A-U")[0] >= parse_clock("06:00")


def test_the_limit_on_trains_between_stations_keeps_the_next_at_its_platform():
    twin = at("06:01", OUT, FOLLOWER)
    must(twin, "regulation.limit", trains=1)
    must(twin, "signal.close", signal="B~C-U1-F")
    run_until(twin, "06:08")

    follower = train_of(twin, "3")
    assert (follower.platform, follower.doors) == ("B-U", "open")
    assert (follower.waiting.blocker, follower.waiting.train) == ("too_many_between", "T01")
    must(twin, "signal.reopen", signal="B~C-U1-F")
    finishes(twin)


def test_a_train_sent_to_a_place_lets_its_passengers_off_and_waits_there():
    twin = at("06:01")
    must(twin, "train.destination", train="T01", place="C-T2")
    assert seen(twin, "T01").sent
    run_until(twin, "06:15")

    assert events(twin, "trip_curtailed")[0].params["station"] == "B"
    assert (seen(twin, "T01").track, seen(twin, "T01").waiting.blocker) == (
        "C-T2",
        "at_destination",
    )
    must(twin, "train.automatic", train="T01")
    finishes(twin, trips=0)


def test_a_spare_takes_over_the_duty_of_a_train_sent_to_the_depot():
    twin = at("06:03", OUT, BACK)
    must(twin, "train.destination", train="T01")

    finishes(twin)
    [back] = events(twin, "trip_completed", trip="2")
    assert back.params["train"] != "T01"
    assert abs(back.params["delay_s"]) < 5


def test_a_trip_is_given_to_another_train():
    twin = at("06:03", OUT, BACK)
    assert give(twin, "train.trip", train="T02", trip="1") == "trip_started"
    assert give(twin, "train.trip", train="T02", trip="9") == "unknown_trip"

    must(twin, "train.trip", train="T02", trip="2")

    finishes(twin)
    assert [e.params["train"] for e in events(twin, "trip_completed")] == ["T01", "T02"]


def test_no_train_is_sent_to_a_stabling_berth_or_out_from_behind_another():
    twin = at("05:00")

    assert give(twin, "train.destination", train="T01", place="DEPOT-4A") == "no_way"
    shut_in = next(train.id for train in twin.line.trains if train.berth == "DEPOT-1B")
    assert give(twin, "train.destination", train=shut_in, place="B-U") == "train_ahead"


def test_no_train_is_sent_out_to_stand_in_the_way_until_a_distant_trip():
    twin = at("05:00", OUT, BACK)

    assert give(twin, "train.trip", train="T02", trip="2") == "trip_too_far"
    assert seen(twin, "T02").mode == "SLEEP"
