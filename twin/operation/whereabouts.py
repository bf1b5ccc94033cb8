"""Where a train is, in the terms by which the clauses choose a reaction."""

from typing import Literal

from twin.ats.supervision import Supervision
from twin.ats.working import Phase
from twin.kernel.state import TICK_S

Position = Literal["depot", "platform", "leaving", "running", "stopped"]


def sections_under(ats: Supervision, train: int) -> list[int]:
    """From tail to front, as the train reckons it."""
    train = ats.units[train].host.index
    unit, path = ats.units[train], ats.interlocking.paths[train]
    front_m = unit.belief.front_m
    first, last = path.edge_index(front_m - unit.vehicle.length_m), path.edge_index(front_m)
    return list(dict.fromkeys(ats.atlas.graph.section[e] for e in path.edges[first : last + 1]))


def platforms_behind(ats: Supervision, train: int) -> list[str]:
    """The one that a train has just left, or else those from which trains follow it."""
    working = ats.state.workings[ats.units[train].host.index]
    if working and working.phase is Phase.RUNNING and working.legs[0].trip is not None:
        left = working.legs[0].calls[working.call].place
        if left in ats.platforms:
            return [left]
    return ats.atlas.sectors.feeding(sections_under(ats, train)[:1])


def spot_of(ats: Supervision, train: int) -> tuple[int, float]:
    """The segment under a train's front, and the offset on it."""
    train = ats.units[train].host.index
    path, front_m = ats.interlocking.paths[train], ats.units[train].belief.front_m
    index = path.edge_index(front_m)
    edge = path.edges[index]
    return edge // 2, ats.atlas.graph.along_m(edge, front_m - path.starts_m[index])


def position_of(ats: Supervision, train: int) -> Position:
    """`leaving` while an emergency stop would leave a whole car at the platform (DB61 6.27)."""
    train = ats.units[train].host.index
    unit, working = ats.units[train], ats.state.workings[train]
    if working is None or ats.atlas.sectors.in_depot(sections_under(ats, train)[-1]):
        return "depot"
    if working.aligning or ats.platform_of(train):
        return "platform"
    vehicle, speed_mps = unit.vehicle, unit.belief.measured_mps
    if working.phase is Phase.RUNNING:
        left = working.legs[0].calls[working.call]
        run_m = unit.belief.front_m - working.marks_m[working.call]
        unbraked_s = TICK_S + vehicle.traction_cut_off_s + vehicle.emergency_build_up_s / 2
        braking_mps = speed_mps + vehicle.max_acceleration_mps2 * unbraked_s
        run_m += braking_mps * unbraked_s + braking_mps**2 / (2 * vehicle.emergency_brake_mps2)
        overlaps = run_m <= vehicle.length_m * (1 - 1 / vehicle.cars)
        if left.stops and left.place in ats.platforms and overlaps:
            return "leaving"
    return "stopped" if unit.standing else "running"
