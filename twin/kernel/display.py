"""What the cab display shows of the curves ahead (CJJ 5.4.10, 8.2.2)."""

from twin.kernel.cells import cell_index, driven_at, emergency_rate_at, emergency_work_at
from twin.kernel.driving_law import SPEED_MARGIN_MPS, curve_mps, furthest_m
from twin.kernel.following import closing_permits_mps, leader_danger_m
from twin.kernel.jit import entry
from twin.kernel.protection import permitted_mps, worst_case
from twin.kernel.state import CELL_M, Reach, Records

LOOK_AHEAD_M = 2500.0


@entry
def curves(
    onboard: Records, index: int, vehicles: Records, cells: Records
) -> tuple[float, float, float, float]:
    """The ATP speed, the ATO speed, and the speed and distance of the target.

    The target is what calls for braking first: a lower limit, or the end of the authority.
    """
    train, vehicle = onboard[index], vehicles[0]
    danger_m = train.danger_m
    if train.reach == Reach.RELATIVE.value:
        danger_m = min(danger_m, leader_danger_m(train, 0, 0))
    atp_mps = permitted_mps(train, vehicle, cells, danger_m)
    if train.reach == Reach.COUPLER.value:
        atp_mps = min(atp_mps, closing_permits_mps(train))
    stop_m = min(train.stop_m, furthest_m(train, vehicle, cells))
    ato_mps = min(
        min(driven_at(cells, train.front_m), train.level_mps),
        min(curve_mps(cells, train.front_m, stop_m, 1.0), max(atp_mps - SPEED_MARGIN_MPS, 0.0)),
    )
    here = cell_index(cells, train.front_m)
    last = cell_index(cells, min(train.end_m, train.front_m + LOOK_AHEAD_M))
    target_mps, target_m = 0.0, train.end_m
    least = cells[cell_index(cells, train.end_m)].emergency_work
    now_mps = min(cells[here].limit_mps, train.mode_mps)
    for i in range(here + 1, last):
        limit_mps = cells[i].limit_mps
        reach = limit_mps * limit_mps + cells[i].emergency_work
        if limit_mps < min(cells[i - 1].limit_mps, now_mps) and reach < least:
            target_mps, target_m, least = limit_mps, i * CELL_M, reach
    return atp_mps, ato_mps, target_mps, max(target_m - train.front_m, 0.0)


@entry
def follower_curves(
    onboard: Records, index: int, vehicles: Records, cells: Records
) -> tuple[float, float, float]:
    """The ATP speed by relative and by absolute braking distance, and the stopping distance."""
    train, vehicle = onboard[index], vehicles[0]
    relative_mps = permitted_mps(train, vehicle, cells, leader_danger_m(train, 0, 0))
    absolute_mps = permitted_mps(train, vehicle, cells, train.reported_rear_m)
    rest_m = train.front_m + train.uncertainty_m
    run_m, speed = worst_case(
        vehicle, train.measured_mps, cells[cell_index(cells, rest_m)].downhill_mps2
    )
    rest_m += run_m
    work = emergency_work_at(cells, rest_m) + speed**2
    while emergency_work_at(cells, rest_m + CELL_M) < work:
        rest_m += CELL_M
    rest_m += (work - emergency_work_at(cells, rest_m)) / (2 * emergency_rate_at(cells, rest_m))
    return relative_mps, absolute_mps, rest_m - train.front_m
