"""Each grid is read as written, and again with its rows and columns exchanged."""

import re
from itertools import zip_longest

import pytest

from tests.support.sheets import converted, refusal

EXPECTED = """trip,service,station,arrival,departure
01,,A,,06:00:00
01,,B,06:02:00,06:03:00
01,,C,06:05:00,
02,,C,,07:00:00
02,,B,07:02:00,07:03:00
02,,A,07:05:00,
"""
GRIDS = {
    "labels under merged stations, in two blocks": """
        上行时刻表
        车次,白蜡林,,桦山,,雪松园,,备注
        ,到,发,到,发,到,发
        01,,6:00,6:02,6:03,6:05,,首班

        下行时刻表
        车次,雪松园,,桦山,,白蜡林
        ,到,发,到,发,到,发
        02,--,7:00,7:02,7:03,7:05,--
        制表：张三,,审核：李四,,2026-01-07 10:00
        合计,2,2,2,2""",
    "side by side": """
        Trip,A,B,B,C,,Trip,C,B,B,A
        ,dep,arr,dep,arr,,,dep,arr,dep,arr
        01,6:00,6:02,6:03,6:05,,02,7:00,7:02,7:03,7:05""",
    "side by side with empty corners": """
        ,A,B,B,C,,,C,B,B,A
        01,6:00,6:02,6:03,6:05,,02,7:00,7:02,7:03,7:05""",
    "labels in the headings, and one trip backwards": """
        Train,From,To,Ash Grove dep,Birch Hill (arr),Birch Hill (dep),雪松园站到达,Run time
        01,A,C,6:00,6:02,6:03,6:05,0:05
        Train,From,To,雪松园 发,arr B,dep B,A arr,Run time
        02,C,A,7:00,7:02,7:03,7:05,0:05""",
    "two times in a cell, with distances and two languages": """
        站名\\车次,白蜡林,桦山,雪松园
        ,Ash Grove,Birch Hill,Cedar Park
        km,0,1.2,3.0
        区间运行时分,,0:02,0:02
        01,6:00,6:02/6:03,6:05
        02,7:05,7:02 7:03,7:00""",
    "unlabelled pairs, one trip backwards": """
        ,A,B,,C
        ,0,1.2,,3
        01,6:00,6:02,6:03,6:05
        02,7:05,7:03,7:02,7:00""",
    "a row of arrivals and a row of departures": """
        车次,,A,B,C
        01,到,,6:02,6:05
        ,发,6:00,6:03,
        02,到,7:05,7:02,
        ,发,,7:03,7:00""",
    "stations in the middle": """
        01,6:00,6:02,6:03,6:05
        ,发,到,发,到
        车站,A,B,,C
        ,到,发,到,发
        02,7:05,7:03,7:02,7:00""",
    "a title that names stations, and platforms": """
        ,A,to,C
        Trip,A,,B,,,C,
        ,a,d,a,Platform,d,a,d
        01,,6:00,6:02,1,6:03,6:05,
        02,7:05,,7:02,2,7:03,,7:00""",
    "the heading repeated on a second page": """
        Trip,A,B,B,Trip,C
        01,6:00,6:02,6:03,01,6:05
        Trip,C,B,B,Trip,A
        02,7:00,7:02,7:03,02,7:05""",
    "an empty line between a station's labels": """
        车次,A,B,,,C
        ,发,到,,发,到
        01,6:00,6:02,,6:03,6:05
        02,7:05,7:02,,7:03,7:00""",
    "digits": """
        No.,A,B,,C
        01,60000,60200,60300,60500
        02,70500,70300,70200,70000""",
    "digits and an empty corner": """
        ,A,B,B,C
        01,0600,0602,0603,0605
        02,0705,0703,0702,0700""",
}


def sheet(text, turned):
    rows = [row.strip().split(",") for row in text.strip().splitlines()]
    return "\n".join(map(",".join, zip_longest(*rows, fillvalue="") if turned else rows))


either_way = pytest.mark.parametrize("turned", [False, True])


@either_way
@pytest.mark.parametrize("name", GRIDS)
def test_grids(name, turned):
    assert converted(sheet(GRIDS[name], turned)) == EXPECTED


@either_way
@pytest.mark.parametrize("name", GRIDS)
def test_a_mistyped_time_is_never_dropped(name, turned):
    text = sheet(GRIDS[name], turned)
    for time in re.finditer(r"\b(?:[67]:0\d|[67]0\d00|0[67]0\d)\b", text):
        assert refusal(f"{text[: time.end() - 1]}x{text[time.end() :]}"), time


@either_way
def test_services_passing_short_trips_and_stops_with_no_time(turned):
    grid = """
        服务号,车次,A,B,C
        s1,1,6:00,|,6:05
        s1,2,,6:22,6:20
        s2,3,6:30,停,6:35
        ,4,6:45,6:42,6:40
        ,5,6:55,6:52,6:50
        ,6,7:05,7:02,7:00
        ,7"""

    assert converted(sheet(grid, turned)).splitlines()[1:8] == [
        "1,s1,A,,06:00:00",
        "1,s1,C,06:05:00,",
        "2,s1,C,,06:20:00",
        "2,s1,B,06:22:00,",
        "3,s2,A,,06:30:00",
        "3,s2,B,,",
        "3,s2,C,06:35:00,",
    ]


def test_places_are_right_beyond_empty_rows_and_columns():
    (problem,) = refusal("\n\n\n,,,Trip,A,,,,C\n\n\n\n,,,1,6:00,,,,6:5x")

    assert problem.place == "row 8, column I"


@either_way
def test_every_problem_names_its_cell(turned):
    grid = """
        Trip,A,Birch Hil,C,,
        1,6:00,6:02,6:5x,,
        ,6:10,6:12,6:15,,
        3,6:20,,6:19,,6:30
        1,6:30,6:32,6:35,,
        5,6:40"""
    cells = {"misspelt_station": "C1", "bad_time": "D2", "no_trip_id": "A3", "stray_time": "F4"}
    cells |= {"time_backwards": "D4", "duplicate_trip": "A5", "one_call": "A6"}
    if turned:
        cells = {k: f"{chr(64 + int(row))}{ord(column) - 64}" for k, (column, row) in cells.items()}

    assert {p.code: f"{p.column}{p.row}" for p in refusal(sheet(grid, turned))} == cells


@either_way
@pytest.mark.parametrize(
    ("grid", "codes"),
    [
        ("Trip,Xx,Yy\n1,6:00,6:05\n2,7:00,7:05", {"unknown_station"}),
        ("A,B,C\n6:00,6:02,6:05\n7:00,7:02,7:05", {"missing_column"}),
        ("Trip,A,B,C\n1,6:00,6:02,6:05\n2,7:00,7:02,7:05\nTrip,C,B,A", {"ambiguous_layout"}),
        ("Trip,A,B,C", {"no_trips"}),
    ],
)
def test_grids_that_cannot_be_read_say_why(grid, codes, turned):
    assert {problem.code for problem in refusal(sheet(grid, turned))} == codes
