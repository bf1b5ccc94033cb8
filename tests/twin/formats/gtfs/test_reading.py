import datetime

import pytest

from tests.support.feeds import CALENDAR, zipped
from tests.support.lines import changed, three_stations
from twin.errors import InputError, ProblemCode
from twin.formats.gtfs import feed, gtfs_timetable, trips
from twin.timetable import Call, Trip, clock_text

WEDNESDAY, SATURDAY = datetime.date(2026, 1, 7), datetime.date(2026, 1, 10)
TIMES = "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
TRIPS = "route_id,service_id,trip_id,block_id\n"
EXCEPTIONS = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"
FEED = {
    "routes": "route_id,route_short_name,route_long_name\nR,U1,Test Line\n",
    "calendar": CALENDAR,
    "stops": "stop_id,stop_name\nA,Ash Grove\nB,Birch Hill\nC,Cedar Park\n",
    "trips": f"{TRIPS}R,WK,007,b1\n",
    "stop_times": f"{TIMES}007,1,A,23:58:00,23:58:00\n007,2,B,,\n007,10,C,24:04:00,24:04:30\n",
}
TRIP = Trip("007", (Call("A", 86_280, 86_280), Call("B"), Call("C", 86_640, 86_670)), "b1")


def read(route=None, date=None, line=None, **tables):
    return gtfs_timetable(zipped(FEED | tables), line or three_stations(), route, date).trips


def refusal(route=None, date=None, line=None, **tables):
    with pytest.raises(InputError) as caught:
        read(route, date, line, **tables)
    return caught.value


def runs(*rows):
    """`trips` and `stop_times` from rows of `route service trip block stations from until`."""
    fields = [row.split() for row in rows]
    return {
        "trips": TRIPS + "".join(",".join(f[:4]) + "\n" for f in fields),
        "stop_times": TIMES
        + "".join(f"{f[2]},{i},{f[4][i]},{f[5 + i]},{f[5 + i]}\n" for f in fields for i in (0, 1)),
    }


def reversed_rows(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *rows[::-1]])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text,
        lambda text: "\ufeff" + text.replace("\n", "\r\n"),
        lambda text: text.replace(",", " , "),
        lambda text: text.replace(",", ";"),
        lambda text: "\n".join('"' + row.replace(",", '", "') + '"' for row in text.splitlines()),
        lambda text: text + text.split("\n", 1)[1],
        lambda text: text + "\n,,\n" + text,
        lambda text: text.replace("24:04", "0:04"),
        lambda text: text.encode("utf-16"),
        reversed_rows,
    ],
)
@pytest.mark.parametrize("streamed", [False, True])
def test_a_feed_reads_the_same_however_it_is_saved(saved, streamed, monkeypatch):
    if streamed:
        monkeypatch.setattr(feed, "STREAMED_FROM_BYTES", 0)

    assert read(**{name: saved(text) for name, text in FEED.items()}) == (TRIP,)


def test_the_files_may_lie_in_a_folder():
    assert gtfs_timetable(zipped(FEED, "export/gtfs/"), three_stations()).trips == (TRIP,)


def test_a_route_is_chosen_by_id_or_name_and_a_wrong_one_lists_them():
    tables = runs("R WK 1 a AB 6:00 6:02", "S WK 2 b BC 7:00 7:02")
    tables["routes"] = FEED["routes"] + "S,U2,\nUNUSED,,\n"

    for route, expected in {"R": "1", "s": "2", "U2": "2", "test line": "1", "R,U2": "12"}.items():
        assert "".join(trip.id for trip in read(route, **tables)) == expected
    assert str(refusal(**tables)) == "file: has several routes; choose one of R (U1), S (U2)"
    assert "no single route 'X'; choose one of R (U1), S (U2)" in str(refusal("X", **tables))


def test_exceptions_change_the_day_and_a_wrong_date_lists_the_days():
    tables = runs("R WK 1 a AB 6:00 6:02", "R FAIR 2 b BC 7:00 7:02")
    tables["calendar_dates"] = f"{EXCEPTIONS}WK,20260107,2\nFAIR,20260107,1\nFAIR,20260108,1\n"

    for day, expected in {6: "1", 7: "2", 8: "12"}.items():
        assert "".join(t.id for t in read(date=WEDNESDAY.replace(day=day), **tables)) == expected
    days = "Mon Tue Wed Thu Fri from 2026-01-01 to 2026-12-31 except 2026-01-07; on 2026-01-07, "
    assert f"on 2026-01-10; it runs {days}" in str(refusal(date=SATURDAY, **tables))
    assert f"choose a date: {days}" in str(refusal(**tables))


def test_a_feed_may_have_only_dates():
    assert read(calendar=None, calendar_dates=f"{EXCEPTIONS}WK,20260110,1\n") == (TRIP,)


def test_frequencies_repeat_a_trip_until_just_before_their_end():
    found = read(frequencies=f"{FREQUENCIES}007,6:00:00,6:20:00,600\n007,6:20:00,6:26:00,300\n")

    assert [trip.id for trip in found] == ["007_060000", "007_061000", "007_062000", "007_062500"]
    assert [clock_text(trip.end_s - 360) for trip in found[2:]] == ["06:20:00", "06:25:00"]
    assert {(trip.service, trip.calls[1]) for trip in found} == {("", Call("B"))}


def test_frequencies_cannot_make_a_timetable_without_bound(monkeypatch):
    monkeypatch.setattr(trips, "MAX_ROWS", 100)

    error = refusal(frequencies=f"{FREQUENCIES}007,6:00:00,7:00:00,1\n")

    assert "frequencies.txt: has more than 100 rows" in str(error)


def test_stops_match_by_parent_or_name():
    stops = (
        "stop_id,stop_name,parent_station\nA,One,\np1,,A\np2,BIRCH HILL Northbound,\np3,雪松园站,\n"
    )
    times = FEED["stop_times"].replace(",A,", ",p1,").replace(",B,", ",p2,").replace(",C,", ",p3,")

    assert read(stops=stops, stop_times=times) == (TRIP,)


def test_an_id_that_its_name_contradicts_is_settled_only_by_position():
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Birch Hill,48,11\nB,X,,\nC,Y,,\n"
    times = f"{TIMES}007,1,A,6:00,6:00\n007,2,C,6:05,6:05\n"
    located = changed(three_stations(), "stations", "B", lat=48.001, lon=11.0)

    assert "could be station A or B" in str(refusal(stops=stops, stop_times=times))
    assert read(line=located, stops=stops, stop_times=times)[0].calls[0].station == "B"


def test_a_stop_without_boarding_is_passed_and_a_repeated_one_is_one_call():
    times = TIMES.strip() + ",pickup_type,drop_off_type\n"
    times += "007,1,A,6:00,6:00\n007,2,A,6:01,6:02\n007,3,B,6:04,6:04,1,1\n007,4,C,6:06,6:06,1,0\n"

    assert read(stop_times=times)[0].calls == (Call("A", 21_600, 21_720), Call("C", 21_960, 21_960))


def test_a_block_that_one_train_cannot_run_is_dissolved_or_cut():
    tables = runs(
        *("R WK 1 both AB 6:00 6:05", "R WK 2 both BA 6:04 6:09"),
        *("R WK 3 away AB 7:00 7:05", "R WK 4 away CA 7:08 7:13", "R WK 5 away AC 7:13 7:18"),
        "R WK 6 away AC 17:00 17:05",
    )

    assert [t.service for t in read(**tables)] == ["", "", "away", "away.2", "away.2", "away.2"]


def test_every_problem_is_reported_with_its_file_row_and_column():
    error = refusal(
        stops=FEED["stops"] + "D,Ceder Park\n",
        trips=f"{TRIPS}R,WK,1,\nR,WK,2,\nR,WK,3,\nR,NONE,4,\n",
        stop_times=TIMES
        + "1,1,A,6:00,6:00\n1,2,D,6:6x,6:07\n1,3,Z,6:03,6:08\n1,3,B,6:09,6:09\n"
        + "2,1,A,,\n2,x,B,,\n2,3,C,49:00,49:00\n",
    )

    assert {(p.sheet, p.row, p.column, p.code) for p in error.problems} == {
        ("stops.txt", 5, "stop_name", ProblemCode.MISSPELT_STATION),
        ("trips.txt", 4, "trip_id", ProblemCode.ONE_CALL),
        ("trips.txt", 5, "service_id", ProblemCode.UNKNOWN_ID),
        ("stop_times.txt", 3, "arrival_time", ProblemCode.BAD_TIME),
        ("stop_times.txt", 4, "stop_id", ProblemCode.UNKNOWN_ID),
        ("stop_times.txt", 4, "arrival_time", ProblemCode.TIME_BACKWARDS),
        ("stop_times.txt", 5, None, ProblemCode.CONFLICTING_ROWS),
        ("stop_times.txt", 6, "departure_time", ProblemCode.NO_FIRST_TIME),
        ("stop_times.txt", 7, "stop_sequence", ProblemCode.BAD_VALUE),
        ("stop_times.txt", 8, "arrival_time", ProblemCode.TIME_TOO_LATE),
        ("stop_times.txt", 8, "departure_time", ProblemCode.TIME_TOO_LATE),
    }


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"stops": None}, "has no stops.txt"),
        ({"calendar": None}, "has no calendar.txt"),
        ({"trips": TRIPS}, "trips.txt: has no trips"),
        ({"trips": "route_id,trip\nR,007\n"}, "row 1: the header has no column trip_id"),
        ({"trips": f'{TRIPS}R,WK,007,"b1\nR,WK,8,b2\nR,WK,9,b2\n'}, "row 2: a quotation mark"),
        ({"trips": f'{TRIPS}R,WK,007,"b1\nR,WK,8,b2\n'}, "row 2: a quotation mark"),
        ({"stops": "stop_id,stop_name\nA,Ash, Grove\n"}, "row 2: has more cells than the header"),
        ({"stops": "stop_id,stop_name\nA,Café \n".encode("cp1252")}, "stops.txt: is not UTF-8"),
        ({"calendar": CALENDAR.replace("20261231", "31/12/26")}, "column end_date: '31/12/26'"),
        ({"frequencies": f"{FREQUENCIES}007,6:00,7:00,0\n"}, "column headway_secs: '0'"),
        ({"old/stop_times": TIMES}, "holds several feeds"),
    ],
)
def test_a_broken_feed_is_refused(tables, expected):
    assert expected in str(refusal(**tables))


def test_faults_in_other_routes_do_not_matter():
    tables = {
        "trips": FEED["trips"] + "BUS,X,9,\n",
        "stop_times": FEED["stop_times"] + "9,?,Q,a,b\n",
    }

    assert read("R", **tables) == (TRIP,)
