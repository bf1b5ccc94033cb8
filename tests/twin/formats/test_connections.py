import datetime

import pytest
from msgspec.structs import replace

from tests.support.feeds import CALENDAR, lat_lon, zipped
from tests.support.lines import SHARED_DATA, changed, needs_shared_data, three_stations
from twin.errors import InputError
from twin.formats.connections import parse_connections
from twin.formats.demand import read_demand
from twin.formats.fixtures import DEMO_CONNECTIONS, DEMO_LINE, DEMO_SURGE
from twin.formats.linefile import read_line
from twin.proposals.goals import Connection

H = 3600


def buses():
    """Town - Gate - Mall, with the stop Gate 200 m from station C."""
    places = {"Town": 5000, "Gate": 200, "Mall": 9000j}
    stops = [
        dict(zip(("stop_lat", "stop_lon"), lat_lon(complex(at)), strict=True))
        | {"stop_id": name[0], "stop_name": name}
        for name, at in places.items()
    ]
    return zipped(
        {
            "routes": "route_id\nR1\nR2\n",
            "calendar": CALENDAR,
            "stops": stops,
            "trips": "route_id,trip_id,service_id\nR1,through,WK\nR2,ends,WK\n",
            "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
            "through,T,1,8:00:00,8:00:00\nthrough,G,2,,\nthrough,M,3,8:20:00,8:20:00\n"
            "ends,M,1,9:00:00,9:00:00\nends,G,2,9:30:00,9:30:00\n",
        }
    )


def read(data, **options):
    lat, lon = lat_lon(0j)
    line = changed(three_stations(), "stations", "C", lat=lat, lon=lon)
    found = parse_connections(data, line, **options)
    return [(each.station, each.kind, each.time_s / H, each.name) for each in found.connections]


def test_a_table_gives_arrivals_and_departures_with_their_own_people_and_walk():
    text = "车站,航班号,到达,出发,人数,步行(分钟)\n雪松园,CA1,9:10,23:50,80,12\nB,,0:20,-,,\n"

    found = parse_connections(text.encode("gbk"), three_stations()).connections

    flight = Connection("C", "arrival", 9 * H + 600, "CA1", 80, 720)
    late = replace(flight, kind="departure", time_s=24 * H - 600)
    assert found == [flight, late, Connection("B", "arrival", 24 * H + 1200)]


def test_a_table_names_each_problem():
    with pytest.raises(InputError) as raised:
        read(b"station,arrival,departure,walk\nZ,9:00,,\nA,,,\nA,,9:00,far\n")

    assert [(p.row, p.column) for p in raised.value.problems] == [
        (2, "station"),
        (3, "arrival"),
        (4, "walk"),
    ]


def test_a_feed_s_stops_match_by_nearness_on_every_route():
    assert read(buses()) == [
        ("C", "arrival", 8 + 1 / 6, "R1 through"),
        ("C", "departure", 8 + 1 / 6, "R1 through"),
        ("C", "arrival", 9.5, "R2 ends"),
    ]
    assert len(read(buses(), route="R2")) == 1
    assert read(buses(), near_m=150) == []


def test_chosen_stops_take_the_place_of_nearness():
    assert read(buses(), stops={"town": "Ash Grove"}) == [("A", "departure", 8, "R1 through")]
    with pytest.raises(InputError, match="'Twon' is not in stops"):
        read(buses(), stops={"Twon": "A"})


@needs_shared_data
def test_a_real_feed_s_interchange_is_chosen_by_its_name():
    data = (SHARED_DATA / "hyderabad-gtfs.zip").read_bytes()

    found = read(data, route="GREEN", date=datetime.date(2026, 1, 7), stops={"Musheerabad": "B"})

    assert 340 <= len(found) <= 350  # nearly all of its 175 trips run through there


def test_the_demo_s_files_fit_its_line():
    line = read_line(DEMO_LINE)

    assert read_demand(DEMO_SURGE, line).passengers == 8000
    assert len(parse_connections(DEMO_CONNECTIONS.read_bytes(), line).connections) == 22
