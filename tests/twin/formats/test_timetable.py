# ruff: noqa: E501
import json

import pytest

from tests.support.lines import changed, three_stations
from tests.support.sheets import converted, refusal
from twin.errors import InputError, ProblemCode
from twin.formats.timetable import parse_clock, parse_timetable

HEADER = "trip,service,station,arrival,departure\n"
CANONICAL = f"""{HEADER}\
007,s1,A,,06:00:00
007,s1,B,06:02:00,06:02:30
007,s1,C,06:05:00,
"x,y",,C,,23:58:00
"x,y",,B,,
"x,y",,A,24:04:00,
"""


def problems(data, line=None):
    return [str(problem) for problem in refusal(data, line)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_canonical_form_comes_back_unchanged(encoding, newline):
    assert converted(CANONICAL.replace("\n", newline).encode(encoding)) == CANONICAL


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_a_planners_sheet_converts(separator):
    sheet = """工作日时刻表;;
;;;;
备注; 车站 ;车次;Arrival Time;DEPARTURE;服务号
;雪松园;x,y;--;11:58 PM
;birch  hill;x,y
;a;x,y;00：04

备注;车站;车次;Arrival Time;DEPARTURE;服务号
首班;白蜡林;007;;6:00;s1
;B;007;060200;6:02:30
;C;007;6:05;-;;
"""
    assert converted(sheet.replace(";", separator).encode("gb18030")) == CANONICAL


def test_every_problem_is_reported_with_its_row_and_column():
    rows = """1,,A,,06:00
1,,Birch Hil,06:02,06:01
1,,C,6h05,
2,,A,,07:00
3,a,A,,
3,b,A,07:10,07:11
3,,C,,
,,B,08:00,
"""
    assert [(p.row, p.column, p.code) for p in refusal(HEADER + rows)] == [
        (3, "station", "misspelt_station"),
        (3, "departure", "time_backwards"),
        (4, "arrival", "bad_time"),
        (5, "trip", "one_call"),
        (6, "departure", "no_first_time"),
        (7, "service", "service_conflict"),
        (7, "station", "repeated_station"),
        (8, "arrival", "no_last_time"),
        (9, "trip", "no_trip_id"),
    ]
    assert problems(HEADER + rows)[0] == (
        "row 3, column station: the line has no station 'Birch Hil'; did you mean B?"
    )


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (HEADER, "file: has no trips"),
        ("1,,A,,06:00\n", "file: has no header row"),
        ("stop,arr,dep\nA,,6:00\nB,6:02,6:03\nC,6:05,", "row 1: the header has no column trip"),
        ("trip,station,arrival\n", "row 1: the header has no column departure"),
        (
            "trip,station,stop,arrival,departure\n",
            "row 1, column stop: more than one column means station",
        ),
        (HEADER + "1,,A,,06:00,06:01\n", "row 2, column F: has more cells than the header"),
        (HEADER + '1,,A,,06:00\n1,,"B,06:02,\n1,,C,06:05,\n', "row 3: a quotation mark is opened"),
        ((HEADER + "1,,Zürich,,06:00\n").encode("cp1252"), "file: is not UTF-8"),
        (HEADER + "1,,A\0,,06:00\n", "file: is not plain text: line 2 has the control character"),
    ],
)
def test_a_broken_table_is_refused(data, expected):
    assert problems(data)[0].startswith(expected)


def test_a_name_that_two_stations_share_is_refused():
    line = changed(three_stations(), "stations", "C", name="Ash Grove")

    found = problems(HEADER + "1,,Ash Grove,,06:00\n1,,B,06:02,\n", line)

    assert found == ["row 2, column station: 'Ash Grove' could be station A or C; use the id"]


def test_the_twelve_hour_clock():
    assert [parse_clock(t) for t in ("12:05 AM", "12:05 pm", "1:05 p.m.")] == [300, 43500, 47100]


@pytest.mark.parametrize("text", ["6", "06:60", "06:00:61", "48:00", "13:00 PM", "-1:00", "0.25"])
def test_what_is_not_a_time(text):
    with pytest.raises(ValueError, match=text):
        parse_clock(text)


ONE_TRIP = HEADER + "1,,A,,06:00:00\n1,,B,06:02:00,06:02:30\n1,,C,06:05:00,\n"
LISTS = {
    "number written once": "trip,stop,arr,dep\n1,A,,6:00\n,B,6:02,6:02:30\n,C,6:05,",
    "footers": ONE_TRIP + "Total,,3,3,3\n制表：张三\nPrinted on,,,2026-01-07 10:00\n,,,,page 1",
    "sorted by station, with a sequence": "trip,seq,stop,arr,dep\n1,2,B,6:02,6:02:30\n1,1,A,,6:00\n1,10,C,6:05,",
    "bottom to top": "trip,stop,arr,dep\n1,C,6:05,\n1,B,6:02,6:02:30\n1,A,,6:00",
    "one column of times": "车次,站名,时刻\n1,白蜡林站,6:00\n1,桦山站,6:02/6:02:30\n1,雪松园站,6:05",
    "two languages": "车次 Trip,车站(Station),到达 Arr,Departure (hh:mm)\n1,白蜡林 Ash Grove,,6:00\n1,桦山(B),6:02,6:02:30\n1,cedar park station,6:05,",
    "id and name": "trip,stop_id,stop_name,arr,dep\n1,A,x,,6:00\n1,B,y,6:02,6:02:30\n1,C,z,6:05,",
    "seconds": "trip,station,arrival_s,departure_s\n1,A,,21600\n1,B,21720,21750\n1,C,21900,",
    "spaces": "trip stop arr dep\n1 A - 6:00\n1 B 6:02 6:02:30\n1 C 6:05 -",
    "a separator line": "sep=;\n" + ONE_TRIP.replace(",", ";"),
    "a title in brackets": "[Weekdays]\n" + ONE_TRIP,
    "numbers kept as text": ONE_TRIP.replace("\n1,", '\n="1",'),
}


@pytest.mark.parametrize("name", LISTS)
def test_lists_of_calls(name):
    assert converted(LISTS[name]) == ONE_TRIP


def test_two_lists_side_by_side():
    sheet = "车次,车站,到,发,,车次,车站,到,发\n1,A,,6:00,,2,C,,7:00\n1,C,6:05,,,2,B,7:02,7:03\n,,,,,2,A,7:05,"

    assert converted(sheet).splitlines()[1:] == [
        "1,,A,,06:00:00", "1,,C,06:05:00,", "2,,C,,07:00:00", "2,,B,07:02:00,07:03:00", "2,,A,07:05:00,",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "times",
    [
        "23:58|23:59:30|24:00|24:05",
        "２３：５８|23:59:30.000|0:00|00:05",
        "235800|235930|0|500",
        "235800.0|235930|000000|000500",
        "23.58.00|23.59.30|00.00.00|00.05.00",
        "0.998611111|0.999652778|1|1.003472222",
        "0.998611111|0.999652778|0|3.472222E-03",
        "46029.998611111|46029.999652778|46030|46030.003472222",
        "2026-01-31 23:58|2026-01-31T23:59:30|2026/2/1 0:00|2026-02-01 00:05:00",
        "1/2/2026 11:58 PM|1/2/2026 11:59:30 PM|1/3/2026 12:00 AM|1/3/2026 12:05 AM",
        "23:58|23:59:30|1900-01-01 00:00:00|1900/1/1 0:05",
        "0 days 23:58:00|23:59:30|1 days 00:00:00|00:05+1",
        "下午11:58|23时59分30秒|次日0:00|次日 00:05",
    ],
)
def test_ways_to_write_times_across_midnight(times):
    sheet = "trip,stop,arr,dep\n1,A,,{}\n1,B,{},{}\n1,C,{},".format(*times.split("|"))

    assert converted(sheet) == HEADER + "1,,A,,23:58:00\n1,,B,23:59:30,24:00:00\n1,,C,24:05:00,\n"


@pytest.mark.parametrize("times", ["52400|52900", "052400|052900", "524|0529", "5.24|5.29"])
def test_times_as_digits(times):
    sheet = "trip,stop,arr,dep\n1,A,,{}\n1,C,{},".format(*times.split("|"))

    assert converted(sheet) == HEADER + "1,,A,,05:24:00\n1,,C,05:29:00,\n"


@pytest.mark.parametrize("mark", ["pass", "通过", "|", "↓", "6:02 pass"])
def test_a_passed_station_is_no_call(mark):
    sheet = f"trip,stop,arr,dep\n1,A,,6:00\n1,B,{mark},6:02\n1,C,6:05,"

    assert converted(sheet) == HEADER + "1,,A,,06:00:00\n1,,C,06:05:00,\n"


@pytest.mark.parametrize(
    ("starts", "expected"),
    [
        (["23:40", "00:10", "00:30"], ["23:40", "24:10", "24:30"]),
        (["23:40", "00:10", "05:30"], ["05:30", "23:40", "24:10"]),
        (["00:10", "06:00", "23:40"], ["00:10", "06:00", "23:40"]),
        (["00:10", "23:40", "00:20"], ["00:10", "00:20", "23:40"]),
        (["23:40", "03:50", "04:10"], ["03:50", "04:10", "23:40"]),
    ],
)
def test_trips_in_the_small_hours_end_the_night_only_if_listed_so(starts, expected):
    rows = "".join(f"{n},,A,,{t}\n{n},,C,{t}:50,\n" for n, t in enumerate(starts))

    assert [row[-8:-3] for row in converted(HEADER + rows).splitlines()[1::2]] == expected


@pytest.mark.parametrize(
    ("middle", "code"),
    [
        ("0.25,", "ambiguous_time"),
        ("0.2514,", "ambiguous_time"),
        ("…,6:02", "ambiguous_mark"),
        ("49:00,", "time_too_late"),
    ],
)
def test_what_could_mean_two_things_is_not_guessed(middle, code):
    found = refusal(f"trip,stop,arr,dep\n1,A,,6:00\n1,B,{middle}\n1,C,6:05,")

    assert [(p.row, p.column, p.code) for p in found] == [(3, "arr", code)]


def test_a_misspelt_heading_does_not_drop_its_times():
    found = problems("trip,stop,arival,dep\n1,A,,6:00\n1,C,6:05,6:06")

    assert found == ["row 1: the header has no column arrival; add it, or correct it"]


CALLS = [
    {"station": "A", "arrival": None, "departure": "6:00"},
    {"station": "B", "arrival": "6:02", "departure": "6:02:30"},
    {"station": "C", "arrival": "6:05"},
]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"name": "x", "tags": ["a"], "trips": [{"id": 1, "stops": CALLS}]}),
        json.dumps({"trip": "1", "calls": CALLS}),
        json.dumps([{"trip": "1", **call} for call in CALLS]),
        "\n".join(json.dumps({"trip": "1", **call}) for call in CALLS),
        json.dumps([row.split(",") for row in ONE_TRIP.splitlines()]),
        json.dumps([{"trip": "1", "A": "6:00", "B": "6:02-6:02:30", "C": "6:05"}]),
    ],
)
def test_json_forms(text):
    assert converted(text) == ONE_TRIP


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            '{"trips": [{"trip": "1", "calls": [{"station": "A", "departure": "6:00"}, {"station": "Z", "arrival": "6:05"}]}]}',
            "trips[0].calls[1], station: the line has no station 'Z'",
        ),
        (
            '[{"trip": "1", "station": "A", "departure": 21600}]',
            "[0], departure: '21600' could be more",
        ),
        ('{"trips": [\n{"trip": }]}', "row 2: is not valid JSON (line 2"),
        ('{"trips": []}', "file: has no trips"),
        ('{"trips": [3]}', "trips[0]: is not a trip"),
        ("[" * 5000, "file: is not valid JSON (nested too deeply)"),
        (b"%PDF-1.7", "file: is PDF, which cannot be read"),
        ("<html><table>", "file: is HTML or XML"),
        (
            "trip  stop  arr   dep\n1     A           6:00\n1     C     6:05",
            "file: is text aligned with spaces",
        ),
        ("x\n" * 2_000_001, "file: has more than 2000000 rows"),
        ("trip,stop" + "," * 5000 + "\n" + "1,A\n" * 5000, "file: spans more than 20000000 cells"),
    ],
    ids=range(11),
)
def test_other_files_are_refused_with_the_place_and_the_cause(data, expected):
    assert problems(data)[0].startswith(expected)


def test_an_option_that_does_not_apply_is_not_ignored():
    assert refusal(ONE_TRIP, sheet="Up")[0].params == {"option": "sheet"}
    assert refusal(ONE_TRIP, route="RED")[0].params == {"option": "route"}


def test_a_flood_of_problems_is_cut_short_and_counted():
    found = refusal(HEADER + "".join(f"{n},,A,,6:00\n" for n in range(1200)))

    assert (len(found), found[-1].code, found[-1].params) == (
        1001,
        "too_many_problems",
        {"count": 200},
    )


def test_every_code_has_a_cause_and_a_suggestion():
    assert [code for code in ProblemCode if not (code.cause and code.suggestion)] == []


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ("Station,1,2,3\nA,6:00,then every 10 min,9:00\nB,6:02,,9:02\n", "bad_time", 2),
        (
            "trip,station,arrival,departure\n1,A,,6:00\n1,B,6:02,\n2,B,,6:10\n2,A,6:12,\n"
            "1,C,,18:00\n1,A,18:05,\n",
            "duplicate_trip",
            6,
        ),
    ],
    ids=["a trip given in words", "one number for two trips"],
)
def test_no_trip_is_dropped_or_merged_in_silence(text, code, row):
    with pytest.raises(InputError) as refused:
        parse_timetable(text.encode(), three_stations())

    assert (code, row) in [(problem.code, problem.row) for problem in refused.value.problems]
