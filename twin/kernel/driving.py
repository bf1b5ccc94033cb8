"""ATO: turns the driving law into a demand on a vehicle that responds late and imperfectly.

The law is applied to where the train will be once every demand already given has taken effect. The
real train is a delayed and smoothed copy of that one, so it is never faster, further or jerkier.
"""

from math import sqrt

from twin.kernel.cells import cell_index
from twin.kernel.driving_law import (
    JERK_MPS3,
    PREVIEW_S,
    firmness_before,
    furthest_m,
    to_keep_clear,
    to_run,
    to_stop,
    unpowered_mps2,
)
from twin.kernel.following_law import behind_leader_m, to_follow, to_meet
from twin.kernel.forces import build_up, traction_mps2
from twin.kernel.jit import compiled
from twin.kernel.odometry import at_standstill
from twin.kernel.pacing import REVIEW_TICKS, pace, starts_coasting
from twin.kernel.prefetch import prefetch
from twin.kernel.state import PIPELINE, TICK_S, Brake, Protection, Reach, Record, Records, Wake

SPEED_GAIN, RESPONSE_GAIN = 0.2, 0.08  # of the filter on the measured speed
FAINT_MPS2 = 0.5  # a weaker effort says little about the response
RESPONSE_RANGE = 0.25
HALT_MPS, HALT_M = 0.05, 0.25  # slower and nearer than this, the stop is finished blind
HALTING_MPS2, HOLDING_MPS2 = -0.05, -0.2
EASING_MPS3 = 0.33
AIM_M = -0.03  # finishing blind adds this much
DOOR_WINDOW_M = 0.4  # doors open only this near the mark, as the train reckons it
JOG_REACH_M = 5.0  # a train further from the mark does not jog; DB61 6.6.1
RESTART_M = 0.27  # a train further short moves up; less than the window, so none is stuck between
WORTH_STARTING_M = 5.0  # before the end of an authority
FAR_M = 2500.0  # a danger point further than this cannot affect the driving


@compiled
def _estimate(train: Record, vehicle: Record, cells: Records, tick: int) -> tuple[float, float]:
    """Filters the speed, and predicts position and speed for when a new demand takes effect."""
    delayed = train.demands[(tick - 1 - vehicle.delay_ticks) % PIPELINE]
    train.effort_mps2 = build_up(vehicle, train.effort_mps2, delayed)
    if train.measured_mps == 0.0 or train.brake != Brake.OFF.value:
        train.speed_mps = train.measured_mps
        return train.front_m, train.speed_mps
    unpowered = unpowered_mps2(vehicle, cells, train.mass_kg, train.front_m, train.speed_mps)
    effort, response = train.effort_mps2, 1.0 + train.response_error
    acceleration = effort * response + unpowered
    surprise = train.measured_mps - (train.speed_mps + acceleration * TICK_S)
    train.speed_mps += acceleration * TICK_S + SPEED_GAIN * surprise
    learnt = train.response_error + RESPONSE_GAIN * surprise * effort / (effort**2 + FAINT_MPS2**2)
    train.response_error = min(max(learnt, -RESPONSE_RANGE), RESPONSE_RANGE)

    front_m = train.front_m + vehicle.lag_s * train.speed_mps
    speed_mps = train.speed_mps + vehicle.lag_s * acceleration
    for ago in range(vehicle.delay_ticks, 0, -1):
        change = (train.demands[(tick - ago) % PIPELINE] * response + unpowered) * TICK_S
        front_m += (speed_mps + change / 2) * TICK_S
        speed_mps += change
    return front_m, max(speed_mps, 0.0)


@compiled
def _wanted(
    train: Record,
    vehicle: Record,
    cells: Records,
    front_m: float,
    speed_mps: float,
    disabled: int,
    tick: int,
) -> float:
    target_m, least_m, near_m = train.stop_m + AIM_M + train.aim_m, RESTART_M, HALT_M
    bounded = train.danger_m - front_m < FAR_M and not disabled & Protection.END_OF_AUTHORITY.value
    limit_m = furthest_m(train, vehicle, cells) if bounded else target_m
    if train.reach == Reach.RELATIVE.value:
        limit_m = min(limit_m, behind_leader_m(train, cells, disabled, tick))
    if train.aim_m > DOOR_WINDOW_M:  # a faulty stop still keeps to the authority
        target_m = min(target_m, max(limit_m, train.stop_m + AIM_M))
    mark_m, firmness = target_m, 1.0
    if limit_m < target_m:
        # Stop well short of the mark or on it, unless only a balise on the way is lacking.
        blocked = limit_m + train.uncertainty_m < target_m
        target_m = min(limit_m, train.stop_m - WORTH_STARTING_M - 1.0) if blocked else limit_m
        if blocked:
            least_m = near_m = WORTH_STARTING_M
            firmness = firmness_before(cells, front_m, target_m)
    left_m = target_m - front_m
    if train.halted:
        train.halted = left_m < least_m
    else:
        train.halted = speed_mps < HALT_MPS and left_m < near_m
    if train.halted:
        return HOLDING_MPS2 if train.measured_mps == 0.0 else HALTING_MPS2

    if tick >= train.review_tick:
        pace(train, vehicle, cells, front_m, speed_mps, tick)
    train.coasting = train.coasting or starts_coasting(train, speed_mps)
    prefetch(cells[cell_index(cells, front_m + speed_mps * 1.5 * PREVIEW_S)])
    planned = to_run(train, vehicle, cells, front_m, speed_mps, train.coasting)
    wanted = min(planned, to_stop(cells, front_m, speed_mps, train.wanted_mps2, target_m, firmness))
    if firmness > 1.0:
        wanted = min(wanted, to_stop(cells, front_m, speed_mps, train.wanted_mps2, mark_m, 1.0))
    if bounded:
        clear = to_keep_clear(train, vehicle, cells, front_m, speed_mps, target_m, firmness)
        wanted = min(wanted, clear)
    if train.reach == Reach.RELATIVE.value:
        wanted = min(wanted, to_follow(train, vehicle, cells, front_m, speed_mps, disabled, tick))
    elif train.reach == Reach.COUPLER.value:
        wanted = min(wanted, to_meet(train, front_m, speed_mps))
    if wanted < planned:
        train.review_tick = min(train.review_tick, tick + REVIEW_TICKS)
    # Whatever happens, the brake can still be eased off before the standstill.
    return max(wanted, -sqrt(HALTING_MPS2**2 + 2 * EASING_MPS3 * max(speed_mps - HALT_MPS, 0.0)))


@compiled
def _by_hand(train: Record, vehicle: Record, unpowered_mps2: float) -> float:
    """What the user's handle asks for. Out of traction, a standing train is held."""
    train.halted = train.handle <= 0.0 and train.measured_mps == 0.0
    if train.halted:
        return HOLDING_MPS2
    most = vehicle.service_mps2
    if train.handle > 0.0:
        most = traction_mps2(vehicle, train.mass_kg, train.measured_mps)
    wanted: float = train.handle * most + unpowered_mps2
    return wanted


@compiled
def drive(train: Record, vehicle: Record, cells: Records, disabled: int, tick: int) -> int:
    """Sets the demand for the next tick. Returns what Python must hear of."""
    front_m, speed_mps = _estimate(train, vehicle, cells, tick)
    unpowered = unpowered_mps2(vehicle, cells, train.mass_kg, front_m, speed_mps)
    response = 1.0 + train.response_error
    wake = 0
    if train.brake != Brake.OFF.value:
        train.halted = True
        train.wanted_mps2 = min(train.wanted_mps2, HOLDING_MPS2)
        if not train.stood and at_standstill(train):
            train.stood, wake = True, Wake.STOOD.value
    else:
        wanted = HOLDING_MPS2
        if train.driving and train.by_hand:
            wanted = _by_hand(train, vehicle, unpowered)
        elif train.driving:
            wanted = _wanted(train, vehicle, cells, front_m, speed_mps, disabled, tick)
        change = JERK_MPS3 * TICK_S
        wanted = min(max(wanted, train.wanted_mps2 - change), train.wanted_mps2 + change)
        train.wanted_mps2 = max(wanted, unpowered - vehicle.service_mps2 * response)
    train.demand_mps2 = (train.wanted_mps2 - unpowered) / response
    train.demands[tick % PIPELINE] = train.demand_mps2

    braked = max(train.wanted_mps2, train.effort_mps2 * response + unpowered) < HALTING_MPS2
    if not train.halted:
        train.holding = False
    elif not train.holding and braked and at_standstill(train):
        train.holding, train.crept_m, train.strict = True, 0.0, train.by_hand

    if not train.driving:
        return wake
    if train.due_m < train.stop_m and train.front_m >= train.due_m:
        return wake | Wake.TIMING_POINT.value
    reached_m = train.stop_m - DOOR_WINDOW_M + min(train.aim_m, 0.0)
    if train.halted and at_standstill(train) and train.front_m >= reached_m:
        train.driving = False
        return wake | Wake.ARRIVED.value
    return wake
