"""Adds to the view of a train what its vehicle, its displays and its perception show."""

from twin.ats.working import Phase, Working
from twin.engine.doors_view import shut_doors
from twin.kernel.state import ticks
from twin.line.model import Berth
from twin.onboard.outfit import COMFORT, DEVICES
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.operation.whereabouts import sections_under
from twin.view import Sighting, TrainView
from twin.view_linked import Notice

ARRIVING_M = 400.0
HELD_S = 60.0  # at a platform, before passengers are told; DB61 6.13.1
LEAVE_NOW_S = 60.0  # before the cleaning ends


def add_vehicle(view: TrainView, site: Installations, unit: Unit) -> None:
    ats, state = site.ats, unit.state
    life, outfit, working = state.life, state.outfit, ats.state.workings[unit.index]
    body, graph = ats.atlas.rows.bodies[unit.index], ats.atlas.graph
    edge = body.edge
    view.cab = state.cab
    if not view.speed_mps and isinstance(place := graph.place_at.get(edge), Berth):
        view.berth = place.id
    view.maintenance, view.wash_due = outfit.maintenance, outfit.wash_due
    view.isolated_doors, view.special = list(outfit.isolated_doors), state.special
    view.wake_stage, view.collector = life.stage, life.awake and life.stage != "power_on"
    if not life.awake:
        return
    view.acceleration_mps2 = round(body.acceleration_mps2, 2) + 0.0
    view.load, view.work_state = round(state.load, 2), life.shown_state
    if crowds := ats.dwell.boarding.crowds:
        view.passengers = round(crowds.on_board(unit.index))
    view.state_ordered, view.fam_lamp = bool(life.ordered_state), life.ready and state.mode == "FAM"
    comfort, switched = COMFORT[view.work_state or "standby"], outfit.switched
    view.lights = switched.get("lights", comfort.lights or life.stage == "static_test")
    view.air_conditioning = switched.get("air_conditioning", comfort.air_conditioning)
    view.air_conditioning &= {"air_conditioning", "auxiliary"}.isdisjoint(state.failed)
    view.switched = dict(switched)
    view.air_off_cars = outfit.cars("fire")
    view.fresh_air = not outfit.fire_order and view.work_state != "washing"
    view.collector &= switched.get("collector", True)
    view.requests, view.perception_bypassed = (
        ats.cabs[unit.index].request,
        outfit.perception_bypassed,
    )
    view.evacuation, view.message = site.zones.evacuation_of(unit.id), site.linked.message(unit.id)
    if gentle := ats.interlocking.restrictions.imposed.gentle:
        view.in_weather_zone = not gentle.isdisjoint(sections_under(ats, unit.index))
    standing = bool(working and working.phase is not Phase.RUNNING)
    barred = outfit.emergency or "door_status" in state.failed or view.platform in site.unproved()
    view.traction_cut = bool(unit.belief.power_lost == 1.0 or state.doors or (standing and barred))
    if working:
        view.jogs, view.inspecting = working.jogs, working.inspecting
        view.clearing = outfit.clear_order or working.clearing in ("planned", "ordered")
        view.clear_ordered = outfit.clear_order or working.clearing == "ordered"
        view.shut_doors = shut_doors(ats, unit)[0]
        _add_sighting(view, site, unit)
    view.notice = _notice(view, site, unit, working)


def _add_sighting(view: TrainView, site: Installations, unit: Unit) -> None:
    """SMTC 8.8.4."""
    path, graph = site.ats.interlocking.paths[unit.index], site.ats.atlas.graph
    front_m = unit.belief.front_m
    reach_m = front_m + unit.belief.sight_m
    obstacles = site.zones.obstacles if site.failures.state.active else []
    found: list[tuple[int, float, Sighting]] = []
    for index in range(path.edge_index(front_m), path.edge_index(reach_m) + 1):
        edge, start_m, end_m = path.edges[index], *path.starts_m[index : index + 2]
        for one in obstacles:
            if one.track == graph.segment(edge).id:
                found.append((0, start_m + graph.along_m(edge, one.offset_m), one.what))
        if not graph.onward[edge]:
            found.append((1, end_m, "buffer_stop"))
        elif edge in graph.signal_at:
            found.append((2, end_m, "signal"))
    if seen := [one for one in found if front_m < one[1] <= reach_m]:
        _, at_m, view.sighted = min(seen)
        view.sighted_m = round(at_m - front_m)


def _notice(
    view: TrainView, site: Installations, unit: Unit, working: Working | None
) -> Notice | None:
    state, now = unit.state, site.ats.journal.tick
    if view.evacuation in ("protecting", "under_way"):
        return "evacuation"
    if view.air_off_cars or state.outfit.fire_order:
        return "fire"
    if state.outfit.cars(*DEVICES):
        return "emergency"
    if working is None:
        cleaned = state.life.cleaned_tick
        return "cleaning_ends" if cleaned and cleaned - now <= ticks(LEAVE_NOW_S) else None
    if view.trip is None and not state.doors:
        return None
    if state.mode == "CAM" and not state.doors:
        return "creeping"
    if view.clearing:
        return "clearing"
    if view.doors == "closing":
        return "doors_closing"
    if working.phase is not Phase.RUNNING:
        return "held" if view.waiting and now - working.arrived_tick >= ticks(HELD_S) else None
    if working.next_stop() > working.call + 1:
        return "skipping"
    if view.trip and _to_clear(site, working):
        return "clearing"
    return "arriving" if -unit.stop_error_m < ARRIVING_M else "next_stop"


def _to_clear(site: Installations, working: Working) -> bool:
    """Whether all must leave at the next stop."""
    leg, stop = working.legs[0], working.next_stop()
    ends = stop == len(leg.calls) - 1 and leg.ending != "continues"
    return ends or leg.calls[stop].place in site.ats.dwell.state.clearing
