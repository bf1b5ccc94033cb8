"""The acceleration that ATO wants, for a train that obeys at once (CJJ 5.5.3, 5.5.8).

Each rule gives an acceleration, and the lowest wins. The driver and the running-time forecast share
these rules, so that a forecast is what the train will do.
"""

from math import inf, sqrt

from twin.kernel.cells import (
    cell_index,
    driven_at,
    gravity_at,
    service_rate_at,
    service_rate_in,
    service_work_at,
)
from twin.kernel.forces import resistance_mps2, traction_mps2
from twin.kernel.jit import compiled
from twin.kernel.odometry import ODOMETRY_BOUND
from twin.kernel.protection import worst_case
from twin.kernel.state import CELL_M, Record, Records
from twin.line.vehicle import REACTION_S

JERK_MPS3 = 0.55  # leaves room for noise and gradients below the 0.75 of CJJ 5.5.8
FADE_MPS3 = 0.2  # the brake eases off at this rate before the standstill
PREVIEW_S = 2.5  # a difference in speed is closed over this time
AMPLE_MPS = 10.0  # this far below a braking curve, no train could accelerate too fast for it
SPEED_MARGIN_MPS = 0.45  # below the ATP curve
SERVICE_SHARE = 0.8  # of the service brake that ATO plans with; the rest corrects errors
EMERGENCY_SHARE = 2 / 3  # and no more than this of the emergency brake
DOWNHILL_STRIDE = 8  # cells; each cell's `downhill_mps2` covers more than this
FAR_CELLS = 48
TRACTION_SHARE = 0.97  # the rest is left to correct errors
COAST_FLOOR, COAST_CEILING = 0.85, 1.15  # of the cruising speed
SIGNAL_STAND_OFF_M = 3.0
FIRMNESS = 1.125  # on the planned rate, for a stop short of the mark, which need not be exact
STEEP_MPS2 = 0.4  # of gravity; on such a fall a firmer rate would need more room, not less
GENTLEST_MPS2 = 0.3  # it goes no nearer to a danger point than it can by braking at this rate


@compiled
def unpowered_mps2(
    vehicle: Record, cells: Records, mass_kg: float, front_m: float, speed_mps: float
) -> float:
    return gravity_at(cells, front_m) - resistance_mps2(vehicle, mass_kg, speed_mps)


@compiled
def to_run(
    train: Record, vehicle: Record, cells: Records, front_m: float, speed_mps: float, coasting: bool
) -> float:
    """Powers up to the cruising speed, then coasts, always below the limits ahead and behind."""
    unpowered = unpowered_mps2(vehicle, cells, train.mass_kg, front_m, speed_mps)
    if coasting:
        wanted = max(unpowered, (COAST_FLOOR * train.cruise_mps - speed_mps) / PREVIEW_S)
    else:
        wanted = (train.cruise_mps + 1.0 - speed_mps) / PREVIEW_S
    foremost_m = front_m + train.uncertainty_m
    ceiling = min(
        min(train.level_mps, COAST_CEILING * train.cruise_mps),
        driven_at(cells, front_m - train.uncertainty_m),
        driven_at(cells, foremost_m),
        driven_at(cells, foremost_m + speed_mps * PREVIEW_S),
    )
    share = TRACTION_SHARE * (1.0 - train.power_lost)
    most = unpowered + share * traction_mps2(vehicle, train.mass_kg, speed_mps)
    slowing = max((ceiling - speed_mps) / PREVIEW_S, -1.15 * service_rate_at(cells, front_m))
    return min(wanted, slowing, most, cells[cell_index(cells, front_m)].acceleration_mps2)


@compiled
def curve_mps(cells: Records, front_m: float, target_m: float, gentleness: float) -> float:
    """The speed on the braking curve to a stop, at a share of the planned rate."""
    work = service_work_at(cells, target_m) - service_work_at(cells, front_m)
    return sqrt(max(work * gentleness, 0.0))


@compiled
def to_stop(
    cells: Records,
    front_m: float,
    speed_mps: float,
    acceleration_mps2: float,
    target_m: float,
    gentleness: float,
) -> float:
    """Brakes just hard enough to stop at the target, less while still below the braking curve."""
    left_m = target_m - front_m
    if left_m <= 1e-3:
        return -10.0 * speed_mps
    work = service_work_at(cells, target_m) - service_work_at(cells, front_m)
    if work * gentleness > (speed_mps + AMPLE_MPS) ** 2:
        return inf
    # Easing off from a rate b lengthens a stop by b³ / 24 j², and at most by a quarter.
    fade_m = min(max(-acceleration_mps2, 0.0) ** 3 / (24 * FADE_MPS3**2), left_m / 4)
    curve = curve_mps(cells, front_m, target_m - fade_m, gentleness)
    needed = gentleness * service_rate_at(cells, front_m) * (speed_mps / curve) ** 2
    return max(curve - speed_mps, 0.0) / PREVIEW_S - needed


@compiled
def firmness_before(cells: Records, front_m: float, target_m: float) -> float:
    """How hard to brake for a stop short of the mark, against the planned rate."""
    last = cell_index(cells, target_m)
    for i in range(last, cell_index(cells, front_m) - 1, -DOWNHILL_STRIDE):
        if cells[i].downhill_mps2 > STEEP_MPS2:
            return 1.0
    return FIRMNESS


@compiled
def _atp_distance(vehicle: Record, downhill_mps2: float) -> tuple[float, float, float]:
    """A, B and C of A v² + B v + C, a bound on the distance that ATP keeps to a danger point."""
    run_m, speed = worst_case(vehicle, SPEED_MARGIN_MPS, downhill_mps2)
    half_inverse = 0.5 / max(vehicle.emergency_mps2 - downhill_mps2, 0.05)
    scale = 1.0 + ODOMETRY_BOUND
    delay_s = REACTION_S + vehicle.cut_off_s + vehicle.build_up_s
    return (
        half_inverse * scale**2,
        scale * (delay_s + 2 * half_inverse * speed),
        run_m + half_inverse * speed**2,
    )


@compiled
def furthest_m(train: Record, vehicle: Record, cells: Records) -> float:
    """The furthest point that the authority lets the train drive to."""
    downhill = cells[cell_index(cells, train.danger_m - CELL_M)].downhill_mps2
    a, b, c = _atp_distance(vehicle, downhill)
    standing_m = c + b * b / (4 * max(0.5 / GENTLEST_MPS2 - a, 0.5))
    return min(train.end_m - SIGNAL_STAND_OFF_M, train.danger_m - standing_m) - train.uncertainty_m


@compiled
def _extremes(cells: Records, first: int, last: int) -> tuple[float, float]:
    """The worst downhill and the highest planned rate from one cell to another."""
    downhill, rate = cells[last].downhill_mps2, service_rate_in(cells, last)
    if last - first < FAR_CELLS:
        for i in range(first, last, DOWNHILL_STRIDE):
            downhill = max(downhill, cells[i].downhill_mps2)
            rate = max(rate, service_rate_in(cells, i))
        return downhill, rate
    while last > first:
        last = max(last - FAR_CELLS, first)
        downhill = max(downhill, cells[last].far_downhill_mps2)
        rate = max(rate, cells[last].far_rate_mps2)
    return downhill, rate


@compiled
def to_keep_clear(
    train: Record,
    vehicle: Record,
    cells: Records,
    front_m: float,
    speed_mps: float,
    target_m: float,
    firmness: float,
) -> float:
    """Stays below the ATP curve of the danger point on the way to a stop at the target.

    Braking at a rate b to a point M before the danger point stays below A v² + B v + C at every
    speed if M >= C + B² / 4 (1 / 2b - A). So the train either brakes at its usual rate towards a
    point that far back, or brakes more gently all the way to the target.
    """
    downhill, rate = _extremes(cells, cell_index(cells, front_m), cell_index(cells, target_m))
    _, b, c = _atp_distance(vehicle, downhill)
    # The two braking curves lie closest together where the track falls least.
    least_fall = min(
        vehicle.service_mps2 - rate / SERVICE_SHARE, vehicle.emergency_mps2 - rate / EMERGENCY_SHARE
    )
    a = _atp_distance(vehicle, max(least_fall, 0.0))[0]
    danger_m = train.danger_m - train.uncertainty_m
    early_m = danger_m - c - b * b / (4 * (0.5 / (rate * firmness) - a))
    if target_m <= early_m:
        return vehicle.acceleration_mps2
    wanted = to_stop(cells, front_m, speed_mps, 0.0, early_m, firmness)
    spare_m = max(danger_m - target_m - c, 1.0)
    gentleness = min(0.5 / (a + b * b / (4 * spare_m)) / rate, firmness)
    if speed_mps <= curve_mps(cells, front_m, target_m, gentleness) + SPEED_MARGIN_MPS / 2:
        gently = to_stop(cells, front_m, speed_mps, train.wanted_mps2, target_m, gentleness)
        return max(wanted, gently)
    return wanted
