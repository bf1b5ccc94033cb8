"""ATO for a follower: it keeps just clear of its ATP curve, or closes up to a coupler."""

from math import sqrt

from twin.kernel.cells import cell_index, emergency_rate_at, emergency_work_at, service_rate_at
from twin.kernel.driving_law import FIRMNESS, to_stop
from twin.kernel.following import REST_GAP_M, leader_danger_m, least_stopping_m
from twin.kernel.jit import compiled
from twin.kernel.odometry import ODOMETRY_BOUND
from twin.kernel.protection import worst_case
from twin.kernel.state import TICK_S, Pairing, Protection, Record, Records
from twin.line.formations import LEAST_GAP_M
from twin.line.vehicle import REACTION_S

OLDEST_S = 1.0  # a message is this old when the one after a lost one arrives
SPARE_M, SPARE_S = 2.0, 0.25  # below the ATP curve
CLOSING_PER_S = 0.35  # the share of any more room that is given up each second
LOOKS, LOOK_S = 3, 2.5  # for gradients that will lengthen the gap
STAND_M = LEAST_GAP_M - 1.0
OPENING_MPS2, OPEN_M = 0.4, 50.0  # it drops back until it can stop so far behind the leader
MEETING_MPS, APPROACH_MPS = 4 / 3.6, 21 / 3.6
APPROACH_MPS2, STEADY_M, SETTLING_S = 0.3, 7.0, 2.0


@compiled
def _fresh_s(train: Record, disabled: int, tick: int) -> float:
    """How much older the last message may grow before the follower reacts to that."""
    age_s = 0.0 if disabled & Protection.MESSAGE_AGE.value else (tick - train.leader_tick) * TICK_S
    return max(OLDEST_S - age_s, 0.0)


@compiled
def behind_leader_m(train: Record, cells: Records, disabled: int, tick: int) -> float:
    """Where the follower would stand if the leader made an ordinary stop now."""
    rear_m = train.leader_rear_m
    rest_m = rear_m + train.peer_mps**2 / (2 * FIRMNESS * service_rate_at(cells, rear_m))
    if _fresh_s(train, disabled, tick) == 0.0 or disabled & Protection.MESSAGE_AGE.value:
        rest_m = leader_danger_m(train, disabled, tick) + REST_GAP_M
    limit_m: float = rest_m - STAND_M - train.uncertainty_m
    return limit_m


@compiled
def to_follow(
    train: Record,
    vehicle: Record,
    cells: Records,
    front_m: float,
    speed_mps: float,
    disabled: int,
    tick: int,
) -> float:
    """The acceleration at which the room below the ATP curve shrinks no faster than it may."""
    danger_m, fresh_s = leader_danger_m(train, disabled, tick), _fresh_s(train, disabled, tick)
    leader_mps = train.peer_mps * (fresh_s > 0.0)
    braking_mps2 = max(train.leader_braking_mps2, vehicle.emergency_mps2)
    receding_mps = leader_mps * max(1.0 + train.leader_mps2 / braking_mps2, 0.0)
    danger_m += receding_mps * (vehicle.delay_ticks * TICK_S + vehicle.lag_s - fresh_s)
    danger_m -= SPARE_M + SPARE_S * speed_mps
    unbraked_s = REACTION_S + vehicle.cut_off_s + vehicle.build_up_s
    now_m = least_stopping_m(cells, train.leader_rear_m, leader_mps, braking_mps2)
    wanted: float = vehicle.acceleration_mps2
    for look in range(LOOKS):
        shift_m = look * LOOK_S * min(speed_mps, leader_mps)
        foremost_m = front_m + train.uncertainty_m + shift_m
        then_m = least_stopping_m(cells, train.leader_rear_m + shift_m, leader_mps, braking_mps2)
        end_m = danger_m + shift_m + then_m - now_m
        downhill = cells[cell_index(cells, foremost_m)].downhill_mps2
        run_m, braking_mps = worst_case(vehicle, speed_mps, downhill)
        work = emergency_work_at(cells, end_m) - emergency_work_at(cells, foremost_m + run_m)
        rate = emergency_rate_at(cells, end_m)
        room_m = (work - braking_mps**2) / (2 * rate)
        growth_s = (1.0 + ODOMETRY_BOUND) * (unbraked_s + braking_mps / rate)  # per m/s
        wanted = min(wanted, (receding_mps - speed_mps + CLOSING_PER_S * room_m) / growth_s)
    if train.pairing >= Pairing.PARTING.value:  # SMTC 10.8.2
        apart = to_stop(cells, front_m, speed_mps, 0.0, train.reported_rear_m - OPEN_M, 1.0)
        wanted = min(wanted, max(apart, -OPENING_MPS2))
    return wanted


@compiled
def to_meet(train: Record, front_m: float, speed_mps: float) -> float:
    """Slows to the coupling speed a little before the coupler, and holds that (WP 5.9.2)."""
    left_m = train.coupler_m - (front_m - train.front_m) - STEADY_M - SETTLING_S * speed_mps
    curve_mps = min(sqrt(MEETING_MPS**2 + 2 * APPROACH_MPS2 * max(left_m, 0.0)), APPROACH_MPS)
    return min((curve_mps - speed_mps) / SETTLING_S, APPROACH_MPS2)
