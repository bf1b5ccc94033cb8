"""The trains that each platform's display counts down to."""

from bisect import insort
from collections.abc import Iterator
from itertools import islice
from math import inf
from typing import NamedTuple

from twin.ats.supervision import Supervision
from twin.ats.working import Phase, Working
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.plan.duty import CHANGE_ENDS_S, LONG_AGO_S, Leg, least_dwell_s
from twin.view_linked import NextTrain

SHOWN = 2
LEGS_AHEAD = 4  # of each train, after its present one
DUTIES_AHEAD = 8

Times = dict[int, float]  # of arrival, by the number of a leg's call


class _Run(NamedTuple):
    leg: Leg
    times_s: Times
    offset_s: float  # from its service day to the present one
    unit: Unit | None = None
    working: Working | None = None  # if this is its present leg


def next_trains(site: Installations) -> dict[str, list[NextTrain]]:
    ats = site.ats
    coming: dict[str, list[NextTrain]] = {name: [] for name in ats.platforms}
    last_s = dict.fromkeys(coming, inf)  # a later train would not be shown
    for run in _runs(site):
        calls, offset_s = run.leg.calls, run.offset_s
        if run.leg.trip is None or calls[-1].place not in coming:
            continue
        for index, time_s in run.times_s.items():
            call = calls[index]
            if time_s + offset_s < last_s.get(call.place, -inf) and call.arrival_s != LONG_AGO_S:
                shown = coming[call.place]
                insort(shown, _next_train(ats, run, index), key=lambda one: one.arrives_t)
                del shown[SHOWN:]
                last_s[call.place] = shown[-1].arrives_t if len(shown) == SHOWN else inf
    return coming


def _next_train(ats: Supervision, run: _Run, index: int) -> NextTrain:
    leg, times_s, offset_s, unit, working = run
    call, last, regulation = leg.calls[index], leg.calls[-1], ats.regulation
    ends = call is last and leg.ending != "continues"
    skipped = index and call is not last and call.place in regulation.controls.skipped_platforms
    stops = call.stops and not skipped
    if unit and working and stops and not ends:
        here = leg.calls[working.call if working.on_its_path else 0].place
        stops = call.place == here or not regulation.skips(working, call.place, unit.must_stop)
    destination, arrives_t = ats.platforms[last.place].station, round(times_s[index] + offset_s)
    return NextTrain(leg.trip or "", destination, arrives_t, unit.id if unit else None, stops, ends)


def _runs(site: Installations) -> list[_Run]:
    """The present legs come first, as they mostly fill the displays."""
    ats, journal, runs = site.ats, site.ats.journal, list[_Run]()
    for unit, working in zip(ats.units, ats.state.workings, strict=True):
        if working and working.legs and not working.shadow:
            runs += _of_a_train(ats, unit, working)
    now_s = journal.time_s(journal.tick)
    for day, duty in islice(site.readiness.duties.state.waiting.values(), DUTIES_AHEAD):
        offset_s = journal.time_s(journal.tick_at(0.0, day))
        first = next(leg for leg in duty.legs if leg.trip is not None)
        runs.append(_Run(first, _shifted(first, max(now_s - offset_s - duty.wake_s, 0)), offset_s))
    return sorted(runs, key=lambda run: run.working is None)


def _of_a_train(ats: Supervision, unit: Unit, working: Working) -> Iterator[_Run]:
    """A layover takes delay up."""
    journal, (leg, *later) = ats.journal, working.legs[: 1 + LEGS_AHEAD]
    offset_s = journal.time_s(journal.tick_at(0.0, working.day))
    now_s = journal.time_s(journal.tick, working.day)
    if working.on_its_path and leg.trip is not None:
        times_s = _forecast(ats, unit, working, now_s)
    else:
        at = working.next_stop() if working.phase is Phase.RUNNING else 0
        planned_s = leg.calls[at].arrival_s if at else leg.calls[0].departure_s
        times_s = _shifted(leg, max(now_s - planned_s, 0.0) * (planned_s != LONG_AGO_S))
    yield _Run(leg, times_s, offset_s, unit, working)
    for leg in later:
        free_s = max(now_s, *times_s.values()) + CHANGE_ENDS_S
        planned_s = leg.calls[0].departure_s
        times_s = _shifted(leg, max(free_s - planned_s, 0.0) * (planned_s != LONG_AGO_S))
        yield _Run(leg, times_s, offset_s, unit)


def _shifted(leg: Leg, late_s: float) -> Times:
    return {index: call.arrival_s + late_s for index, call in enumerate(leg.calls)}


def _forecast(ats: Supervision, unit: Unit, working: Working, now_s: float) -> Times:
    """Of the present trip. A late train runs flat out, and keeps its stops short."""
    calls, marks_m, first = working.legs[0].calls, working.marks_m, working.call
    path, times_s = ats.interlocking.paths[unit.index], {}
    left_s = calls[first].departure_s + working.delay_s
    if working.phase is Phase.STANDING:
        times_s[first] = ats.journal.time_s(working.arrived_tick, working.day)
        left_s = max(now_s, calls[first].departure_s)
    for index in range(first + 1, len(calls)):
        call, from_m, to_m = calls[index], marks_m[index - 1], marks_m[index]
        run_s = ats.atlas.flat_out_s(path, unit.vehicle_index, from_m, to_m, to_m)
        arrives_s = max(left_s + run_s, call.arrival_s)
        if index == first + 1 and working.phase is Phase.RUNNING:
            to_go_m = max(to_m - unit.belief.front_m, 0.0)
            arrives_s = max(arrives_s, now_s + to_go_m / (unit.vehicle.max_speed_kmh / 3.6))
        times_s[index] = left_s = arrives_s
        if call.stops and call.place in ats.platforms:
            left_s = max(arrives_s + least_dwell_s(ats.platforms[call.place]), call.departure_s)
    return times_s
