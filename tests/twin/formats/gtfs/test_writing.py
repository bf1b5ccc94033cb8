import datetime
import random
from itertools import pairwise

import pytest
from google.transit import gtfs_realtime_pb2 as rt
from msgspec.structs import replace

from tests.support.feeds import Metro, lat_lon, unzipped
from tests.support.twins import demo, must, run_until, start, train_of, trip
from twin.commands import HoldPlatform
from twin.formats.fixtures import default_vehicles
from twin.formats.gtfs import gtfs_timetable, line_from_gtfs, realtime_feed, write_gtfs
from twin.formats.gtfs.globe import apart_m
from twin.timetable import Call, Timetable, Trip
from twin.view import CouplingView

MIDNIGHT, DATE = 1_767_744_000, datetime.date(2026, 1, 7)
NAMES = "007", "7", "a%20b", " x ", "=1", "two\nlines", "车次", "trip_id", 'a,"b"', "-"


def random_timetable(seed):
    rng, trips = random.Random(seed), []
    for name in NAMES:
        stations = rng.sample([station.id for station in demo()[0].stations], rng.randint(2, 5))
        time_s, calls = rng.randrange(rng.choice([600, 160_000])), []
        for index, station in enumerate(stations):
            times_s = [time_s, time_s + rng.choice([0, 25])]
            time_s += rng.randrange(25, 300)
            for side in rng.sample([0, 1], rng.randint(0, 1 + (0 < index < len(stations) - 1))):
                times_s[side] = None
            calls.append(Call(station, *times_s))
        trips.append(Trip(name, tuple(calls), rng.choice(["", *NAMES[:4]])))
    return Timetable(tuple(sorted(trips, key=lambda each: each.start_s)))


@pytest.mark.parametrize("seed", range(12))
def test_a_written_feed_is_valid_and_reads_back_unchanged(seed):
    line, timetable = demo()[0], random_timetable(seed)

    data = write_gtfs(timetable, line)

    assert gtfs_timetable(data, line, None, None) == timetable
    tables = unzipped(data)
    cells = [cell for rows in tables.values() for row in rows for cell in row.values()]
    assert all(cell == cell.strip() and cell.isprintable() for cell in cells)
    assert {row["stop_id"] for row in tables["stop_times"]} <= {
        s["stop_id"] for s in tables["stops"]
    }
    blocks = {}
    for row in tables["trips"]:
        calls = [call for call in tables["stop_times"] if call["trip_id"] == row["trip_id"]]
        assert all(bool(call["arrival_time"]) == bool(call["departure_time"]) for call in calls)
        span = calls[0]["departure_time"], calls[-1]["arrival_time"]
        assert all(span)
        blocks.setdefault(row["block_id"] or row["trip_id"] + "/", []).append(span)
    assert all(a[1] <= b[0] for spans in blocks.values() for a, b in pairwise(sorted(spans)))


def test_a_written_feed_builds_the_same_branched_line_again():
    line, timetable = demo()
    timetable = Timetable(timetable.trips[:20])

    built, again, _ = line_from_gtfs(write_gtfs(timetable, line), None, None, default_vehicles()[0])

    assert again == timetable
    assert {s.id: s.km for s in built.stations} == pytest.approx(
        {s.id: s.km for s in line.stations}, rel=0.015
    )


def feed_of(twin, kind, *trips, **options):
    data = realtime_feed(kind, twin.line, Timetable(trips), twin.view(), MIDNIGHT, DATE, **options)
    message = rt.FeedMessage.FromString(data)
    assert message.header.timestamp == round(MIDNIGHT + twin.t)
    return message.entity


def test_a_train_has_its_real_position_and_bearing():
    metro = Metro(A=0, B=1000 + 1000j).both_ways("AB", [21_600])
    line, timetable, _ = line_from_gtfs(metro.zip(), None, None, default_vehicles()[0])
    twin = start(*timetable.trips, line=line)
    run_until(twin, "06:01:00")

    vehicles = [e.vehicle for e in feed_of(twin, "vehicle-positions", *timetable.trips)]

    assert {v.trip.trip_id: v.position.bearing for v in vehicles} == pytest.approx(
        {"t1": 45, "t2": 225}, abs=1
    )
    out = next(vehicle for vehicle in vehicles if vehicle.trip.trip_id == "t1")
    train = train_of(twin, "t1")
    place = lat_lon((47 + train.offset_m) * (1 + 1j) / 2**0.5)
    assert apart_m((out.position.latitude, out.position.longitude), place) < 5
    assert (out.stop_id, out.current_stop_sequence) == ("B", 2)
    assert out.current_status == out.IN_TRANSIT_TO
    assert out.position.speed == pytest.approx(train.speed_mps)


def test_a_hold_is_announced_and_its_delay_is_carried_down_the_trip_and_into_the_next():
    out = trip("1", "A 06:00, B 06:02:10, C 06:04:20", "s")
    out = replace(out, calls=(out.calls[0], Call("B", 21_700, 21_760), out.calls[2]))
    trips = out, trip("2", "C 06:07:20, B 06:09:30, A 06:11:30", "s")
    twin = start(*trips)
    twin.apply(HoldPlatform("A-U"))
    run_until(twin, "06:05")

    first, second, gone = (
        e.trip_update for e in feed_of(twin, "trip-updates", *trips, cancelled=["9"])
    )

    a, b, c = first.stop_time_update
    assert (a.stop_id, a.departure.time, a.departure.delay) == ("A", MIDNIGHT + 21_900, 300)
    # A dwell of 60 s can shrink to 14.5 s.
    assert (b.arrival.delay, b.departure.delay, c.arrival.delay) == pytest.approx(
        (300, 255, 255), abs=1
    )
    assert second.trip.trip_id == "2"
    assert second.stop_time_update[0].departure.time == pytest.approx(c.arrival.time + 35, abs=1)
    assert (gone.trip.trip_id, gone.trip.schedule_relationship) == ("9", gone.trip.CANCELED)
    assert first.trip.start_date == "20260107"
    (standing,) = (e.vehicle for e in feed_of(twin, "vehicle-positions", *trips))
    assert (standing.stop_id, standing.current_status) == ("A", standing.STOPPED_AT)
    held = next(
        e.alert for e in feed_of(twin, "alerts", *trips) if e.alert.informed_entity[0].stop_id
    )
    texts = [each.text for each in held.header_text.translation]
    assert texts == ["Trains are held at Ash Grove", "列车在白蜡林扣车"]


def test_stops_that_a_train_skips_or_turns_short_of_are_marked():
    line, timetable = demo()
    long = next(trip for trip in timetable.trips if trip.calls[0].station == "YQ")
    twin = start(long, line=line)
    twin.run_to(twin.tick_at(long.start_s - 10))
    must(twin, "service.short_turns", section="CY~BL-U2")
    twin.run_for(60)
    must(twin, "platform.skip", platform="QS-U")

    [update] = feed_of(twin, "trip-updates", long)
    [alert] = feed_of(twin, "alerts", long)

    stops = update.trip_update.stop_time_update
    assert [s.stop_id for s in stops if s.schedule_relationship != s.SKIPPED] == ["LW", "JH", "WJ"]
    assert alert.alert.effect == rt.Alert.REDUCED_SERVICE


def test_a_mechanical_formation_tells_its_trip_once():
    out = trip("1", "A 06:00, B 06:02:10, C 06:04:20")
    twin = start(out)
    run_until(twin, "06:01:00")

    def unit(id, role, partner):
        pair = CouplingView(how="mechanical", role=role, partner=partner, step="coupled")
        return replace(train_of(twin, "1"), id=id, coupling=pair)

    view = replace(twin.view(), trains=[unit("U2", "follower", "U1"), unit("U1", "leader", "U2")])
    data = realtime_feed("trip-updates", twin.line, Timetable((out,)), view, MIDNIGHT, DATE)

    [entity] = rt.FeedMessage.FromString(data).entity
    assert entity.trip_update.vehicle.id == "U1"
