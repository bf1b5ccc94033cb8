"""The demo line, with the up track blocked between CY and BL:

YQ -- LW -- QS --X JH -- WJ > -- CY --##--X BL -- SX -- ...      X crossovers, > a siding
"""

from collections import Counter
from functools import cache

import pytest

from tests.support.disruptions import with_passengers
from tests.support.twins import OUT, demo, events, finishes, give, must, run_until, seen, start
from twin.engine import Twin

SECTION = "CY~BL-U2"


@cache
def _saved():
    twin = Twin.start(*demo(), daily=False)
    run_until(twin, "10:30")
    return twin.checkpoint()


def blocked():
    twin = Twin.restore(demo()[0], _saved())
    must(twin, "section.block", section=SECTION)
    return twin


def departures(twin, minutes):
    twin.take_events()
    twin.run_for(60 * minutes)
    return Counter(e.params["platform"] for e in events(twin, "departure") if e.params["trip"])


def restored(twin):
    """Within three hours the whole line runs to its timetable again."""
    must(twin, "section.unblock", section=SECTION)
    must(twin, "service.restore", section=SECTION)
    twin.run_for(3 * 3600)
    assert min(departures(twin, 30)[platform] for platform in ("CY-U", "CY-D")) >= 6
    assert events(twin, "trip_dropped") == []
    assert max(train.delay_s for train in twin.view().trains) < 60
    assert (twin.view().alarms, twin.view().indicators.safety_violations) == ([], 0)


def test_short_turns_keep_both_sides_running():
    twin = blocked()
    usual = departures(Twin.restore(demo()[0], _saved()), 60)
    must(twin, "service.short_turns", section=SECTION)
    assert twin.view().controls.diversions[0].stations == ["BL", "WJ"]
    twin.run_for(900)

    served = departures(twin, 60)

    for platform in ("YQ-U", "JH-U", "WJ-D", "LW-D"):
        assert served[platform] >= 0.8 * usual[platform], platform
    for platform in ("BL-U", "SX-U", "SX-D", "FP-D"):  # no depot refills this side
        assert served[platform] >= 0.6 * usual[platform], platform
    assert served["CY-U"] == served["CY-D"] == served["WJ-U"] == served["BL-D"] == 0
    assert {e.params["station"] for e in events(twin, "trip_curtailed")} == {"WJ", "BL"}
    restored(twin)


def test_trains_turn_at_the_stations_chosen_if_they_can():
    twin = blocked()
    assert give(twin, "service.short_turns", section=SECTION, stations=["CY"]) == "cannot_turn"
    assert give(twin, "service.short_turns", section=SECTION, stations=["Z"]) == "unknown_station"
    assert give(twin, "service.short_turns", section="WJ-S") == "no_way"
    assert give(twin, "service.restore", section=SECTION) == "not_in_force"

    must(twin, "service.short_turns", section=SECTION, stations=["JH"])
    twin.run_for(900)
    served = departures(twin, 30)

    assert {e.params["station"] for e in events(twin, "trip_curtailed")} == {"JH", "BL"}
    assert served["QS-D"] >= 5


def test_single_track_carries_both_directions_in_turns():
    twin = blocked()
    must(twin, "service.single_track", section=SECTION)
    assert twin.view().controls.diversions[0].stations == ["JH", "WJ", "CY"]
    twin.run_for(1200)

    served = departures(twin, 60)

    assert served["CY-U"] == 0
    assert min(served["BL-U"], served["QS-D"]) >= 5
    assert events(twin, "trip_curtailed") == events(twin, "trip_dropped") == []
    must(twin, "section.unblock", section=SECTION)
    must(twin, "service.restore", section=SECTION)
    finishes(twin)


@pytest.mark.parametrize("kind", ["service.short_turns", "service.single_track"])
def test_a_checkpoint_made_during_a_diversion_goes_on_the_same(kind):
    twin = blocked()
    must(twin, kind, section=SECTION)
    twin.run_for(600)
    copy = Twin.restore(twin.line, twin.checkpoint())

    assert departures(copy, 20) == departures(twin, 20)
    assert copy.checkpoint() == twin.checkpoint()


def test_one_blockage_is_the_root_of_all_that_follows_from_it():
    twin = blocked()
    twin.run_for(1200)

    block, *others = twin.view().alarms
    assert len(others) >= 3
    assert {alarm.root for alarm in others if alarm.code != "no_train"} == {block.id}


def test_a_train_caught_before_the_block_can_be_brought_back():
    twin = start(OUT)
    run_until(twin, "06:02:15")
    must(twin, "section.block", section="B~C-U2")
    run_until(twin, "06:05")

    must(twin, "train.destination", train="T01", place="B-U")
    run_until(twin, "06:10")

    train = seen(twin, "T01")
    assert (train.track, train.direction, train.waiting.blocker) == ("B-U", -1, "at_destination")


def test_in_the_peak_the_queues_of_short_turns_raise_no_alarm_of_their_own():
    twin = Twin.start(*demo(), daily=False)
    run_until(twin, "08:00")
    must(twin, "section.block", section=SECTION)
    must(twin, "service.short_turns", section=SECTION)

    assert departures(twin, 30)["WJ-D"] >= 10
    raised = [event.params for event in events(twin, "alarm_raised")]
    assert {a["root"] for a in raised if a["code"] in ("train_late", "train_stalled")} == {1}


def test_a_queue_belongs_under_the_alarm_of_its_first_train():
    twin = Twin.restore(demo()[0], _saved())
    must(twin, "routing.manual", signal="QS~JH-U1-F")
    twin.run_for(1200)

    first, *others = (alarm for alarm in twin.view().alarms if alarm.code == "train_stalled")
    assert first.root is None
    assert {alarm.root for alarm in others} == {first.id}


def test_two_trains_caught_before_the_blockage_come_back_one_behind_the_other():
    twin = Twin.start(*demo())
    run_until(twin, "07:01:20")
    must(twin, "section.block", section="CY~BL-U2")
    must(twin, "service.short_turns", section="CY~BL-U2")
    twin.run_for(1200)

    assert departures(twin, 20)["WJ-D"] >= 4
    assert events(twin, "alarm_raised", code="deadlock") == []


def test_short_turns_for_one_branch_leave_the_other_its_trips():
    twin = Twin.restore(demo()[0], _saved())
    must(twin, "section.block", section="XC~KG-U2")
    must(twin, "service.short_turns", section="XC~KG-U2")
    twin.run_for(1200)

    served = departures(twin, 60)

    assert (served["FP-D"] >= 6, served["XC-U"]) == (True, 0)
    assert {event.params["trip"][0] for event in events(twin, "trip_curtailed")} <= {"M", "V"}
    assert events(twin, "trip_curtailed")


def test_two_trains_that_turn_in_one_siding_the_opposite_ways_do_not_lock_each_other_in():
    twin = with_passengers(*demo(), 7.75 * 3600)
    must(twin, "section.block", section="WJ~CY-D1")
    twin.run_for(70)
    must(twin, "service.short_turns", section="WJ~CY-D1")
    twin.run_for(530)
    must(twin, "section.unblock", section="WJ~CY-D1")
    must(twin, "service.restore", section="WJ~CY-D1")
    twin.run_for(900)

    assert events(twin, "alarm_raised", code="deadlock") == []
    served = departures(twin, 20)
    assert min(served["WJ-U"], served["WJ-D"]) >= 7
