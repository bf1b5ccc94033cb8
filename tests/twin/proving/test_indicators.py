"""DB61 appendix B, on figures worked out by hand."""

import pytest

from tests.support.lines import three_stations
from twin.commands.traffic import SetDestination
from twin.confidence import lower_bound
from twin.events import Event, Kind
from twin.proving.dispatcher import Order
from twin.proving.indicators import Counts, accuracy, indicators
from twin.proving.ledger import Ledger
from twin.proving.troubles import Trouble


def test_the_ten_formulas():
    counts = Counts(
        trips_planned=2000,
        trips_run=1980,
        trips_punctual=1950,
        train_km=50_000.0,
        long_delays=2,
        withdrawals=2,
        vehicle_delays=26,
        signalling_failures=4,
        door_failures=9,
        door_cycles=80_000,
        degradations=7,
        wakes_planned=200,
        wakes_passed=197,
        sleeps_planned=200,
        sleeps_passed=195,
    )

    assert [(i.formula, round(i.value, 3), i.met) for i in indicators(counts)] == [
        ("B.1", 99.0, True),  # 1980 / 2000, on the limit
        ("B.2", 98.485, False),  # 1950 / 1980
        ("B.3", 2.5, False),  # 5 / 2
        ("B.4", 0.4, True),  # 2 / 5, on the limit
        ("B.5", 5.2, False),  # 26 / 5
        ("B.6", 0.8, True),  # 4 / 5
        ("B.7", 1.125, False),  # 9 / 8
        ("B.8", 1.4, True),  # 7 / 5
        ("B.9", 98.5, True),
        ("B.10", 97.5, False),
    ]


def test_a_denominator_of_zero_gives_no_value():
    found = {i.id: (i.value, i.met) for i in indicators(Counts(train_km=100.0))}

    assert found["reliability"] == (None, True)  # there was no delay
    assert found["wake_success"] == (None, None)


@pytest.mark.parametrize(
    ("trials", "failures", "bound"),
    [(30_000, 0, 0.05 ** (1 / 30_000)), (2, 1, 1 - 0.95**0.5), (10, 1, 0.605837), (5, 5, 0.0)],
)
def test_the_confidence_bound(trials, failures, bound):
    assert lower_bound(trials, failures) == pytest.approx(bound, abs=1e-6)


def test_few_stops_can_meet_a_share_without_proving_it():
    few, many = (accuracy(stops, 0, 0.3, 0.9999) for stops in (29_000, 30_000))

    assert (few.met, few.proved, many.proved) == (True, False, True)


def ledger_of(*events):
    ledger = Ledger(three_stations())
    ledger.add(Event(0, t, Kind(kind), params) for t, kind, params in events)
    return ledger


def stop(t, late_s=0, error_m=0.0, trip="1"):
    params = {"train": "T01", "trip": trip, "platform": "B-U", "planned_s": t - late_s}
    return t, "arrival", params | {"stop_error_m": error_m}


def end(trip, delay_s):
    params = {"train": "T01", "trip": trip, "service_day": 0, "missed_stop": False}
    return 0, "trip_completed", params | {"delay_s": delay_s}


def trouble(system, subject, began_s, ended_s):
    return Trouble(
        hazard="h", system=system, subject=subject, commands=[], began_s=began_s, ended_s=ended_s
    )


def alarm(t, code, subject):
    return t, "alarm_raised", {"code": code, "subject": subject}


def test_a_trip_is_punctual_within_two_minutes_either_way_if_it_skips_nothing():
    skip = 0, "stop_skipped", {"train": "T01", "trip": "4"}
    counts = ledger_of(end("1", 119.8), end("2", 120), end("3", -130), skip, end("4", 0)).counts

    assert (counts.trips_run, counts.trips_punctual) == (4, 1)


def test_stops_count_by_their_error_and_one_off_the_platform_is_outside():
    ledger = ledger_of(*(stop(0, error_m=e) for e in (0.3, -0.31, 0.6, None)), stop(0, trip=None))

    assert [(one.stops, one.outside) for one in ledger.stopping()] == [(5, 3), (5, 2)]
    assert ledger.counts.door_cycles == 4 * 8  # the empty train opens none


def test_late_calls_are_one_delay_until_there_is_none_for_half_an_hour():
    ledger = ledger_of(stop(1000, 300), stop(2500, 900), stop(3000, 299), stop(4400, 400))

    assert ledger.close([], []).long_delays == 2


def test_failures_count_by_their_cause_and_once_each():
    troubles = [
        trouble("vehicle", "T01", 100, 2000),  # it creeps, is withdrawn, and delays T02
        trouble("vehicle", "T02", 50, 9000),  # harmless
        trouble("signalling", "T03", 5000, 5100),  # a reset ends it, and it leaves FAM twice
        trouble("platform_doors", "B-U", 7000, 8000),
    ]
    jam = {"side": "platform", "platform": "B-U", "doors": 8}
    ledger = ledger_of(
        alarm(100, "train_fault", "T01"),
        (150, "mode_changed", {"train": "T01", "old": "FAM"}),
        alarm(400, "train_late", "T04"),
        alarm(500, "train_late", "T02"),
        alarm(5000, "train_fault", "T03"),
        (5150, "mode_changed", {"train": "T03", "old": "FAM"}),
        (5300, "mode_changed", {"train": "T03", "old": "FAM"}),
        (7100, "doors_failed", jam),
        (7200, "doors_failed", jam),
    )

    counts = ledger.close(troubles, [Order(140, SetDestination("T01"))])

    assert (counts.withdrawals, counts.vehicle_delays) == (1, 1)
    assert (counts.signalling_failures, counts.degradations, counts.door_failures) == (1, 2, 8)


def test_only_planned_wakes_count():
    counts = ledger_of(
        (0, "wake_ended", {"train": "T01", "by": "plan", "passed": False}),
        (0, "spare_assigned", {"train": "T02"}),
        (0, "wake_ended", {"train": "T02", "by": "plan", "passed": True}),
        (0, "wake_ended", {"train": "T03", "by": "remote", "passed": True}),
        (0, "wake_ended", {"train": "T04", "by": "plan", "passed": True}),
    ).counts

    assert (counts.wakes_passed, counts.wakes_planned) == (1, 2)
