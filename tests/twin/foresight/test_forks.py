"""depot = A --- B --- C, with a train from A every four minutes."""

from functools import cache

import msgspec
import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from tests.support.twins import run_until, start, trip
from twin.commands import Blocker, Command, PublishTimetable
from twin.commands.planning import SetDemand
from twin.demand import Demand, Flow
from twin.engine import Twin
from twin.foresight.forks import Option, Step, fork, play
from twin.foresight.outcomes import Meter
from twin.timetable import Timetable

NO_CHANGE = Option("")
SIX = 6 * 3600
HEADWAY_S = 240
DEMAND = Demand((Flow("A", "C", SIX - 120, SIX + 720, 420), Flow("B", "C", SIX, SIX + 840, 210)))
HALF_HOUR = 1800


def out(name, minute):
    return trip(name, f"A 06:{minute:02}, B 06:{minute + 2:02}:10, C 06:{minute + 4:02}:20")


TRIPS = tuple(out(f"T{minute}", minute) for minute in (0, 4, 8, 12))


@cache
def at_one_past_six():
    twin = start(*TRIPS, demand=DEMAND)
    run_until(twin, "06:01")
    return twin.checkpoint()


@pytest.fixture
def twin():
    return Twin.restore(three_stations(), at_one_past_six())


def step(after_s, kind, **fields):
    return Step(after_s, msgspec.convert({"kind": kind, **fields}, Command))


def outcome_of(twin, *steps, seconds=HALF_HOUR):
    return play(fork(twin), Option("option", steps), seconds)


def test_a_fork_with_no_changes_is_its_source_and_leaves_it_alone(twin):
    copy = fork(twin)
    before = twin.checkpoint()
    outcome_of(twin, step(0, "platform.hold", platform="B-U"), step(0, "trip.cancel", trip="T8"))
    assert twin.checkpoint() == before

    events = Meter(copy, HALF_HOUR).run_to(copy.tick + 5 * HALF_HOUR)
    twin.run_for(HALF_HOUR)

    assert events == twin.take_events() != []
    assert copy.checkpoint() == twin.checkpoint()


def test_an_undisturbed_stretch_has_no_delay_to_speak_of(twin):
    calm = outcome_of(twin)

    assert (calm.trips, calm.punctuality, calm.calls_missed) == (4, 1.0, 0)
    assert calm.worst_delay_s < 10
    assert abs(calm.passenger_delay_s) < 5 * calm.delivered
    assert calm.delivered > 500 and calm.energy_kwh > 0
    assert [sample.t - calm.from_t for sample in calm.samples] == list(range(0, HALF_HOUR + 1, 60))
    assert calm.samples[-1].energy_kwh == calm.energy_kwh
    assert [(call.trip, call.station) for call in calm.calls[:2]] == [("T0", "B"), ("T0", "C")]


def test_trains_that_never_arrive_are_as_late_as_the_clock(twin):
    stuck = outcome_of(twin, step(0, "platform.hold", platform="B-U"))

    first_due_s = SIX + 4 * 60 + 20
    assert not any(call.arrival_s for call in stuck.calls if call.station == "C")
    assert stuck.train_delay_s > 4 * (stuck.until_t - (first_due_s + 3 * HEADWAY_S))
    assert (stuck.punctuality, stuck.calls_missed, stuck.delivered) == (0.0, 0, 0)
    assert stuck.passenger_delay_s > 500 * 600


def test_a_cancelled_trip_is_late_until_the_next_one_comes(twin):
    cancelled = outcome_of(twin, step(0, "trip.cancel", trip="T8"))

    assert cancelled.worst_delay_s == pytest.approx(HEADWAY_S, abs=15)
    assert (cancelled.calls_missed, cancelled.punctuality) == (3, 0.75)
    assert {call.trip for call in cancelled.calls if call.given_up} == {"T8"}
    assert cancelled.passenger_delay_s > 100 * HEADWAY_S


def test_a_skipped_stop_is_missed_but_not_late(twin):
    skipping = outcome_of(twin, step(120, "platform.skip", platform="B-U"))

    assert skipping.calls_missed == sum(call.skipped for call in skipping.calls) == 3
    assert skipping.worst_delay_s < 10


def test_another_timetable_is_judged_by_its_own_calls_and_by_its_passengers(twin):
    thinner = Timetable((TRIPS[0], out("X12", 12)))

    calm, other = outcome_of(twin), outcome_of(twin, Step(0, PublishTimetable(thinner, "today")))

    assert {call.trip for call in other.calls} == {"T0", "X12"}
    assert (other.punctuality, other.calls_missed) == (1.0, 0)
    assert other.passenger_waiting_s > 2 * calm.passenger_waiting_s
    assert other.passenger_delay_s > 100 * HEADWAY_S
    assert other.energy_kwh < calm.energy_kwh


def test_passenger_delay_is_blank_where_the_timetable_gives_nothing_to_compare_with(twin):
    copy = fork(twin)
    more_than_the_fleet = tuple(replace(TRIPS[0], id=f"X{i}") for i in range(50))
    copy.boarding.expect(Timetable(more_than_the_fleet), None)

    outcome = play(copy, NO_CHANGE, 600)

    assert outcome.passenger_waiting_s > 0
    assert outcome.passenger_delay_s is None


def test_more_passengers_are_no_delay(twin):
    more = Demand((*DEMAND.flows, Flow("A", "B", SIX + 300, SIX + 700, 100)))

    calm, busier = outcome_of(twin), outcome_of(twin, Step(60, SetDemand(more)))

    assert busier.delivered > calm.delivered + 50
    assert abs(busier.passenger_delay_s) < 5 * busier.delivered


def test_steps_go_in_order_of_time_and_a_refusal_names_its_step(twin):
    hold, release = (
        step(s, kind, platform="B-U")
        for s, kind in ((0, "platform.hold"), (300, "platform.release"))
    )
    too_late = step(HALF_HOUR + 1, "platform.hold", platform="nowhere")

    held = outcome_of(twin, release, too_late, step(400, "platform.release", platform="B-U"), hold)

    (refused,) = held.refusals
    assert (refused.step, refused.t, refused.refusal.blocker) == (2, SIX + 460, Blocker.NOT_HELD)
    assert 200 < held.worst_delay_s < 300


def test_a_stretch_may_pass_into_the_next_service_day():
    twin = start(*TRIPS, demand=DEMAND, daily=True)
    run_until(twin, "26:50")

    night = play(twin, NO_CHANGE, 3.5 * 3600)

    assert (twin.day, night.trips, night.punctuality) == (1, 4, 1.0)
    assert night.calls[0].departure_s == pytest.approx(86_400 + SIX, abs=10)
    assert night.delivered > 500 and abs(night.passenger_delay_s) < 5 * night.delivered


def test_without_demand_there_are_no_passenger_figures():
    twin = start(*TRIPS)
    run_until(twin, "06:01")

    outcome = play(twin, NO_CHANGE, 300)

    assert outcome.passenger_delay_s is outcome.left_behind is outcome.samples[-1].waiting is None
