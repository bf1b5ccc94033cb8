"""Makes the view of a twin."""

from twin.analysis.observer import Observer
from twin.ats.supervision import Supervision
from twin.ats.working import Phase, Working
from twin.kernel.protection import permitted_mps
from twin.kernel.state import NONE, PIECES_PER_TRAIN, ticks
from twin.line.graph import is_forward
from twin.network.faults import Faults
from twin.onboard.unit import Unit
from twin.view import Activity, SwitchView, TrainView, TwinView


def view_of(ats: Supervision, observer: Observer, faults: Faults, plan: int) -> TwinView:
    line, world, journal = ats.atlas.line, ats.atlas.world, ats.journal
    switches = []
    for switch, (position, settled_tick, _) in zip(
        line.switches, world.switches.tolist(), strict=True
    ):
        to_go = max(settled_tick - journal.tick, 0) / max(ticks(switch.throw_s), 1)
        if bend := abs(position - to_go):
            switches.append(SwitchView(switch.id, round(bend, 3)))
    return TwinView(
        line=line.id,
        day=journal.state.day,
        t=journal.time_s(journal.tick),
        plan=plan,
        trains=[_train(ats, unit) for unit in ats.units],
        switches=switches,
        proceed=[line.signals[signal].id for signal in world.clearances.nonzero()[0].tolist()],
        held=list(ats.state.held),
        radio_failed=sorted(faults.failed),
        cells_down=[line.cells[i].id for i in (~world.radio_cells["connected"]).nonzero()[0]],
        alarms=list(journal.state.alarms.values()),
        indicators=observer.indicators(),
    )


def _train(ats: Supervision, unit: Unit) -> TrainView:
    graph, world = ats.atlas.graph, ats.atlas.world
    body, working = world.bodies[unit.index], ats.state.workings[unit.index]
    edge = int(body["edge"])
    behind: list[str] = []
    under = int(body["tail_edge"])
    while under not in (edge, NONE) and len(behind) < PIECES_PER_TRAIN:
        behind.append(graph.segment(under).id)
        facing = world.edges[under]["facing"]
        position = 0 if facing == NONE else world.switches[facing]["position"]
        under = int(world.edges[under]["onward"][position])
    view = TrainView(
        id=unit.id,
        track=graph.segment(edge).id,
        offset_m=round(graph.along_m(edge, float(body["along_m"])), 2),
        direction=1 if is_forward(edge) else -1,
        speed_mps=round(float(body["speed_mps"]), 2),
        mode="FAM" if working else "SLEEP",
        activity=_activity(unit, working, float(body["speed_mps"])),
        behind=behind[::-1],
        running_level=unit.state.running_level,
    )
    if working and working.phase is not Phase.WAKING:
        _add_authority(view, ats, unit, edge)
        _add_work(view, ats, unit, working)
    return view


def _activity(unit: Unit, working: Working | None, speed_mps: float) -> Activity:
    if working is None:
        return "asleep"
    if working.phase is Phase.WAKING:
        return "waking"
    if unit.state.doors:
        return "dwelling"
    if unit.journal.tick < working.turned_tick:
        return "changing_ends"
    return "running" if speed_mps else "standing"


def _add_authority(view: TrainView, ats: Supervision, unit: Unit, edge: int) -> None:
    """The authority that the train has received."""
    atlas, path, vehicle = ats.atlas, ats.interlocking.paths[unit.index], unit.vehicle_index
    front_m, end_m = float(unit.belief["front_m"]), float(unit.belief["end_m"])
    view.authority_m = round(max(end_m - front_m, 0.0), 1)
    near = max(path.edge_index(front_m) - 1, 0)
    reached = path.edges[near : path.edge_index(end_m - 1e-3) + 1]
    if edge in reached:
        view.ahead = [atlas.graph.segment(e).id for e in reached[reached.index(edge) + 1 :]]
    vehicles, cells = atlas.world.vehicles[vehicle : vehicle + 1], atlas.cells(path, vehicle)
    view.permitted_mps = round(permitted_mps(atlas.world.onboard, unit.index, vehicles, cells), 2)
    view.brake = unit.brake_cause
    serving = atlas.world.modems["cell"][unit.index].tolist()
    view.cells = [None if cell == NONE else atlas.line.cells[cell].id for cell in serving]


def _add_work(view: TrainView, ats: Supervision, unit: Unit, working: Working) -> None:
    journal, doors = ats.journal, unit.state.doors
    if doors:
        view.doors, view.platform = doors.state(journal.tick), doors.platform
    if not view.speed_mps:
        view.waiting = working.waiting
    if not working.legs or working.phase is Phase.BETWEEN_LEGS:
        return
    leg = working.legs[0]
    here, stop, last = leg.calls[working.call], leg.calls[working.next_stop()], leg.calls[-1]
    if working.phase is Phase.STANDING and here.place in ats.platforms:
        view.platform = here.place
    view.trip = leg.trip
    view.destination = (
        ats.platforms[last.place].station if last.place in ats.platforms else last.place
    )
    if leg.trip is not None:
        view.next_stop = ats.platforms[stop.place].station
        view.next_stop_t = journal.time_s(journal.tick_at(stop.arrival_s, working.day))
        due_s = here.departure_s if working.phase is Phase.STANDING else stop.arrival_s
        overdue_s = journal.time_s(journal.tick, working.day) - due_s
        view.delay_s = round(max(working.delay_s, overdue_s))
