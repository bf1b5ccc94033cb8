"""Mechanical coupling, and the rescue of a dead train (SMTC 10.19, 10.20, WP 5.9)."""

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.pairs import FIRST, double_berth, pair_line, steps, two_trains, wait_for
from tests.support.twins import (
    FOLLOWER,
    OUT,
    Recorder,
    alarms,
    events,
    finishes,
    give,
    must,
    run_until,
    seen,
    start,
    train_of,
    trip,
)
from twin.engine import Twin
from twin.timetable import Coupling

JOINING = ["ordered", "checked", "closing", "self_test", "coupled"]
PARTING = ["part_ordered", "part_ready", "parted"]


def ordered_in_the_depot():
    twin = start(FIRST, line=pair_line())
    run_until(twin, "05:35")
    outer, inner = double_berth(twin)
    must(twin, "train.couple", train=outer, leader=inner, how="mechanical")
    return twin, inner, outer


def test_two_units_couple_in_a_berth_and_work_a_trip_as_one_train():
    twin, inner, outer = ordered_in_the_depot()
    wait_for(twin, "coupled")
    (met,) = events(twin, "couplers_met")
    closing, coupled = (events(twin, "coupling", step=step)[0].t for step in ("closing", "coupled"))
    assert 3 <= 3.6 * met.params["speed_mps"] <= 5
    assert coupled - closing <= 60

    run_until(twin, "05:50")
    must(twin, "train.trip", train=inner, trip="1")
    run_until(twin, "06:01")
    recorder = Recorder(twin)
    run_until(twin, "06:02:25")
    both = seen(twin, outer), seen(twin, inner)
    assert [(t.trip, t.doors, t.coupling.role) for t in both] == [
        ("1", "open", "leader"),
        ("1", "open", "follower"),
    ]
    ahead, behind = recorder.of(outer), recorder.of(inner)
    same = ahead["tail_edge"] == behind["edge"]
    assert np.allclose((ahead["tail_along_m"] - behind["along_m"])[same], 0.1)

    run_until(twin, "06:05")
    must(twin, "train.uncouple", train=inner)
    finishes(twin, trips=0)
    assert steps(twin) == JOINING + PARTING
    assert len({seen(twin, train).berth for train in (inner, outer)}) == 2
    assert not twin.atlas.world.clearances.any()
    assert twin.atlas.world.axles.sum() == len(twin.line.trains)


def test_two_units_couple_in_a_turnback_and_leave_it_in_turn_after_parting():
    twin, first, second = two_trains("06:07")
    assert (
        give(twin, "train.couple", train=second, leader=first, how="mechanical")
        == "no_coupling_place"
    )
    run_until(twin, "06:08:30")
    must(twin, "train.destination", train=first, place="S4-T1")
    must(twin, "train.couple", train=second, leader=first, how="mechanical")
    wait_for(twin, "coupled")
    twin.run_for(30)
    assert [seen(twin, train).berth for train in (first, second)] == ["S4-T1"] * 2

    copy = Twin.restore(twin.line, twin.checkpoint())
    for each in twin, copy:
        must(each, "train.uncouple", train=first)
        finishes(each)
    assert copy.checkpoint() == twin.checkpoint()
    assert steps(twin) == JOINING + PARTING


def test_a_coupling_that_fails_its_self_test_is_undone():
    twin, inner, outer = ordered_in_the_depot()
    must(twin, "fault.train", train=inner, part="coupler")
    wait_for(twin, "parted")

    assert steps(twin) == JOINING[:-1] + PARTING
    assert ("coupling_failed", outer) in alarms(twin)
    finishes(twin)


@pytest.mark.parametrize("step", JOINING[:3])
@pytest.mark.parametrize("after_s", [0, 8, 45])
def test_a_coupling_can_be_called_off_until_the_couplers_meet(step, after_s):
    twin, inner, outer = ordered_in_the_depot()
    run_until(twin, lambda: step in steps(twin))
    twin.run_for(after_s)
    must(twin, "train.uncouple", train=inner)

    finishes(twin)
    assert steps(twin)[-1] == "parted"
    assert len({seen(twin, train).berth for train in (inner, outer)}) == 2


def test_two_units_that_do_not_fit_the_berth_are_refused():
    twin = start(OUT)
    outer, inner = double_berth(twin)

    assert give(twin, "train.couple", train=outer, leader=inner, how="mechanical") == "too_long"


def test_couplers_that_meet_too_fast_are_a_collision():
    twin, _, outer = ordered_in_the_depot()
    wait_for(twin, "closing")
    run_until(twin, lambda: seen(twin, outer).coupling.gap_m < 0.5)
    twin.atlas.world.bodies[twin.desk.orders.trains[outer]]["speed_mps"] = 2.0
    twin.run_for(1)

    assert [e.params["violation"] for e in events(twin, "safety_violation")] == ["collision"]


def rescue(twin, casualty, rescuer, *faults):
    assert give(twin, "train.rescue", train=rescuer, casualty=casualty) == "not_stranded"
    for part in faults:
        must(twin, "fault.train", train=casualty, part=part)
    run_until(
        twin, lambda: give(twin, "train.rescue", train=rescuer, casualty=casualty) is None, 300
    )
    wait_for(twin, "coupled")
    run_until(twin, lambda: seen(twin, casualty).doors == "open")
    twin.run_for(60)
    assert seen(twin, casualty).waiting.blocker == "clearing"
    fits = twin.line is pair_line()
    assert seen(twin, rescuer).doors == ("open" if fits else "closed")
    must(twin, "platform.confirm_clear", platform=seen(twin, casualty).platform)
    wait_for(twin, "parted", 1800)


@pytest.mark.parametrize("faults", [["levitation"], ["A1", "B1"], ["integrity"]], ids=str)
def test_a_dead_train_is_pushed_to_a_platform_and_on_to_a_refuge(faults):
    twin, casualty, rescuer = two_trains("06:04")
    rescue(twin, casualty, rescuer, *faults)
    twin.run_for(1500)

    refuge = events(twin, "rescue", state="ended")[0].params["place"]
    assert seen(twin, casualty).berth == refuge
    assert seen(twin, rescuer).berth.startswith("DEPOT")
    must(twin, "fault.clear")
    twin.run_for(5)
    give(twin, "train.release_brake", train=casualty)
    must(twin, "train.automatic", train=casualty)
    finishes(twin, trips=0)


@pytest.mark.parametrize(
    ("trips", "fails"),
    [
        ((OUT, FOLLOWER), "06:01"),
        (
            (
                trip("1", "C 06:00, B 06:02:20, A 06:04:20"),
                trip("3", "C 06:02, B 06:04:20, A 06:06:20"),
            ),
            "06:01:10",
        ),
    ],
    ids=["to a turnback", "to the depot"],
)
def test_a_formation_too_long_for_any_berth_parts_there_and_the_rescuer_backs_out(trips, fails):
    twin = start(*trips)
    run_until(twin, fails)
    casualty = train_of(twin, "1").id
    must(twin, "train.emergency_brake", train=casualty)
    run_until(twin, "06:02:10")
    rescuer = train_of(twin, "3").id
    rescue(twin, casualty, rescuer, "brake_system")
    twin.run_for(1200)

    assert seen(twin, rescuer).berth.startswith("DEPOT")
    must(twin, "fault.clear")
    twin.run_for(5)
    give(twin, "train.release_brake", train=casualty)
    give(twin, "train.automatic", train=casualty)
    finishes(twin, trips=0)
    assert twin.atlas.world.axles.sum() == len(twin.line.trains)


def test_a_grave_fault_in_the_carried_unit_stops_the_whole_train_and_names_that_unit():
    twin = start(replace(FIRST, coupling=Coupling("mechanical")), line=pair_line())
    run_until(twin, "06:01")
    host, carried = (twin.units[train].id for train in twin.couplings.pairs.all[0].trains[::-1])
    must(twin, "fault.train", train=carried, part="brake_system")
    twin.run_for(30)

    assert (seen(twin, host).brake, seen(twin, host).speed_mps) == ("brake_failure", 0)
    assert [subject for code, subject in alarms(twin) if code == "train_fault"] == [carried]
    must(twin, "fault.clear")
    must(twin, "train.release_brake", train=carried)
    finishes(twin)
