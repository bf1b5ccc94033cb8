import math
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from tests.support.lines import stations_at, three_stations
from twin.errors import InputError
from twin.formats.fixtures import default_vehicles
from twin.formats.linefile import dump_line, parse_line
from twin.line.build import build_line
from twin.line.build.course import EARTH_RADIUS_M, projected
from twin.line.check import check_line
from twin.line.geometry import positions_m, speed_zones
from twin.line.model import Station
from twin.line.walk import Walk, Way

VEHICLES = default_vehicles()
seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
letters = st.characters(exclude_categories=["Cs"], exclude_characters="\0")  # readers refuse NUL
names = st.text(letters, min_size=1, max_size=8).filter(str.strip)


def build(stations, **options):
    return build_line(stations, **{"vehicles": VEHICLES, **options})


def stop_to_stop_m(line):
    """The distances between stop marks, running straight ahead up the line."""
    walk, marks = Walk(line.segments, line.switches), {p.segment: p.to_m for p in line.platforms}
    way, run_m, stops = Way(line.platforms[0].segment, "forward"), 0.0, []
    while onward := walk.onward(way):
        if way.segment in marks:
            stops.append(run_m + marks[way.segment])
        run_m += walk.length_m(way)
        way = max(onward, key=lambda on: walk.segments[on.segment].limit_kmh)
    return np.diff(stops)


def located(legs, detour=1.05):
    """Stations joined by legs of (metres, degrees turned before the leg), near 40° north."""
    headings = np.radians(np.cumsum([turn for _, turn in legs]))
    lengths = np.array([length for length, _ in legs], dtype=float)
    plan = np.cumsum([0, *(lengths * np.exp(1j * headings))]) / EARTH_RADIUS_M
    stations = stations_at(*accumulate(lengths * detour / 1000, initial=0.0))
    scale = math.cos(math.radians(40))
    return [
        replace(s, km=float(s.km), lat=40 + math.degrees(p.imag), lon=math.degrees(p.real) / scale)
        for s, p in zip(stations, plan, strict=True)
    ]


@seeded
@given(st.data(), st.lists(st.integers(200, 6000), min_size=1, max_size=9), st.integers(60, 900))
def test_any_sane_list_gives_a_sound_line(data, gaps_m, headway_s):
    count = len(gaps_m) + 1
    ids = data.draw(st.lists(names, min_size=count, max_size=count, unique=True))
    sense, first_m = data.draw(st.sampled_from([1, -1])), data.draw(st.integers(-9000, 90_000))
    kms = [(first_m + sense * m) / 1000 for m in accumulate(gaps_m, initial=0)]
    stations = [Station(id=id, name=id, km=km) for id, km in zip(ids, kms, strict=True)]
    vehicle = replace(VEHICLES[0], length_m=data.draw(st.floats(10, 60)))

    line = build(stations, vehicles=[vehicle], headway_s=headway_s)

    assert parse_line(dump_line(line).encode()) == line
    assert stop_to_stop_m(line) == pytest.approx(gaps_m, abs=1.5)
    for segment in line.segments:
        assert speed_zones(line, segment) == [(0, segment.length_m, segment.limit_kmh / 3.6)]


@seeded
@given(
    st.lists(st.tuples(st.integers(600, 4000), st.integers(-25, 25)), min_size=1, max_size=7),
    st.floats(1.0, 1.3),
)
def test_a_line_with_coordinates_passes_its_stations(legs, detour):
    stations = located(legs, detour)

    line = build(stations)

    segments = {segment.id: segment for segment in line.segments}
    for station, target in zip(stations, projected(stations), strict=True):
        east, north, _ = positions_m(segments[f"{station.id}-U"], np.array([47.0]))[0]
        assert abs(complex(east, north) - target) < 30 + 10 * station.km
    assert stop_to_stop_m(line) == pytest.approx([m * detour for m, _ in legs], abs=6)


def test_a_right_angle_is_taken_in_wide_curves():
    line = build(located([(1500, 0), (1500, 90), (1500, 0)]))

    plain = [segment for segment in line.segments if "~" in segment.id]
    assert min(limit for s in plain for *_, limit in speed_zones(line, s)) >= 60 / 3.6


def test_a_hundred_stations():
    line = build(stations_at(*(1.5 * n for n in range(100))))

    assert check_line(line) == []
    assert len(line.platforms) == 200
    assert len(line.trains) > 2 * 99 * (1500 / (120 / 3.6) + 30) / 120


def test_terminals_and_depot_have_their_berths():
    line = three_stations()

    kinds = Counter(berth.kind for berth in line.berths)

    assert kinds == {"turnback": 4, "transfer": 2, "wash": 1, "stabling": len(line.trains) + 2}


def test_a_shorter_headway_needs_more_trains():
    fleets = [len(build(stations_at(0, 4, 9), headway_s=h).trains) for h in (90, 180, 600)]

    assert all(more > fewer for more, fewer in pairwise(fleets))


def test_crossovers_wait_for_a_station_with_room():
    line = build(stations_at(0, 1, 2, 2.3, 3, 4, 5, 6, 7))

    assert {s.id.split("-")[0] for s in line.switches} == {"DEPOT", "S1", "S5", "S8", "S9"}


@pytest.mark.parametrize(
    ("stations", "expected"),
    [
        (stations_at(0), "needs from 2 to 300 stations, not 1"),
        (stations_at(0, 1, 1.1), "station S3: is 100 m from S2; stations must be 194 m apart"),
        (stations_at(0, 2, 1, 3), "station S3: km 1 is out of order after S2"),
        (stations_at(0, 1297), "station S2: is 1297 km from S1, more than 100 km; give km in kilo"),
        (stations_at(0, math.nan), "station S2: km must be"),
        (stations_at(0, 1) + stations_at(2), "station S1: the id is used 2 times"),
        ([*located([(900, 0)]), Station(id="X", name="X", km=2)], "station X: has no lat"),
        (located([(2000, 0)], detour=0.5), "station S2: is 1.000 km from S1 by km but 2.000 km"),
        (located([(3000, 0), (1500, 90), (1500, 90), (3000, 90)]), "would cross itself"),
    ],
)
def test_a_bad_list_is_refused(stations, expected):
    with pytest.raises(InputError, match=expected):
        build(stations)


@pytest.mark.parametrize("headway_s", [0, -5, math.nan, math.inf])
def test_a_bad_headway_is_refused(headway_s):
    with pytest.raises(InputError, match="headway: must be from 60"):
        build(stations_at(0, 1), headway_s=headway_s)


def test_every_second_pair_of_crossovers_has_a_siding_for_short_turns():
    line = build(stations_at(*range(11)))

    assert [berth.id for berth in line.berths if berth.kind == "siding"] == ["S4-S", "S10-S"]
