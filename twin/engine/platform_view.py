"""Makes the views of the platforms, with displays that count down to the real next trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from twin.ats.working import Phase, Working
from twin.engine.doors_view import shut_doors
from twin.operation.installations import Installations
from twin.plan.duty import CHANGE_ENDS_S, LONG_AGO_S, Leg
from twin.view import TrainView
from twin.view_linked import NextTrain, Notice, PlatformView

SHOWN = 2
TRIPS_AHEAD = 3  # of each train
DUTIES_AHEAD = 8
ARRIVING_S, SKIPPING_S = 30.0, 120.0  # before which each is announced
FAST_MPS = 20.0

Arrival = tuple[str, NextTrain]  # at a platform


def platform_views(site: Installations, trains: Sequence[TrainView]) -> list[PlatformView]:
    ats, state = site.ats, site.ats.dwell.state
    now_s, coming = ats.journal.time_s(ats.journal.tick), defaultdict(list)
    for name, arrival in _arrivals(site, trains):
        coming[name].append(arrival)
    gaps, unproved = site.platforms_with("gap"), site.unproved()
    views = {
        name: PlatformView(
            id=name,
            next=sorted(coming[name], key=lambda one: one.arrives_t)[:SHOWN],
            proved=name not in unproved,
            gap_obstructed=name in gaps,
            bypassed=list(state.bypassed.get(name, ())),
            isolated_doors=list(state.isolated.get(name, ())),
            hold=ats.regulation.state.causes.get(name),
            clears=name in state.clearing,
            message=site.linked.message(station=platform.station),
        )
        for name, platform in ats.platforms.items()
    }
    standing = {train.platform: train for train in trains if train.platform}
    for unit in ats.units:
        if doors := unit.state.doors:
            view = views[doors.platform]
            view.doors, view.shut_doors = doors.state(ats.journal.tick), shut_doors(ats, unit)[1]
            view.proved = "doors" in view.bypassed
    for name, view in views.items():
        view.notice = _notice(site, view, standing.get(name), now_s)
    return list(views.values())


def _notice(
    site: Installations, view: PlatformView, there: TrainView | None, now_s: float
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
        return "clearing" if first.ends or view.clears else "arriving"
    return None


def _arrivals(site: Installations, trains: Sequence[TrainView]) -> Iterator[Arrival]:
    ats, journal = site.ats, site.ats.journal
    for unit, view, working in zip(ats.units, trains, ats.state.workings, strict=True):
        if working and working.legs:
            for name, arrival in _of_a_train(site, working, -unit.stop_error_m, unit.must_stop):
                arrival.train = view.id
                yield name, arrival
    now_s = journal.time_s(journal.tick)
    for day, duty in islice(site.readiness.duties.state.waiting.values(), DUTIES_AHEAD):
        offset_s = journal.time_s(journal.tick_at(0.0, day))
        late_s = max(now_s - offset_s - duty.wake_s, 0.0)
        first = next(leg for leg in duty.legs if leg.trip is not None)
        yield from _of_a_leg(site, first, 0, offset_s + late_s)


def _of_a_train(
    site: Installations, working: Working, to_go_m: float, must_stop: bool
) -> Iterator[Arrival]:
    """It is as late as it was last, or as where it is now makes it. A layover takes delay up."""
    journal, regulation = site.ats.journal, site.ats.regulation
    offset_s = journal.time_s(journal.tick_at(0.0, working.day))
    now_s, leg = journal.time_s(journal.tick, working.day), working.legs[0]
    first = working.call if working.on_its_path else 0
    if working.phase is Phase.RUNNING:
        planned_s = leg.calls[working.next_stop()].arrival_s
        late_s = max(working.delay_s, now_s + max(to_go_m, 0.0) / FAST_MPS - planned_s)
        first += 1
    else:
        planned_s = leg.calls[first].departure_s
        late_s = now_s - planned_s
    late_s, trips = max(late_s, 0.0) * (planned_s != LONG_AGO_S), 0
    for number, leg in enumerate(working.legs):
        if number and leg.trip is not None:
            ended_s = working.legs[number - 1].calls[-1].arrival_s
            free_s = max(ended_s + late_s, now_s) + CHANGE_ENDS_S
            late_s, first = max(free_s - leg.calls[0].departure_s, 0.0), 0
        if leg.trip is not None:
            for name, arrival in _of_a_leg(site, leg, first, offset_s + late_s):
                if (
                    not number
                    and working.phase is Phase.STANDING
                    and name == leg.calls[first].place
                ):
                    arrival.arrives_t = round(journal.time_s(working.arrived_tick))
                elif not number and not arrival.ends:
                    arrival.stops &= not regulation.skips(working, name, must_stop)
                yield name, arrival
            if (trips := trips + 1) == TRIPS_AHEAD:
                return


def _of_a_leg(site: Installations, leg: Leg, first: int, shift_s: float) -> Iterator[Arrival]:
    platforms, last = site.ats.platforms, leg.calls[-1]
    if leg.trip is None or last.place not in platforms:
        return
    destination, skipped = (
        platforms[last.place].station,
        site.ats.regulation.controls.skipped_platforms,
    )
    for call in leg.calls[first:]:
        if call.place in platforms and call.arrival_s != LONG_AGO_S:
            ends = call is last and leg.ending != "continues"
            stops = call.stops and (
                call is last or call is leg.calls[0] or call.place not in skipped
            )
            arrives_t = round(call.arrival_s + shift_s)
            yield call.place, NextTrain(leg.trip, destination, arrives_t, None, stops, ends)
