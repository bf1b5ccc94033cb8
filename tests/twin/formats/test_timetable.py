import pytest

from tests.support.lines import changed, three_stations
from twin.errors import InputError
from twin.formats.timetable import dump_timetable, parse_clock, parse_timetable

HEADER = "trip,service,station,arrival,departure\n"
CANONICAL = f"""{HEADER}\
007,s1,A,,06:00:00
007,s1,B,06:02:00,06:02:30
007,s1,C,06:05:00,
"x,y",,C,,23:58:00
"x,y",,B,,
"x,y",,A,24:04:00,
"""


def converted(data, line=None):
    data = data if isinstance(data, bytes) else data.encode()
    return dump_timetable(parse_timetable(data, line or three_stations()))


def problems(data, line=None):
    with pytest.raises(InputError) as caught:
        converted(data, line)
    return [str(problem) for problem in caught.value.problems]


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
    assert problems(HEADER + rows) == [
        "row 3, column station: the line has no station 'Birch Hil'; did you mean B?",
        "row 3, column departure: 06:01 is before 06:02:00 (row 3) of the same trip",
        "row 4, column arrival: '6h05' is not a time; write HH:MM or HH:MM:SS",
        "row 5, column trip: trip 2 has only one call; it needs two or more",
        "row 6, column departure: the first call of trip 3 has no time",
        "row 7, column station: the trip calls at A twice in a row",
        "row 7, column service: the trip already belongs to service a (row 6)",
        "row 8, column arrival: the last call of trip 3 has no time",
        "row 9, column trip: is empty; every row needs its trip number",
    ]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (HEADER, "file: has no trips"),
        ("1,,A,,06:00\n", "file: has no header row"),
        ("trip,station,arrival\n", "row 1: the header has no column departure"),
        ("trip,station,stop,arrival,departure\n", "row 1: more than one column means station"),
        (HEADER + "1,,A,,06:00,06:01\n", "row 2: has more cells than the header"),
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
