"""Puts the real vehicles into a view, in place of the model's trains."""

from collections import defaultdict
from math import inf

from msgspec.structs import replace

from twin.line.graph import is_forward
from twin.line.model import Platform
from twin.shadow.tracking import Tracking, place_on
from twin.shadow.vehicles import Progress, Vehicle
from twin.timetable import DAY_S
from twin.view import Observation, TrainView, TwinView

IN_STEP_M = 60.0  # so near, the model's curves and notices hold for the vehicle too
QUEUE_GAP_M = 1.0


def show_vehicles(view: TwinView, tracking: Tracking, now_s: float) -> None:
    """An awake train of the model that no vehicle answers to stays, marked as unreported."""
    for train in view.trains:
        if train.mode != "SLEEP":
            train.observed = Observation("unreported")
    for vehicle, at_m, speed_mps in _places(tracking, now_s):
        if (unit := vehicle.shown_as) is not None:
            shown = _as_reported(view.trains[unit], tracking, vehicle, now_s, speed_mps)
            _place(
                shown, tracking, vehicle, at_m, tracking.pairing.units[unit].own_vehicle.length_m
            )
            if vehicle.progress:
                _add_progress(shown, tracking, vehicle, vehicle.progress, now_s)
            view.trains[unit] = shown


def _places(tracking: Tracking, now_s: float) -> list[tuple[Vehicle, float, float]]:
    """Each one's place on its way, and its speed. None is carried into the one ahead."""
    lengths_m, units = tracking.graph.length_m, tracking.pairing.units
    free = [(one, *one.shown_m(now_s, tracking.stale_s)) for one in tracking.vehicles.values()]
    fronts: dict[int, list[tuple[Vehicle, float, float]]] = defaultdict(list)
    for vehicle, at_m, speed_mps in free:
        if now_s - vehicle.seen_s <= tracking.stale_s:
            index, along_m = place_on(lengths_m, vehicle.way, at_m)
            fronts[vehicle.way[index]].append((vehicle, along_m, speed_mps))
    found = []
    for vehicle, at_m, speed_mps in free:
        start_m = 0.0
        for edge in vehicle.way:
            for other, along_m, their_mps in fronts.get(edge, ()):
                length_m = units[other.shown_as or 0].own_vehicle.length_m
                limit_m = start_m + along_m - length_m - QUEUE_GAP_M
                ahead = other is not vehicle and _was_ahead(tracking, other, vehicle)
                if ahead and vehicle.way_m <= limit_m < at_m:
                    at_m, speed_mps = limit_m, min(speed_mps, their_mps)
            start_m += lengths_m[edge]
        found.append((vehicle, at_m, speed_mps))
    return found


def _was_ahead(tracking: Tracking, other: Vehicle, vehicle: Vehicle) -> bool:
    """By their reports, of which the older one is carried to the time of the newer."""
    then_s = max(other.seen_s, vehicle.seen_s)
    apart_m = tracking.matcher.run_m(vehicle.spot, other.spot)
    return 0 < apart_m + other.outlook.at(then_s)[0] - vehicle.outlook.at(then_s)[0] < inf


def _as_reported(
    model: TrainView, tracking: Tracking, vehicle: Vehicle, now_s: float, speed_mps: float
) -> TrainView:
    """No report tells of an authority. What else the model knows holds while it is in step."""
    gap_m, age_s = tracking.gap_m(vehicle, now_s), max(now_s - vehicle.seen_s, 0.0)
    stale = age_s > tracking.stale_s
    if gap_m is not None and abs(gap_m) <= IN_STEP_M and not stale:
        view = replace(model, ahead=[], authority_m=None, stopping_m=0.0)
    else:
        view = TrainView(
            id=model.id,
            track="",
            offset_m=0.0,
            direction=1,
            speed_mps=0.0,
            mode="FAM" if model.mode == "SLEEP" else model.mode,
            activity="standing",
            trip=vehicle.trip,
            cab=model.cab,
            load=model.load,
            passengers=model.passengers,
            lights=True,
        )
    view.speed_mps = round(speed_mps, 2)
    if view.speed_mps:
        view.activity, view.doors, view.platform, view.berth = "running", "closed", None, None
        view.waiting, view.departs_t, view.door_permitted = None, None, False
    elif view.activity == "running":
        view.activity = "standing"
    gap = None if gap_m is None else round(gap_m)
    view.observed = Observation("stale" if stale else "fresh", vehicle.name, round(age_s), gap)
    return view


def _place(
    view: TrainView, tracking: Tracking, vehicle: Vehicle, at_m: float, length_m: float
) -> None:
    graph, way = tracking.graph, vehicle.way
    index, along_m = place_on(graph.length_m, way, at_m)
    tail, _ = place_on(graph.length_m, way, at_m - length_m)
    segment = graph.segment(way[index])
    view.track, view.section = segment.id, segment.section
    view.direction = 1 if is_forward(way[index]) else -1
    view.offset_m = round(graph.along_m(way[index], along_m), 2)
    view.behind = [graph.segment(edge).id for edge in reversed(way[tail:index])]
    if not view.speed_mps and isinstance(place := graph.place_at.get(way[index]), Platform):
        view.platform = place.id


def _add_progress(
    view: TrainView, tracking: Tracking, vehicle: Vehicle, progress: Progress, now_s: float
) -> None:
    """The trip, the next stop and the delay, where they are not simply the model's."""
    leg, platforms = progress.leg, tracking.engine.supervision.platforms
    if leg.trip is None or vehicle.train is None or view.next_stop is not None:
        return
    course, outlook = tracking.pairing.course(vehicle.train, leg), vehicle.outlook
    at_m = progress.at_m + outlook.at(min(now_s, vehicle.seen_s + tracking.stale_s))[0]
    here = course.stop_near(at_m, 0.0) if view.platform else None
    stop = course.stop_after(at_m if here is None else course.marks_m[here])
    if stop is None or not {leg.calls[stop].place, leg.calls[-1].place} <= platforms.keys():
        return
    day_s, journal = DAY_S * progress.day, tracking.engine.journal
    due_s = leg.calls[stop].arrival_s + day_s
    view.trip, view.next_stop = leg.trip, platforms[leg.calls[stop].place].station
    view.destination = platforms[leg.calls[-1].place].station
    view.next_stop_t = due_s - DAY_S * journal.state.day
    late_s = max(outlook.arrives_s.get(stop, now_s), now_s) - due_s
    if here is not None:
        late_s = now_s - leg.calls[here].departure_s - day_s
    view.delay_s = round(max(late_s, 0.0))
