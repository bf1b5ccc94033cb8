"""depot = A --- B --- C, with trains for 460."""

import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
    events,
    finishes,
    give,
    must,
    platform,
    run_until,
    start,
    train_of,
)
from twin.demand import Demand, Flow
from twin.engine import Twin
from twin.errors import InputError
from twin.passengers.assignment import assign

H = 3600


def crowd(origin, destination, passengers, from_s=6 * H - 600, until_s=6 * H - 300):
    return Flow(origin, destination, from_s, until_s, float(passengers))


def with_crowds(*flows, trips=(OUT, FOLLOWER), **options):
    return start(*trips, demand=Demand(flows), **options)


def balanced(totals):
    gone = totals.delivered + totals.waiting + totals.riding + totals.stranded
    return abs(totals.entered - gone) <= 2


def test_a_full_train_leaves_the_rest_for_the_next():
    twin = with_crowds(crowd("A", "C", 700))
    run_until(twin, "05:58")
    come = twin.boarding.totals().entered
    assert come == pytest.approx(700, abs=100) == platform(twin, "A-U").waiting

    run_until(twin, lambda: events(twin, "departure", trip="1"))
    first, totals = train_of(twin, "1"), twin.boarding.totals()
    assert (first.passengers, first.load) == (460, 1.0)
    assert totals.left_behind == totals.waiting == come - 460

    finishes(twin)
    assert twin.boarding.totals().delivered == come


def test_passengers_weigh():
    twin = with_crowds(crowd("A", "C", 2000))
    run_until(twin, "06:00:30")
    unit = next(unit for unit in twin.units if unit.id == train_of(twin, "1").id)
    assert twin.atlas.world.bodies[unit.index]["mass_kg"] == 84_000 + 28_000


def test_a_large_exchange_lengthens_the_stop():
    def dwell_s(*flows):
        twin = with_crowds(*flows, trips=[OUT])
        finishes(twin)
        [arrival], [left] = (
            events(twin, k, trip="1", station="B") for k in ("arrival", "departure")
        )
        return left.t - arrival.t

    usual_s = dwell_s(crowd("A", "B", 20))
    crowded_s = dwell_s(crowd("A", "B", 2000), crowd("B", "C", 2000))
    assert usual_s < 45
    assert crowded_s == pytest.approx(2 * 460 / (8 * 1.2) + 7, abs=3)


def test_nobody_boards_a_train_that_goes_the_wrong_way_or_skips_their_station():
    twin = with_crowds(crowd("B", "A", 100), crowd("A", "B", 100))
    must(twin, "platform.skip", platform="B-U")
    run_until(twin, "06:01")
    assert train_of(twin, "1").passengers == 0
    assert twin.boarding.totals().left_behind == 0


def test_a_cleared_train_puts_its_passengers_on_the_platform():
    twin = with_crowds(crowd("A", "C", 200), trips=[OUT])
    run_until(twin, "06:00:30")
    riding = train_of(twin, "1")
    must(twin, "train.clear", train=riding.id)
    run_until(twin, "06:03")
    assert platform(twin, "B-U").waiting == riding.passengers > 0
    assert balanced(twin.boarding.totals())


def test_a_punctual_day_costs_what_the_plan_says_and_a_hold_costs_more():
    def delay_s(hold_s):
        twin = with_crowds(crowd("A", "C", 300))
        must(twin, "platform.hold", platform="B-U")
        run_until(twin, "06:01")
        twin.run_for(hold_s)
        must(twin, "platform.release", platform="B-U")
        finishes(twin)
        totals = twin.boarding.totals()
        spent_s = totals.waiting_s + totals.riding_s - twin.boarding.planned_s(5 * H, twin.t)
        [ended] = events(twin, "trip_completed", trip="1")
        assert spent_s / totals.delivered == pytest.approx(ended.params["delay_s"], abs=3)
        return spent_s / totals.delivered

    assert delay_s(0) == pytest.approx(0, abs=3)
    assert delay_s(370) > 240


def test_waiting_matches_a_sum_by_hand():
    twin = start(OUT)
    plan = assign(twin.line, twin.roster, Demand((crowd("A", "C", 100),)))
    assert plan.totals.waiting_s == 100 * 450
    assert plan.totals.riding_s == 100 * 260
    assert [hop.passengers for hop in plan.hops] == pytest.approx([100, 100])


def test_looking_and_restoring_change_nothing():
    flows = crowd("A", "C", 900, until_s=6 * H + 300), crowd("B", "C", 300, until_s=6 * H + 300)
    plain, watched = with_crowds(*flows), with_crowds(*flows)
    run_until(watched, "05:55")
    for _ in range(6):
        watched.run_for(101)
        watched.view()
        watched = Twin.restore(watched.line, watched.checkpoint())
    plain.run_to(watched.tick)
    assert plain.checkpoint() == watched.checkpoint()


def test_a_new_seed_changes_only_the_passengers_yet_to_come():
    twin = with_crowds(crowd("A", "C", 5000, 5 * H, 7 * H))
    run_until(twin, "05:57")
    fork = Twin.restore(twin.line, twin.checkpoint())
    fork.reseed(7)
    assert fork.boarding.totals() == twin.boarding.totals()
    for each in twin, fork:
        run_until(each, "06:30")
    assert fork.boarding.totals().entered != twin.boarding.totals().entered


def test_a_new_demand_keeps_those_who_wait():
    twin = with_crowds(crowd("B", "A", 100))
    run_until(twin, "05:58")
    waiting = twin.boarding.totals().waiting
    must(twin, "demand.set", demand={})
    run_until(twin, "06:10")
    assert twin.boarding.totals().waiting == waiting > 0
    must(twin, "demand.set")
    assert twin.view().passengers is None


def test_each_day_has_its_own_passengers():
    twin = with_crowds(crowd("A", "C", 300), daily=True)
    days = []
    for day in range(2):
        twin.run_to(twin.tick_at(7 * H, day))
        days.append(twin.boarding.totals())
    assert all(200 < day.entered == day.delivered < 400 for day in days)
    assert days[0].entered != days[1].entered


def test_an_unknown_station_is_refused():
    flow = {"origin": "A", "destination": "Z", "from_s": 0, "until_s": 60, "passengers": 1}
    assert give(start(OUT), "demand.set", demand={"flows": [flow]}) == "unknown_station"
    with pytest.raises(InputError, match="no station Z"):
        with_crowds(crowd("A", "Z", 1))
