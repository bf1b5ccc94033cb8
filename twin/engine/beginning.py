"""A twin before its first day: every train asleep in its berth."""

from collections.abc import Sequence

from twin.analysis.observer import Tally
from twin.ats.diversions import DiversionsState
from twin.ats.duties import DutiesState, day_start_s
from twin.ats.dwell import PlatformsState
from twin.ats.regulation import RegulationState
from twin.ats.routing import RoutingState
from twin.ats.stabling import StablingState
from twin.ats.supervision import SupervisionState
from twin.ats.timetables import TimetablesState
from twin.coupling.wiring import CouplingState
from twin.engine.checkpoint import State
from twin.journal import JournalState
from twin.kernel.atlas import Atlas
from twin.kernel.state import ticks
from twin.kernel.tables import place_body, seed_world
from twin.network.faults import FaultsState
from twin.network.health import HealthState
from twin.onboard.unit import Unit, UnitState
from twin.operation.failures import FailuresState
from twin.operation.installations import InstallationsState
from twin.operation.power import PowerState
from twin.operation.sheds import Door
from twin.operation.wiring import OperationState
from twin.stc.interlocking import FAR_M, Interlocking
from twin.stc.locks import Claim, LocksState
from twin.view import Controls
from twin.view_linked import DaySettings


def first_state(atlas: Atlas, timetables: TimetablesState, seed: int, disabled: int) -> State:
    graph, trains = atlas.graph, atlas.line.trains
    berths = {train.berth: index for index, train in enumerate(trains)}
    sectors = atlas.sectors
    night = PowerState(list(sectors.supplies), dead=list(sectors.supplies))
    atlas.world.sections["dead"] = True
    return State(
        timetables=timetables,
        duties=DutiesState(),
        journal=JournalState(ticks(day_start_s(timetables.roster))),
        units=[UnitState() for _ in trains],
        controls=Controls(),
        locks=LocksState(
            [Claim(graph.place_edges(train.berth)[0]) for train in trains],
            [[] for _ in graph.sections],
        ),
        routing=RoutingState({graph.place_section(berth): i for berth, i in berths.items()}),
        stabling=StablingState(berths, list(berths.values())),
        supervision=SupervisionState(seed, [None] * len(trains)),
        regulation=RegulationState(),
        diversions=DiversionsState(),
        vacancies=[],
        settings=DaySettings(),
        platforms=PlatformsState(),
        operation=OperationState(
            InstallationsState({shed: Door() for shed in sectors.sheds}, night)
        ),
        coupling=CouplingState(),
        failures=FailuresState(),
        faults=FaultsState(),
        health=HealthState(),
        tally=Tally(),
        disabled=disabled,
    )


def stable_trains(units: Sequence[Unit], interlocking: Interlocking, seed: int) -> None:
    world = interlocking.atlas.world
    for unit, path in zip(units, interlocking.paths, strict=True):
        (edge, front_m), tracked = path.marks[0], unit.atlas.rows.tracked[unit.index]
        world.bodies[unit.index]["vehicle"] = unit.vehicle_index
        place_body(world, unit.index, edge, front_m)
        world.axles[interlocking.atlas.graph.section[edge]] += 1
        unit.stable(front_m)
        tracked.length_m, tracked.trigger_m = unit.vehicle.length_m, FAR_M
        tracked.front_m, tracked.uncertainty_m = front_m, unit.belief.uncertainty_m
        tracked.rear_m = front_m - tracked.uncertainty_m - tracked.length_m
        interlocking.begin(unit.index, path)
    seed_world(world, seed)
