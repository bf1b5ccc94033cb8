from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from tests.support.twins import OUT, demo, trip
from twin.engine.rehearsal import rehearse
from twin.plan.conflicts import Checker
from twin.timetable import Call, Timetable, Trip


@cache
def checker():
    return Checker(three_stations())


def conflicts(*trips):
    return checker().check(Timetable(trips)).conflicts


def timed(name, *times_s, service=""):
    """A to C, with the departure from A, both times at B, and the arrival at C after 06:00."""
    a, b_in, b_out, c = (21600 + round(time_s) for time_s in times_s)
    return Trip(name, (Call("A", None, a), Call("B", b_in, b_out), Call("C", c)), service)


def lost_s(*trips):
    return sum(s.lost_s for s in rehearse(three_stations(), Timetable(trips)).delay_sources)


def test_the_demo_timetable_has_no_conflict():
    line, timetable = demo()

    findings = Checker(line).check(timetable)

    assert findings.conflicts == []
    assert findings.trains == {"four-car": 14, "two-car": 14}


def test_a_running_time_below_the_minimum_is_flagged_and_does_lose_that_time():
    hurried = timed("1", 0, 60, 90, 220)

    [conflict] = conflicts(hurried)

    assert (conflict.kind, conflict.station, conflict.to_station) == ("running_time", "A", "B")
    assert (conflict.trips, conflict.given) == (("1",), 60)
    assert lost_s(hurried) == pytest.approx(conflict.needed - 60, abs=2)


def test_a_dwell_too_short_for_the_doors():
    [conflict] = conflicts(timed("1", 0, 100, 105, 230))

    assert (conflict.kind, conflict.station, conflict.given) == ("dwell", "B", 5)


@pytest.mark.parametrize(("gap_s", "kinds"), [(-20, ["platform"]), (15, ["headway"]), (52, [])])
def test_following_too_closely_is_flagged_just_where_it_costs_time(gap_s, kinds):
    first, arrives_s = timed("1", 0, 100, 220, 340), 220 + gap_s
    second = timed("3", arrives_s - 88, arrives_s, 380, 500)

    found = conflicts(first, second)

    assert [(c.kind, c.trips, c.place, c.given) for c in found] == [
        (kind, ("1", "3"), "B-U", gap_s) for kind in kinds
    ]
    assert (lost_s(first, second) > 0) == bool(kinds)


def test_overtaking_between_stations():
    found = conflicts(timed("1", 0, 500, 530, 650), timed("3", 120, 220, 250, 370))

    assert [(c.kind, c.trips, c.station, c.to_station) for c in found] == [
        ("headway", ("1", "3"), "A", "B")
    ]


def test_a_turn_too_short_is_flagged_and_does_lose_that_time():
    trips = replace(OUT, service="x"), trip("2", "C 06:05:20, B 06:07:50, A 06:09:30", "x")

    [conflict] = conflicts(*trips)

    assert (conflict.kind, conflict.trips, conflict.given) == ("turnback", ("1", "2"), 60)
    assert lost_s(*trips) == pytest.approx(conflict.needed - 60, abs=10)


def test_three_trains_cannot_lay_over_in_two_tail_tracks():
    outward = [
        timed(f"o{n}", *(s + 120 * n for s in (0, 100, 130, 250)), service=f"{n}") for n in range(3)
    ]
    back = [trip(f"b{n}", f"C 06:2{2 * n}, A 06:3{2 * n}", f"{n}") for n in range(3)]

    [conflict] = conflicts(*outward, *back)

    assert (conflict.kind, conflict.station, conflict.trips[1]) == ("turnback", "C", "o2")


def test_too_few_trains():
    found = conflicts(*(trip(f"{n}", f"A 06:{2 * n:02}, C 07:{2 * n:02}") for n in range(25)))

    [shortage] = [conflict for conflict in found if conflict.kind == "fleet"]
    assert (shortage.needed, shortage.given) == (25, len(three_stations().trains))


def test_a_trip_that_cannot_run_is_named_and_the_others_are_still_checked():
    found = conflicts(trip("9", "A 05:00, C 05:05, B 05:09"), timed("1", 0, 60, 90, 220))

    assert [(c.kind, c.trips) for c in found] == [("no_route", ("9",)), ("running_time", ("1",))]


def test_a_rehearsal_shows_where_delay_begins_and_what_the_day_took():
    shares = []
    trips = timed("1", 0, 100, 130, 180), timed("3", 300, 400, 430, 550)

    day = rehearse(three_stations(), Timetable(trips), progress=shares.append)

    [source] = day.delay_sources
    assert (source.station, source.to_station, source.trips) == ("B", "C", ["1"])
    assert day.trips[0].delay_s == pytest.approx(source.lost_s, abs=1)
    assert day.trips[1].calls[1].departure_s == 21600 + 430
    assert day.trains_needed == {"four-car": 2}
    assert day.samples[-1].energy_kwh == day.summary["energy_kwh"] > 0
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_train_that_skips_a_stop_cannot_pass_one_that_stands_there():
    found = conflicts(timed("1", 0, 100, 300, 420), trip("3", "A 06:02, C 06:05"))

    assert [(c.kind, c.trips, c.place) for c in found] == [("platform", ("1", "3"), "B-U")]


def test_no_train_is_left_waiting_at_a_platform_where_another_trip_ends():
    ends = trip("1", "A 06:00, B 06:02"), trip("3", "A 06:10, B 06:12")
    starts = trip("5", "B 06:20, C 06:23"), trip("7", "B 06:24, C 06:27")

    assert conflicts(*ends, *starts) == []
