"""depot (STC-D1) = A --- B (STC-1) --- C (STC-2)"""

import pytest

from tests.support.twins import (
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
)
from twin.commands import Role


def at(time):
    twin = start(OUT)
    run_until(twin, time)
    return twin


def test_a_train_is_handed_from_area_to_area():
    twin = at("06:02:50")
    assert (seen(twin, "T01").area, seen(twin, "T01").next_area) == ("STC-1", "STC-2")
    finishes(twin)

    entered = [event.params["entered"] for event in events(twin, "area_handover")]
    assert entered == ["STC-1", "STC-2", "STC-1", "STC-D1"]


@pytest.mark.parametrize("parts", [["A1"], ["B2"], ["B1", "B2"]], ids="+".join)
def test_a_failed_channel_only_raises_an_alarm(parts):
    twin = at("06:02:30")
    for part in parts:
        must(twin, "fault.stc", area="STC-1", part=part)

    finishes(twin)
    assert (alarms(twin), events(twin, "emergency_brake")) == (
        [("stc_channel_failed", "STC-1")],
        [],
    )


def test_with_both_sets_failed_the_trains_of_the_area_stop():
    twin = at("06:02:30")
    for part in ("A1", "B2"):
        must(twin, "fault.stc", area="STC-1", part=part)
    twin.run_for(60)

    assert (seen(twin, "T01").speed_mps, seen(twin, "T01").waiting.blocker) == (0, "area_down")
    assert [zone.subject for zone in twin.view().zones] == ["STC-1"]
    must(twin, "fault.clear", fault=1)
    finishes(twin)


def test_no_train_enters_an_area_that_is_cut_off():
    twin = at("06:01")
    must(twin, "fault.stc", area="STC-2", part="link", seconds=300)
    run_until(twin, "06:05:30")

    assert (seen(twin, "T01").area, seen(twin, "T01").waiting.blocker) == ("STC-1", "no_handover")
    finishes(twin)


def test_passing_control_disturbs_no_train():
    traces = []
    for passes in (False, True):
        twin = at("06:00")
        recorder = Recorder(twin)
        for to in ("station", "centre") * 4:
            twin.run_for(30)
            if passes:
                must(twin, "control.transfer", area="STC-1", to=to)
        traces.append(recorder.of("T01").tobytes())

    assert traces[0] == traces[1]


def test_only_the_desk_in_control_works_an_area_but_any_may_stop_trains():
    twin, block = at("06:01"), {"section": "A~B-D1"}
    centre, station, depot = Role.DISPATCHER, Role.STATION_OPERATOR, Role.DEPOT_DISPATCHER
    assert give(twin, "section.block", station, **block) == "not_in_control"
    must(twin, "platform.emergency_stop", station, platform="B-D")

    must(twin, "control.transfer", station, area="STC-1", to="station")
    must(twin, "section.block", station, **block)
    assert give(twin, "section.unblock", centre, **block) == "not_in_control"
    must(twin, "platform.hold", station, platform="B-U")
    assert give(twin, "line.release_holds", centre) == "not_in_control"
    assert give(twin, "routing.manual", centre) == "not_in_control"
    assert give(twin, "section.block", station, section="C-D") == "not_in_control"
    assert give(twin, "control.transfer", depot, area="STC-1", to="centre") == "not_in_control"
    assert give(twin, "control.transfer", depot, area="STC-1", to="depot") == "no_such_desk"

    must(twin, "control.transfer", centre, area="STC-1", to="centre")
    must(twin, "section.unblock", centre, **block)


def test_the_depot_commands_only_the_trains_in_its_area():
    twin, depot = at("06:01"), Role.DEPOT_DISPATCHER
    must(twin, "control.transfer", depot, area="STC-D1", to="depot")

    assert give(twin, "train.mode", depot, train="T01", mode="CM") == "not_in_control"
    must(twin, "train.destination", depot, train="T02", place="DEPOT-out")
