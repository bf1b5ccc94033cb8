"""Planned couplings on the demo line, whose trunk YQ … BL, SX divides for KG and for ZH and FP."""

from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.twins import demo
from twin.commands import CancelTrip
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.conflict_words import describe
from twin.line.model import Platform
from twin.plan.conflicts import Checker
from twin.plan.generate import shifted, stations_between, stopping_pattern
from twin.plan.roster import make_roster
from twin.plan.running import RunningTimes
from twin.plan.trips import plan_runs
from twin.timetable import Call, Coupling, Timetable, Trip


@cache
def checker(platforms_m=79.0):
    """With two-car units only, and every platform of the trunk this long."""
    line = demo()[0]
    trunk = {call.station for call in pattern("KG")} & {call.station for call in pattern("FP")}

    def sized(platform: Platform):
        return replace(platform, from_m=platform.to_m - platforms_m)

    platforms = tuple(sized(p) if p.station in trunk else p for p in line.platforms)
    trains = tuple(train for train in line.trains if train.vehicle == "two-car")
    return Checker(replace(line, platforms=platforms, trains=trains))


@cache
def pattern(end):
    """From YQ at 08:00."""
    stations = stations_between(demo()[0], "YQ", end)
    running = RunningTimes(demo()[0]).between
    return shifted(stopping_pattern(demo()[0], stations, running), 8 * 3600)


def later(calls, station, by_s, arrives=True):
    """From this station on, or from its departure."""
    at = [call.station for call in calls].index(station)
    moved = [
        Call(c.station, *(s and s + by_s for s in (c.arrival_s, c.departure_s))) for c in calls
    ]
    first = moved[at] if arrives else replace(moved[at], arrival_s=calls[at].arrival_s)
    return (*calls[:at], first, *moved[at + 1 :])


def leader(**changes):
    return replace(Trip("L", pattern("KG")), **changes)


def follower(calls=None, id="F", **changes):
    """It parts on the move after BL, and has dropped back by SX."""
    coupling = replace(Coupling("virtual", "L", "YQ", "BL", "depot", "moving"), **changes)
    return Trip(id, calls or later(pattern("FP"), "SX", 100), coupling=coupling)


def found(*trips, platforms_m=79.0):
    return checker(platforms_m).check(Timetable(trips)).conflicts


def kinds(*trips):
    return [(conflict.kind, conflict.station) for conflict in found(*trips)]


def test_a_pair_is_no_conflict_but_the_same_trips_uncoupled_are():
    assert found(leader(), follower()) == []
    assert ("platform", "JH") in kinds(leader(), replace(follower(), coupling=None))


def test_a_pair_may_run_through_a_station_together():
    trips = (replace(t, calls=t.calls[:2] + t.calls[3:]) for t in (leader(), follower()))

    assert found(*trips) == []


def test_times_that_differ_while_coupled_are_a_conflict():
    calls = later(later(follower().calls, "JH", 4), "JH", -4, arrives=False)

    [conflict] = found(leader(), follower(calls))

    assert describe(conflict).endswith("L and F are coupled at JH, but their times are 4 s apart")


def test_a_platform_must_hold_both_units():
    conflicts = found(leader(), follower(), platforms_m=64.0)

    assert {(c.kind, c.needed, c.given) for c in conflicts} == {("coupled_length", 75, 64)}
    assert [c.station for c in conflicts] == ["YQ", "LW", "QS", "JH", "WJ", "CY", "BL"]


def test_the_next_train_must_wait_for_the_longer_train_to_clear():
    third = Trip("3", later(pattern("KG"), "YQ", 60)[:4])

    alone, coupled = (
        next(c.needed for c in found(leader(), *others, third) if c.station == "QS")
        for others in ((), (follower(),))
    )

    assert coupled > alone


@pytest.mark.parametrize(("behind_s", "expected"), [(10, [("closing_up", "JH")]), (25, [])])
def test_joining_at_a_platform_takes_time_to_close_up(behind_s, expected):
    led = later(pattern("KG"), "JH", 60, arrives=False)[2:]
    calls = later(follower().calls, "JH", 60, arrives=False)[3:]
    calls = (replace(calls[0], arrival_s=calls[0].arrival_s + behind_s), *calls[1:])

    assert kinds(leader(calls=led), follower(calls, join="JH", joins="platform")) == expected


def test_before_joining_on_the_move_the_follower_keeps_the_headway():
    slow = leader(calls=later(pattern("KG"), "LW", 120))
    calls = later(follower().calls, "YQ", 120)

    assert kinds(slow, follower(calls, joins="moving")) == []
    early = follower(later(later(calls, "YQ", -80), "LW", 80), joins="moving")
    assert kinds(slow, early) == [("headway", "YQ")]
    ahead = follower(later(later(calls, "YQ", -240), "LW", 240), joins="moving")
    assert ("coupled_order", "YQ") in kinds(slow, ahead)


def test_after_parting_the_follower_keeps_the_headway():
    assert kinds(leader(), follower(later(pattern("FP"), "SX", 50))) == [("headway", "SX")]


@pytest.mark.parametrize("parts", ["platform", "moving"])
def test_parting_before_the_junction_leaves_time_to_throw_the_switch(parts):
    def parted(by_s):
        calls = later(pattern("FP"), "ZH", by_s)
        return found(leader(), follower(calls, part="SX", parts=parts))

    [conflict] = parted(0)

    assert (conflict.kind, conflict.station) == ("parting", "SX")
    assert conflict.needed > 15 > conflict.given
    assert parted(conflict.needed - conflict.given) == []


@pytest.mark.parametrize(
    ("code", "make"),
    [
        ("no_leader", lambda: [follower(leader="")]),
        ("own_leader", lambda: [follower(leader="F")]),
        ("coupled_twice", lambda: [follower(how="mechanical")]),
        ("coupling_off_trip", lambda: [follower(part="KG")]),
        ("parts_at_once", lambda: [follower(join="BL", joins="moving")]),
        ("moving_at_the_end", lambda: [leader(calls=pattern("BL")), follower()]),
        ("depot_in_mid_trip", lambda: [leader(), follower(pattern("FP")[1:], join="LW")]),
        ("calls_not_shared", lambda: [leader(), follower(part="ZH")]),
        ("leader_coupled", lambda: [leader(coupling=Coupling("mechanical")), follower()]),
        ("leader_same_service", lambda: [leader(service="1"), replace(follower(), service="1")]),
        (
            "two_followers",
            lambda: [leader(), follower(id="E"), follower(join="BL", joins="platform")],
        ),
    ],
)
def test_a_coupling_that_cannot_be_is_refused_by_the_check_and_by_the_engine(code, make):
    trips = tuple(make())

    with pytest.raises(InputError) as raised:
        make_roster(checker().fleet, Timetable((*trips, leader(id="other"))))

    told = [c.problem for c in found(*trips) if c.problem]
    assert ("trip F", code) in [(p.place, p.code) for p in told]
    assert set(raised.value.problems) <= set(told)


def test_a_missing_leader_is_a_fault_only_of_a_whole_timetable():
    fleet, timetable = checker().fleet, Timetable((follower(),))

    assert len(plan_runs(fleet.atlas.line, timetable, fleet.timers)) == 1
    assert [conflict.problem.code for conflict in found(follower())] == ["unknown_leader"]
    with pytest.raises(InputError, match="trip F: its leader L is not in the timetable"):
        make_roster(fleet, timetable)


def test_a_leader_can_be_cancelled_on_the_day():
    twin = Twin.start(checker().atlas.line, Timetable((leader(), follower())), seed=1)

    assert twin.apply(CancelTrip("L")) is None
    assert [trip.id for trip in twin.timetable.trips] == ["F"]


def test_a_mechanical_trip_needs_two_units_and_platforms_that_hold_them():
    main, branch = (
        Trip("1", pattern(end), coupling=Coupling("mechanical")) for end in ("KG", "FP")
    )

    findings = checker().check(Timetable((main,)))

    assert (findings.conflicts, findings.trains) == ([], {"two-car": 2})
    assert kinds(branch) == [("no_formation", None)]
