"""depot = A --- B --- C. A train under maintenance is not rostered (WP 5.4.5, 6.2.2)."""

import pytest

from tests.support.twins import OUT, events, finishes, give, must, run_until, seen, start, trip
from twin.engine import Twin

BACK = trip("2", "C 06:10, B 06:12:20, A 06:14:20", "S")
LATER = trip("5", "A 09:00, B 09:02:10, C 09:04:20", "S")


def trains_used(twin):
    return {event.params["train"] for event in events(twin, "trip_started")}


MOMENTS = {
    "asleep": lambda twin: True,
    "in its self-test": lambda twin: seen(twin, "T01").wake_stage == "self_test",
    "in its dynamic test": lambda twin: seen(twin, "T01").wake_stage == "dynamic_test",
    "awake for its duty": lambda twin: seen(twin, "T01").work_state == "standby",
    "given its duty": lambda twin: twin.supervision.state.workings[0],
}


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_spare_takes_the_duty_of_a_train_that_has_not_left_its_berth(moment):
    twin = start(OUT)
    while not MOMENTS[moment](twin):
        twin.run_for(5)

    must(twin, "train.maintenance", train="T01")
    finishes(twin)

    assert trains_used(twin) == {"T03"}  # T02 stands behind T01


def test_it_stays_out_on_later_days_and_after_a_recovery_until_the_switch_is_turned_back():
    twin = start(OUT, daily=True)
    must(twin, "train.maintenance", train="T01")
    twin = Twin.restore(twin.line, twin.checkpoint())

    twin.run_for(2 * 86_400)
    assert len(events(twin, "trip_completed")) == 2
    assert "T01" not in trains_used(twin)

    for train in twin.line.trains:
        must(twin, "train.maintenance", train=train.id, on=train.id != "T01")
    twin.take_events()
    twin.run_for(86_400)
    assert trains_used(twin) == {"T01"}


def test_its_later_duty_of_the_day_goes_to_another_train():
    twin = start(trip("1", "A 06:00, B 06:02:10, C 06:04:20", "S"), BACK, LATER)
    run_until(twin, "07:30")
    (first,) = trains_used(twin)
    twin.take_events()

    must(twin, "train.maintenance", train=first)
    finishes(twin)

    assert len(trains_used(twin) - {first}) == 1 == len(trains_used(twin))


def test_it_is_not_sent_out_by_hand_either():
    twin = start(OUT)
    run_until(twin, "05:50")
    must(twin, "train.maintenance", train="T03")

    assert give(twin, "train.trip", train="T03", trip="1") == "in_maintenance"
    assert give(twin, "train.destination", train="T03", place="B-U") == "in_maintenance"
    assert give(twin, "train.wake", train="T03") == "in_maintenance"


def test_a_train_on_duty_leaves_its_later_trips_to_others():
    # The switch brakes it where it stands, beyond C.
    later = trip("4", "C 06:30, B 06:32:20, A 06:34:20", "S")
    twin = start(trip("1", "A 06:00, B 06:02:10, C 06:04:20", "S"), later)
    run_until(twin, "06:06")

    must(twin, "train.maintenance", train="T01")
    twin.run_for(60)

    assert not any(leg.trip for leg in twin.supervision.state.workings[0].legs)
    must(twin, "train.maintenance", train="T01", on=False)
    finishes(twin)
