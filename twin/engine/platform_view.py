"""Makes the views of the platforms, with displays that count down to the real next trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from twin.ats.supervision import Supervision
from twin.ats.working import Phase, Working
from twin.engine.doors_view import shut_doors
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.plan.duty import CHANGE_ENDS_S, LONG_AGO_S, Leg, least_dwell_s
from twin.view import TrainView
from twin.view_linked import NextTrain, Notice, PlatformView

SHOWN = 2
LEGS_AHEAD = 4  # of each train, after its present one
DUTIES_AHEAD = 8
ARRIVING_S, SKIPPING_S = 30.0, 120.0  # before which each is announced

Arrival = tuple[str, NextTrain]  # at a platform
Times = dict[int, float]  # of arrival, by the number of a leg's call


def platform_views(site: Installations, trains: Sequence[TrainView]) -> list[PlatformView]:
    ats, state = site.ats, site.ats.dwell.state
    now_s, coming = ats.journal.time_s(ats.journal.tick), defaultdict(list)
    for name, arrival in _arrivals(site):
        coming[name].append(arrival)
    gaps, unproved = site.platforms_with("gap"), site.unproved()
    crowds = ats.dwell.boarding.crowds
    waiting = crowds.platforms(now_s) if crowds else {}
    views = {
        name: PlatformView(
            id=name,
            next=sorted(coming[name], key=lambda one: one.arrives_t)[:SHOWN],
            proved=name not in unproved,
            gap_obstructed=name in gaps,
            bypassed=list(state.bypassed.get(name, ())),
            isolated_doors=list(state.isolated.get(name, ())),
            hold=ats.regulation.state.causes.get(name),
            waiting=waiting.get(name, 0) if crowds else None,
            clears=name in state.clearing,
            message=site.linked.message(station=platform.station),
        )
        for name, platform in ats.platforms.items()
    }
    standing = {train.platform: train for train in trains if train.platform}
    emptied = {train.id for train in trains if train.clear_ordered and not train.platform}
    for unit in ats.units:
        if doors := unit.host.state.doors:
            view = views[doors.platform]
            view.doors = "open" if view.doors == "open" else doors.state(ats.journal.tick)
            view.shut_doors = sorted({*view.shut_doors, *shut_doors(ats, unit)[1]})
            view.proved = "doors" in view.bypassed
    for name, view in views.items():
        view.notice = _notice(site, view, standing.get(name), emptied, now_s)
    return list(views.values())


def _notice(
    site: Installations,
    view: PlatformView,
    there: TrainView | None,
    emptied: set[str],
    now_s: float,
) -> Notice | None:
    if view.id in site.ats.regulation.state.burning:
        return "fire"
    if there and there.notice in ("fire", "emergency", "clearing", "doors_closing"):
        return there.notice
    if there:
        return "held" if view.hold or there.notice == "held" else None
    if site.power.coming_up:
        return "power_up"
    if not view.next:
        return None
    first, away_s = view.next[0], view.next[0].arrives_t - now_s
    if not first.stops:
        return "skipping" if away_s <= SKIPPING_S else None
    if away_s <= ARRIVING_S:
        return "clearing" if first.ends or view.clears or first.train in emptied else "arriving"
    return None


def _arrivals(site: Installations) -> Iterator[Arrival]:
    ats, journal = site.ats, site.ats.journal
    for unit, working in zip(ats.units, ats.state.workings, strict=True):
        if working and working.legs and not working.shadow:
            yield from _of_a_train(site.ats, unit, working)
    now_s = journal.time_s(journal.tick)
    for day, duty in islice(site.readiness.duties.state.waiting.values(), DUTIES_AHEAD):
        offset_s = journal.time_s(journal.tick_at(0.0, day))
        first = next(leg for leg in duty.legs if leg.trip is not None)
        times_s = _shifted(first, max(now_s - offset_s - duty.wake_s, 0.0))
        yield from _of_a_leg(ats, None, first, times_s, offset_s)


def _of_a_train(ats: Supervision, unit: Unit, working: Working) -> Iterator[Arrival]:
    """A layover takes delay up."""
    journal, (leg, *later) = ats.journal, working.legs
    offset_s = journal.time_s(journal.tick_at(0.0, working.day))
    now_s = journal.time_s(journal.tick, working.day)
    if working.on_its_path and leg.trip is not None:
        times_s = _forecast(ats, unit, working, now_s)
    else:
        at = working.next_stop() if working.phase is Phase.RUNNING else 0
        planned_s = leg.calls[at].arrival_s if at else leg.calls[0].departure_s
        times_s = _shifted(leg, max(now_s - planned_s, 0.0) * (planned_s != LONG_AGO_S))
    here = leg.calls[working.call if working.on_its_path else 0].place
    for name, arrival in _of_a_leg(ats, unit.id, leg, times_s, offset_s):
        if arrival.stops and not arrival.ends and name != here:
            arrival.stops = not ats.regulation.skips(working, name, unit.must_stop)
        yield name, arrival
    for leg in later[:LEGS_AHEAD]:
        free_s = max(now_s, *times_s.values()) + CHANGE_ENDS_S
        planned_s = leg.calls[0].departure_s
        times_s = _shifted(leg, max(free_s - planned_s, 0.0) * (planned_s != LONG_AGO_S))
        yield from _of_a_leg(ats, unit.id, leg, times_s, offset_s)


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
            to_go_m = max(to_m - float(unit.belief["front_m"]), 0.0)
            arrives_s = max(arrives_s, now_s + to_go_m / (unit.vehicle.max_speed_kmh / 3.6))
        times_s[index] = left_s = arrives_s
        if call.stops and call.place in ats.platforms:
            left_s = max(arrives_s + least_dwell_s(ats.platforms[call.place]), call.departure_s)
    return times_s


def _of_a_leg(
    ats: Supervision, train: str | None, leg: Leg, times_s: Times, offset_s: float
) -> Iterator[Arrival]:
    platforms, last = ats.platforms, leg.calls[-1]
    if leg.trip is None or last.place not in platforms:
        return
    destination, skipped = platforms[last.place].station, ats.regulation.controls.skipped_platforms
    for index, time_s in times_s.items():
        call = leg.calls[index]
        if call.place in platforms and call.arrival_s != LONG_AGO_S:
            ends = call is last and leg.ending != "continues"
            stops = call.stops and (call is last or not index or call.place not in skipped)
            yield (
                call.place,
                NextTrain(leg.trip, destination, round(time_s + offset_s), train, stops, ends),
            )
