import cmath
import datetime
import math
import random

import numpy as np
import pytest

from tests.support.feeds import Metro
from tests.support.lines import SHARED_DATA, needs_shared_data
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.fixtures import default_vehicles
from twin.formats.gtfs import gtfs_timetable, line_from_gtfs
from twin.line.geometry import speed_zones

SIX = 21_600


def every(headway_s, after_s=0):
    return range(SIX + after_s, SIX + 1800, headway_s)


def straight(count):
    return Metro(**{id: 1200 * n + 200j * (n % 2) for n, id in enumerate("ABCDEF"[:count])})


def forked():
    #          P - Q
    #         /
    # A - B - C - D - E
    #    /
    #   X
    return Metro(A=0, B=1200, C=2400, D=3600, E=4800, P=3500 + 700j, Q=4300 + 1600j, X=100 - 800j)


def build(metro):
    return line_from_gtfs(metro.zip(), None, None, default_vehicles()[0])


def order(line):
    return "".join(station.id for station in line.stations)


def assert_runs_to_time(line, timetable, trips):
    twin = Twin.start(line, timetable, seed=0, daily=False)
    list(twin.run_day(3600, None))
    day = twin.observer.indicators()
    assert (day.trips_planned, day.trips_completed, day.safety_violations) == (trips, trips, 0)
    assert day.punctuality >= 0.985


@needs_shared_data
@pytest.mark.parametrize(("route", "trips", "km"), [("GREEN", 175, 8.4), ("RED", 425, 27.95)])
def test_hyderabad_runs_its_weekday(route, trips, km):
    data, day = (SHARED_DATA / "hyderabad-gtfs.zip").read_bytes(), datetime.date(2026, 1, 7)

    line, timetable, notes = line_from_gtfs(data, route, day, default_vehicles()[0])

    assert notes == []
    assert line.stations[-1].km == pytest.approx(km, rel=0.02)
    assert_runs_to_time(line, timetable, trips)


def test_branches_leave_either_way_and_every_trip_runs():
    metro = forked().both_ways("ABCDE", every(450)).both_ways("XBCPQ", every(900, 225))

    line, timetable, _ = build(metro)

    assert order(line) == "AXBCPQDE"
    assert_runs_to_time(line, timetable, 12)


def test_short_workings_get_sidings_and_quick_turns_get_crossovers_in_front():
    metro = straight(6).shuttle("ABCDEF", SIX, "long", turn_s=0).shuttle("BCD", SIX, "short", 200)

    line, timetable, _ = build(metro)

    assert {berth.id for berth in line.berths if berth.kind == "siding"} == {"B-D-S", "D-S"}
    segments = {segment.id: segment for segment in line.segments}
    two_way = {p.station for p in line.platforms if segments[p.segment].traffic == "both"}
    assert two_way == {"A", "F"}
    assert {trip.service for trip in timetable.trips} == {"long", "short"}
    assert_runs_to_time(line, timetable, 8)


def test_a_train_turns_at_a_platform_mid_line_when_there_is_no_time_for_the_siding():
    metro = straight(5).both_ways("ABCDE", [SIX + 3000]).shuttle("ABC", SIX, "short", turn_s=0)

    assert_runs_to_time(*build(metro)[:2], 6)


def test_blocks_that_would_crowd_a_terminal_are_dissolved():
    metro = straight(3)
    for number, start_s in enumerate(every(200)):
        metro.shuttle("ABC", start_s, f"b{number}", turn_s=1000, trips=2)

    line, timetable, notes = build(metro)

    assert "More trains would wait at C than it has room for" in notes[-1]
    assert_runs_to_time(line, timetable, 18)


def test_the_fleet_grows_with_the_timetable_and_serves_trips_at_midnight():
    sparse, dense = (build(straight(4).both_ways("ABCD", range(0, 1800, s))) for s in (900, 150))

    assert len(sparse.line.trains) < len(dense.line.trains)
    assert_runs_to_time(sparse.line, sparse.timetable, 4)


@pytest.mark.parametrize(
    "patterns",
    [
        ("ABDF", "ACEF"),
        ("ABDEF", "FECA"),
        ("ACDF", "AB", "FE"),
        ("ABC", "EDC", "EF"),
        ("ABCDEFEDC",),
    ],
)
def test_stations_are_put_in_order_whichever_trips_call_at_them(patterns):
    metro = straight(6)
    for number, pattern in enumerate(patterns):
        metro.trip(pattern, SIX + 900 * number)

    assert order(build(metro).line) == "ABCDEF"


def test_a_trip_out_and_back_becomes_two():
    metro = straight(3)
    metro.trip("ABCBA", SIX, "b")

    line, timetable, notes = build(metro)

    assert [(t.id, len(t.calls)) for t in timetable.trips] == [("t1", 3), ("t1.2", 3)]
    assert notes[0].endswith("cut where they turn: t1")
    assert_runs_to_time(line, timetable, 2)


def test_platforms_share_a_station_by_name_only_where_they_are_close():
    metro = Metro(A=0, a=30j, B=1200, b=1200 + 150j, C=2400, c=2400 + 20j)
    names = "Western", "Western", "Mill - Platform 1", "Mill - Platform 2", "Western", "Gate"
    metro.tables["stops"] = [
        Metro.stop(id, name, metro.places[id]) for id, name in zip("AaBbCc", names, strict=True)
    ]
    metro.trip("ABC", SIX)
    metro.trip("cba", SIX)

    line, timetable, _ = build(metro)

    assert [(s.id, s.name) for s in line.stations] == [
        ("A", "Western"),
        ("B", "Mill"),
        ("C", "Western"),
    ]
    assert [call.station for call in timetable.trips[1].calls] == ["C", "B", "A"]


@pytest.mark.parametrize("unit_m", [1, 1000, 1609.344, 0.3048])
def test_without_a_shape_distances_come_from_the_stop_times_in_any_unit(unit_m):
    metro = Metro(A=0, B=1000, C=2000)
    metro.trip("ABC", SIX)
    for row, distance_m in zip(metro.tables["stop_times"], (0, 1100, 2150), strict=True):
        row["shape_dist_traveled"] = distance_m / unit_m

    assert [s.km for s in build(metro).line.stations] == pytest.approx([0, 1.1, 2.15], abs=0.005)


@pytest.mark.parametrize("way", [1, -1])
def test_the_line_follows_a_noisy_shape_drawn_either_way(way):
    rng = random.Random(1)
    bend = [
        400 + 600j + 600 * cmath.exp(1j * a) for a in np.linspace(-math.pi / 2, math.pi / 2, 60)
    ]
    shape = [0, *(p + complex(rng.gauss(0, 1.5), rng.gauss(0, 1.5)) for p in bend), 1200j]
    metro = Metro(A=0, B=1200j).shape("s", shape[::way])
    metro.trip("AB", SIX, shape="s")
    metro.tables["stop_times"][-1] |= {"arrival_time": "6:04:00", "departure_time": "6:04:00"}

    line, _, notes = build(metro)

    assert notes == []
    assert line.stations[1].km == pytest.approx(0.8 + 0.6 * math.pi, rel=0.01)
    plain = [segment for segment in line.segments if "~" in segment.id]
    points = [complex(x, y) for segment in plain for x, y, _ in segment.points if x > 400]
    assert max(abs(abs(point - (400 + 600j)) - 600) for point in points) < 15
    assert min(limit for s in plain for *_, limit in speed_zones(line, s)) >= 80 / 3.6


def test_a_square_corner_and_stations_too_close_are_eased():
    metro = Metro(A=0, B=120, C=900 + 700j).shape("s", [0, 900, 900 + 700j])
    metro.both_ways("ABC", [SIX], shape="s")

    line, timetable, notes = build(metro)

    assert notes == ["Stations are moved on, to make room before them: B by 74 m"]
    assert gtfs_timetable(metro.zip(), line) == timetable
    assert_runs_to_time(line, timetable, 2)


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        (["ABCDA"], "trip t1: it comes round to A again; a ring cannot be built, so cut it open"),
        (["ABC", "CDA"], "trip t2: it takes another way from C to A"),
        (["AB", "CD"], "trip t2: it shares no station with trip t1"),
        (["ABE", "ABC", "EBC"], "trip t3: it runs from one arm of the junction at B to the other"),
        (["AECDF"], "would cross itself on the level"),
    ],
)
def test_what_cannot_be_built_is_refused(patterns, expected):
    metro = Metro(A=0, B=1500, C=1500 + 1500j, D=1500j, E=3000, F=1400 - 1500j)
    for pattern in patterns:
        metro.trip(pattern, SIX)

    with pytest.raises(InputError, match=expected):
        build(metro)


def test_a_stop_needs_its_position():
    metro = straight(2).both_ways("AB", [SIX])
    metro.tables["stops"][1] |= {"stop_lat": 0, "stop_lon": 0}

    with pytest.raises(InputError, match=r"stops\.txt, row 3, column stop_lat"):
        build(metro)
