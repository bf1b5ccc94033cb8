"""Energy-saving drafts, on a short line."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from tests.support.pairs import FIRST, pair_line
from tests.support.twins import run_until, start, trip
from twin.demand import Demand, Flow, Pattern
from twin.energy.curves import Curve
from twin.energy.optimiser import Optimiser
from twin.energy.saving import run_day, save_energy
from twin.energy.wishes import Wishes
from twin.errors import InputError
from twin.plan.conflicts import Checker
from twin.plan.generate import all_stops, shifted
from twin.plan.running import RunningTimes
from twin.plan.trips import plan_runs
from twin.timetable import Call, Coupling, Timetable, Trip

SIX = 6 * 3600
SLACK_ONLY = Wishes(least_dwell_s=None, align=False)
NOBODY, FEW = Demand(), Demand(pattern=Pattern(200, until_s=SIX + 1200))


def timed(name, first_s, dwell_s, second_s, leaves_s=SIX):
    """A --first_s-- B --second_s-- C"""
    calls = Call("A", None, 0), Call("B", first_s, first_s + dwell_s)
    return Trip(name, shifted((*calls, Call("C", first_s + dwell_s + second_s)), leaves_s))


def retimed(*trips, wishes=SLACK_ONLY, demand=NOBODY, line=None):
    return Optimiser(line or three_stations(), Timetable(trips), demand).retimed(wishes).trips


def hops_s(one):
    return [there.arrival_s - here.departure_s for here, there in pairwise(one.calls)]


def dwell_s(call):
    return call.departure_s - call.arrival_s


@cache
def least_s():
    between = RunningTimes(three_stations()).between
    return between("A", "B"), between("B", "C")


@cache
def curves():
    (run,) = plan_runs(
        three_stations(),
        Timetable((timed("1", 100, 30, 130),)),
        Checker(three_stations()).fleet.timers,
    )
    return [Curve(run.timer, move, 0.0) for move in min(run.ways.values()).moves]


@pytest.mark.parametrize("running_s", [105, 120, 160])
def test_a_curve_foretells_what_the_engine_uses(running_s):
    twin = start(timed("1", 100, 30, running_s), demand=NOBODY)
    run_until(twin, "06:02:09")
    before = twin.energy().energy_kwh
    twin.run_for(running_s + 3)
    after = twin.energy().energy_kwh

    power_kw = curves()[1].between(running_s, running_s).power_kw
    assert power_kw[power_kw > 0].sum() / 3600 == pytest.approx(
        after.traction - before.traction, 0.05
    )
    regenerated_kwh = after.regenerated - before.regenerated
    assert -power_kw[power_kw < 0].sum() / 3600 == pytest.approx(regenerated_kwh, 0.08)


def test_slack_goes_where_it_saves_most():
    (draft,) = retimed(timed("1", 120, 30, 110))

    def kj(first_s):
        runs = zip(curves(), (first_s, 230 - first_s), strict=True)
        return sum(np.maximum(c.between(s, s).power_kw, -c.steady_kw).sum() for c, s in runs)

    assert hops_s(draft)[0] < 110
    assert kj(hops_s(draft)[0]) == pytest.approx(min(map(kj, range(90, 121))), abs=50)
    assert (dwell_s(draft.calls[1]), sum(hops_s(draft))) == (30, 230)


def test_no_time_moves_further_than_allowed():
    (draft,) = retimed(timed("1", 140, 30, 110), wishes=replace(SLACK_ONLY, most_shift_s=7))

    assert hops_s(draft) == [133, 117]


def test_a_hop_that_lacks_its_margin_gains_it_whatever_that_costs():
    first_s, second_s = (round(s * share) for s, share in zip(least_s(), (1.0, 1.45), strict=True))
    given = timed("1", first_s, 30, second_s)

    (draft,) = retimed(given, wishes=replace(SLACK_ONLY, margin_percent=24))

    assert all(given >= 1.24 * least for given, least in zip(hops_s(draft), least_s(), strict=True))


def test_dwell_becomes_running_time_only_where_passengers_do_not_need_it():
    crowd = Demand((Flow("B", "C", SIX + 1200, SIX + 1800, 200),))
    quiet, busy = timed("1", 90, 60, 115), timed("3", 90, 60, 115, SIX + 1800)

    drafts = retimed(quiet, busy, wishes=Wishes(align=False), demand=crowd)

    assert dwell_s(drafts[0].calls[1]) == 25
    assert 6 + 200 / 9.6 < dwell_s(drafts[1].calls[1]) < 45


def test_a_trip_with_missing_times_keeps_its_end():
    given = trip("1", "A 06:00, B 06:02:40, C 06:04:30")
    open_ended = Trip("3", (Call("A", None, SIX + 900), Call("B", SIX + 1040), Call("C")))
    timetables = (given, open_ended), retimed(given, open_ended)

    timers = Checker(three_stations()).fleet.timers
    before, after = (plan_runs(three_stations(), Timetable(each), timers) for each in timetables)
    for old, new in zip(before, after, strict=True):
        assert new.trip != old.trip
        assert (new.departure_s, new.arrival_s) == (old.departure_s, round(old.arrival_s))


def test_trips_keep_their_old_times_rather_than_conflict(monkeypatch):
    # The second has more reason than the first to be early at B, and may ignore the headway.
    monkeypatch.setattr("twin.energy.stretches.HEADWAY_SPARE_S", -100)
    trips = (
        timed("1", 90, 30, 130),
        timed("3", 125, 30, 110, SIX + 60),
        timed("5", 125, 30, 110, SIX + 900),
    )
    checker = Checker(three_stations())
    known = {conflict.kind for conflict in checker.check(Timetable(trips)).conflicts}

    drafts = retimed(*trips)

    assert {conflict.kind for conflict in checker.check(Timetable(drafts)).conflicts} == known
    assert [new == old for new, old in zip(drafts, trips, strict=True)] == [True, True, False]


def test_a_virtual_pair_moves_as_one_and_still_runs_coupled():
    follower = replace(FIRST, id="3", coupling=Coupling("virtual", "1", "S1", "S4", joins="depot"))

    drafts = retimed(FIRST, follower, wishes=Wishes(), line=pair_line())

    assert drafts[0].calls == drafts[1].calls != FIRST.calls
    assert drafts[1].coupling == follower.coupling
    day = run_day(pair_line(), Timetable(drafts), NOBODY)
    assert (day.trips_completed, day.punctuality, day.emergency_brakes) == (2, 1.0, 0)


def test_a_timetable_that_cannot_run_is_refused():
    with pytest.raises(InputError, match="no trips"):
        retimed()


@cache
def regular():
    line = pair_line()
    return all_stops(
        line, RunningTimes(line).between, from_s=SIX, until_s=SIX + 1500, headway_s=250
    )


@cache
def outcome():
    shares = []
    return *save_energy(pair_line(), regular(), Wishes(), FEW, True, shares.append), shares


def test_the_draft_keeps_every_end_passes_the_checks_and_saves_in_the_engine():
    draft, saving, shares = outcome()

    for old, new in zip(regular().trips, draft.trips, strict=True):
        assert (new.id, new.calls[0], new.calls[-1]) == (old.id, old.calls[0], old.calls[-1])
    assert Checker(pair_line()).check(draft).conflicts == []
    days = saving.flat_out, saving.before, saving.after
    assert [(day.punctuality, day.safety_violations) for day in days] == [(1.0, 0)] * 3
    assert max(day.mean_lateness_s for day in days) < 3
    assert 0.01 < saving.saved < saving.saved_against_flat_out
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)


def test_aligning_burns_less_and_draws_less():
    optimiser, aligned = Optimiser(pair_line(), regular(), FEW), outcome()[1].after

    apart = run_day(pair_line(), optimiser.retimed(Wishes(align=False)), optimiser.demand)

    assert aligned.energy_kwh.burnt < apart.energy_kwh.burnt
    assert aligned.energy_kwh.drawn < apart.energy_kwh.drawn


def test_flat_out_running_waits_out_all_slack_at_stations():
    given = timed("1", 120, 30, 140)

    (hurried,) = Optimiser(three_stations(), Timetable((given,)), NOBODY).flat_out().trips

    assert (hurried.start_s, hurried.end_s) == (given.start_s, given.end_s)
    assert all(0 <= least - s < 4 for s, least in zip(hops_s(hurried), least_s(), strict=True))
