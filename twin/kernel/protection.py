"""ATP: the safe braking model, and supervision against it (CJJ 4.3.3, 5.1.4, 5.4).

The worst case is a train that is as far ahead and as fast as its sensors allow, accelerates at full
power through the reaction time and the traction cut-off, coasts while the emergency brake builds
up, and then brakes at the guaranteed rate, always on the worst gradient under it. That train must
stop short of the danger point, and never pass a limit.
"""

from twin.kernel.cells import cell_index, emergency_work_at, service_work_at
from twin.kernel.following import closing_permits_mps, leader_danger_m
from twin.kernel.jit import compiled, entry
from twin.kernel.odometry import ODOMETRY_BOUND, SPEED_BOUND_MPS
from twin.kernel.state import (
    CELL_M,
    SPEED_STEPS,
    TICKS_PER_S,
    Brake,
    Protection,
    Reach,
    Record,
    Records,
)
from twin.line.vehicle import REACTION_S

SILENCE_TICKS = 5 * TICKS_PER_S  # WP 3.4.4
CREEP_M = 0.1  # a train that is meant to stand may move this far, either way; GBT 7.2.1.3
CUT_BACK_M = 5.0  # an authority wavers by less with the uncertainty of the train ahead
RESPONSE_S = 4.0  # for a train at full power to come to its service braking rate
WITHDRAWN_TICKS = 30 * TICKS_PER_S  # a brake this soon after a withdrawal is due to that
_HALVINGS = 12


@compiled
def worst_case(vehicle: Record, measured_mps: float, downhill_mps2: float) -> tuple[float, float]:
    """How far the train runs before the emergency brake holds, and its speed by then."""
    speed = measured_mps * (1.0 + ODOMETRY_BOUND) + SPEED_BOUND_MPS
    slowest = measured_mps * (1.0 - ODOMETRY_BOUND) - SPEED_BOUND_MPS
    runaway = vehicle.runaway_mps2[min(max(int(slowest), 0), SPEED_STEPS - 1)]
    powered_s = REACTION_S + vehicle.cut_off_s
    cut_off = speed + (runaway + downhill_mps2) * powered_s
    braking = cut_off + downhill_mps2 * vehicle.build_up_s
    run_m = 0.5 * ((speed + cut_off) * powered_s + (cut_off + braking) * vehicle.build_up_s)
    return run_m, braking


@compiled
def stops_short(
    vehicle: Record, cells: Records, front_m: float, measured_mps: float, danger_m: float
) -> bool:
    downhill = cells[cell_index(cells, front_m)].downhill_mps2
    run_m, speed = worst_case(vehicle, measured_mps, downhill)
    room = emergency_work_at(cells, danger_m) - emergency_work_at(cells, front_m + run_m)
    return speed * speed <= room


@compiled
def limit_permits_mps(train: Record, cells: Records) -> float:
    """The speed that the limits permit, wherever within its uncertainty the train is."""
    last = cell_index(cells, train.front_m + train.uncertainty_m)
    permitted = cells[last].permitted_mps
    for i in range(cell_index(cells, train.front_m - train.uncertainty_m), last):
        permitted = min(permitted, cells[i].permitted_mps)
    lowest: float = min(permitted, train.mode_mps)
    return lowest


@compiled
def take_limits(train: Record, end_m: float, danger_m: float, tick: int) -> None:
    """A new end of authority, and its danger point."""
    if train.strict:
        danger_m = min(danger_m, end_m)
    cut_back = end_m < train.end_m - CUT_BACK_M
    if train.measured_mps > 0.0 and (cut_back or danger_m < train.danger_m - CUT_BACK_M):
        train.cut_back, train.withdrawn_tick = train.cut_back or cut_back, tick
    train.end_m, train.danger_m = end_m, danger_m


@compiled
def _breach(train: Record, vehicle: Record, cells: Records, disabled: int) -> int:
    if train.measured_mps > limit_permits_mps(train, cells):
        return Brake.OVERSPEED.value
    if disabled & Protection.END_OF_AUTHORITY.value:
        return Brake.OFF.value
    foremost_m = train.front_m + train.uncertainty_m
    if train.front_m - train.uncertainty_m > train.end_m or not stops_short(
        vehicle, cells, foremost_m, train.measured_mps, train.danger_m
    ):
        return Brake.AUTHORITY.value
    if train.cut_back:  # the overlap is no reason to let the service brake try and fail
        braking_m = foremost_m + RESPONSE_S * (train.measured_mps + 1.0)
        room = service_work_at(cells, train.end_m) - service_work_at(cells, braking_m)
        if (train.measured_mps + 1.0) ** 2 > room:
            return Brake.AUTHORITY.value
    return Brake.OFF.value


@compiled
def _too_near(train: Record, vehicle: Record, cells: Records, disabled: int, tick: int) -> bool:
    """To a leader that the authority runs past."""
    if train.reach == Reach.COUPLER.value:
        return bool(train.measured_mps > closing_permits_mps(train))
    foremost_m, danger_m = (
        train.front_m + train.uncertainty_m,
        leader_danger_m(train, disabled, tick),
    )
    return not stops_short(vehicle, cells, foremost_m, train.measured_mps, danger_m)


@compiled
def supervise(train: Record, vehicle: Record, cells: Records, disabled: int, tick: int) -> int:
    """Why the emergency brake must be applied now, if it must."""
    if train.needs_radio and train.in_session and tick - train.heard_tick > SILENCE_TICKS:
        return Brake.RADIO_SILENCE.value
    if train.measured_mps == 0.0:
        return Brake.OFF.value
    if train.holding:
        if abs(train.crept_m) <= CREEP_M:
            return Brake.OFF.value
        return Brake.ROLLBACK.value if train.crept_m < 0.0 else Brake.UNEXPECTED_MOVEMENT.value
    cause = _breach(train, vehicle, cells, disabled)
    train.cut_back = False
    if cause != Brake.OFF.value and tick - train.withdrawn_tick <= WITHDRAWN_TICKS:
        return Brake.WITHDRAWN.value
    if (
        cause == Brake.OFF.value
        and train.reach
        and _too_near(train, vehicle, cells, disabled, tick)
    ):
        return Brake.LEADER.value
    return cause


@compiled
def permitted_mps(train: Record, vehicle: Record, cells: Records, danger_m: float) -> float:
    """The speed at which ATP would brake this train for a danger point, for displays."""
    low, high = 0.0, limit_permits_mps(train, cells)
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        if stops_short(vehicle, cells, train.front_m + train.uncertainty_m, middle, danger_m):
            low = middle
        else:
            high = middle
    return low


@entry
def fill_permitted(vehicles: Records, cells: Records, envelope: Records) -> None:
    """Sets `permitted_mps` along a profile.

    `envelope` is, per cell, the squared speed from which a brake that already holds meets every
    limit from there on.
    """
    vehicle = vehicles[0]
    for i in range(len(cells)):
        low, high = 0.0, cells[i].limit_mps
        for _ in range(_HALVINGS):
            middle = 0.5 * (low + high)
            run_m, speed = worst_case(vehicle, middle, cells[i].downhill_mps2)
            allowed = envelope[i]
            for j in range(i + 1, min(i + 2 + int(run_m / CELL_M), len(cells))):
                allowed = min(allowed, envelope[j])
            if speed * speed <= allowed:
                low = middle
            else:
                high = middle
        cells[i].permitted_mps = low
