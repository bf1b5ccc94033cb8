"""Makes the view of a train."""

from twin.ats.supervision import Supervision
from twin.ats.watch import Watch
from twin.ats.working import Phase, Working
from twin.coupling.joint import Point, edges_between
from twin.engine.vehicle_view import add_vehicle
from twin.kernel.atlas import Atlas
from twin.kernel.display import curves, follower_curves
from twin.kernel.state import NONE, Reach
from twin.line.graph import is_forward
from twin.modes import RELEASES
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.plan.roster import start_edge
from twin.view import Activity, TrainView


def train_view(watch: Watch, site: Installations, unit: Unit) -> TrainView:
    ats = watch.ats
    body, working = ats.atlas.rows.bodies[unit.index], ats.state.workings[unit.index]
    edge = body.edge
    view = TrainView(
        id=unit.id,
        track="",
        offset_m=0.0,
        direction=1,
        speed_mps=round(body.speed_mps, 2),
        mode=unit.state.mode if unit.state.life.awake else "SLEEP",
        activity=_activity(unit, working, body.speed_mps),
        running_level=unit.state.running_level,
        failed=ats.cabs[unit.index].parts.diagnosed() if unit.state.failed else [],
        area=ats.interlocking.claims[unit.index].area,
    )
    add_position(view, ats.atlas, (body.tail_edge, 0.0), (edge, body.along_m))
    if working and working.phase is not Phase.WAKING and unit.state.life.ready:
        _add_authority(view, ats, unit, edge)
        _add_cab(view, ats, unit)
        _add_work(view, ats, unit, working)
        if not view.speed_mps:
            view.waiting = watch.waiting(unit.index, working)
    elif unit.state.life.awake:
        _add_cells(view, ats, unit)
        view.brake = unit.brake_cause
        view.release = RELEASES[view.brake] if view.brake else None
        if unit.belief.power_lost == 1.0:
            view.waiting = ats.powerless(unit.index)
    add_vehicle(view, site, unit)
    return view


def add_position(view: TrainView, atlas: Atlas, tail: Point, front: Point) -> None:
    graph, (edge, along_m) = atlas.graph, front
    view.track, view.direction = graph.segment(edge).id, 1 if is_forward(edge) else -1
    view.offset_m = round(graph.along_m(edge, max(along_m, 0.0)), 2)
    view.section = graph.segment(edge).section
    view.behind = [graph.segment(e).id for e in edges_between(atlas, tail[0], edge)[-2::-1]]


def _activity(unit: Unit, working: Working | None, speed_mps: float) -> Activity:
    life = unit.state.life
    if not life.ready:
        return "waking" if life.awake else "asleep"
    if working is None:
        return "standing"
    if working.aligning:
        return "jogging"
    if unit.state.doors:
        return "dwelling"
    if unit.journal.tick < working.turned_tick:
        return "changing_ends"
    return "running" if speed_mps else "standing"


def _add_authority(view: TrainView, ats: Supervision, unit: Unit, edge: int) -> None:
    """The authority that the train has received."""
    atlas, path = ats.atlas, ats.interlocking.paths[unit.index]
    front_m, end_m = unit.belief.front_m, unit.belief.end_m
    if unit.belief.lost and not unit.belief.by_sight:
        end_m = front_m
    if unit.belief.reach == Reach.COUPLER:
        end_m = min(end_m, front_m + unit.belief.coupler_m)
    view.authority_m = round(max(end_m - front_m, 0.0), 1)
    near = max(path.edge_index(front_m) - 1, 0)
    reached = path.edges[near : path.edge_index(end_m - 1e-3) + 1]
    if edge in reached:
        view.ahead = [atlas.graph.segment(e).id for e in reached[reached.index(edge) + 1 :]]
    areas = (
        ats.interlocking.restrictions.area_of[atlas.graph.section[e]] for e in reached[1:][::-1]
    )
    view.next_area = next((area for area in areas if area != view.area), None)
    view.reporting = not ats.register.silent(unit.index)
    _add_cells(view, ats, unit)


def _add_cells(view: TrainView, ats: Supervision, unit: Unit) -> None:
    atlas = ats.atlas
    serving = atlas.world.modems["cell"][unit.index].tolist()
    view.cells = [None if cell == NONE else atlas.line.cells[cell].id for cell in serving]


def _add_cab(view: TrainView, ats: Supervision, unit: Unit) -> None:
    """SMTC 8.6, CJJ 8.2.2. With ATP cut out, or lost, there are no curves."""
    belief = unit.belief
    if unit.state.mode != "EUM" and (belief.by_sight or not belief.lost):
        train = unit.curve_inputs
        view.permitted_mps, view.ato_mps, view.target_mps, view.target_m = (
            round(x, 2) for x in curves(*train)
        )
        if view.speed_mps:
            view.stopping_m = round(follower_curves(*train)[2], 1)
    view.brake, view.next_mode = unit.brake_cause, unit.state.next_mode
    view.release = RELEASES[view.brake] if view.brake else None
    effort = ats.atlas.rows.bodies[unit.index].effort_mps2
    full = unit.vehicle.max_acceleration_mps2 if effort > 0 else unit.vehicle.service_brake_mps2
    view.effort = -1.0 if view.brake else round(min(max(effort / full, -1.0), 1.0), 2)
    view.handle = belief.handle if belief.by_hand else None
    view.located, view.stop_m = not belief.lost, round(-unit.stop_error_m, 2)


def _add_work(view: TrainView, ats: Supervision, unit: Unit, working: Working) -> None:
    journal, doors = ats.journal, unit.state.doors
    if doors:
        view.doors, view.platform = doors.state(journal.tick), doors.platform
    view.off_plan, view.ordered_skips = working.off_plan, list(working.skips)
    view.sent = working.destination is not None and not working.homeward
    if not working.legs or working.phase is Phase.BETWEEN_LEGS:
        view.platform = platform.id if (platform := ats.platform_of(unit.index)) else None
        return
    leg = working.legs[0]
    here, last = leg.calls[working.call], leg.calls[-1]
    standing, platforms = working.phase is Phase.STANDING, ats.platforms
    if standing:
        due = ats.departures.leave_tick(unit.index, working)
        view.departs_t = journal.time_s(due)
        view.platform = here.place if here.place in platforms else view.platform
    view.door_permitted = view.platform is not None and unit.doors_permitted
    path, onward = ats.interlocking.paths[unit.index], working.legs[1:2]
    view.turns = not onward or start_edge(ats.atlas, onward[0]) != path.end
    view.trip = leg.trip
    if leg.trip is None:
        place = working.destination or last.place
        if place in ats.atlas.graph.places:
            view.destination = platforms[place].station if place in platforms else place
        return
    calls = [call for call in working.calls_ahead() if call.place in platforms]
    stop = next(call for call in calls if call.stops)
    skipped = (
        c
        for c in calls[:-1]
        if not c.stops or ats.regulation.skips(working, c.place, unit.must_stop)
    )
    view.skips = [platforms[call.place].station for call in skipped]
    view.destination, view.next_stop = (
        platforms[calls[-1].place].station,
        platforms[stop.place].station,
    )
    view.next_stop_t = journal.time_s(journal.tick_at(stop.arrival_s, working.day))
    due_s = here.departure_s if standing and view.platform == here.place else stop.arrival_s
    overdue_s = journal.time_s(journal.tick, working.day) - due_s
    view.delay_s = round(max(working.delay_s, overdue_s))
