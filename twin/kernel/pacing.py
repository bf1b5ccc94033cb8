"""Running to time: the cruising speed that meets the next timing point (WP 5.5.3)."""

from twin.kernel.cells import cell_index
from twin.kernel.driving_law import COAST_FLOOR, JERK_MPS3, to_run, to_stop
from twin.kernel.jit import compiled, entry
from twin.kernel.prefetch import prefetch
from twin.kernel.state import CELL_M, TICK_S, TICKS_PER_S, Record, Records

SLOWEST_CRUISE_MPS = 8.0  # a train with still more time arrives early
FLAT_OUT_MPS = 100.0
REVIEW_TICKS = 4 * TICKS_PER_S  # after a new plan, near the timing point, and when held back
RAREST_REVIEW_TICKS = 20 * TICKS_PER_S  # otherwise it waits a quarter of the time left, up to this
LATE_S, EARLY_S = 0.4, 0.7  # a forecast within these needs no new plan
_STEP_S, _FETCHED_S = 1.0, 8.0
_LAST_M = 1.5  # of a stop, which the forecast does not step through
_LAST_S = 3.3
_LONGEST_S = 7200.0
_TRIES, _FINEST_MPS = 12, 0.1
_SPARE_S = 0.4  # a cruise that is no earlier than this will do


@compiled
def starts_coasting(train: Record, speed_mps: float) -> bool:
    return speed_mps >= min(train.cruise_mps, train.peak_mps - 0.5)


@compiled
def forecast_s(
    train: Record, vehicle: Record, cells: Records, front_m: float, speed_mps: float
) -> float:
    """The time to the timing point, with a clear track."""
    acceleration, coasting = train.wanted_mps2, train.coasting
    elapsed_s = vehicle.delay_ticks * TICK_S + vehicle.lag_s
    goal_m = train.due_m
    if goal_m >= train.stop_m:
        goal_m -= _LAST_M
        elapsed_s += _LAST_S
    while front_m < goal_m and elapsed_s < _LONGEST_S:
        coasting = coasting or starts_coasting(train, speed_mps)
        # The rules are read half a step ahead, which makes up for the long step.
        ahead_m = front_m + 0.4 * _STEP_S * speed_mps
        soon_mps = max(speed_mps + 0.4 * _STEP_S * acceleration, 0.0)
        prefetch(cells[int((front_m + _FETCHED_S * speed_mps) * (1 / CELL_M))])
        wanted = min(
            to_run(train, vehicle, cells, ahead_m, soon_mps, coasting),
            to_stop(cells, ahead_m, soon_mps, acceleration, train.stop_m, 1.0),
        )
        change = JERK_MPS3 * _STEP_S
        acceleration = min(max(wanted, acceleration - change), acceleration + change)
        faster_mps = max(speed_mps + acceleration * _STEP_S, 0.0)
        moved_m = 0.5 * (speed_mps + faster_mps) * _STEP_S
        if front_m + moved_m >= goal_m:
            return elapsed_s + _STEP_S * (goal_m - front_m) / moved_m
        front_m, speed_mps, elapsed_s = front_m + moved_m, faster_mps, elapsed_s + _STEP_S
    return elapsed_s


@compiled
def _choose_speed(
    train: Record, vehicle: Record, cells: Records, front_m: float, speed_mps: float, left_s: float
) -> None:
    """Closes in on the slowest cruise that is not late. Time is nearly linear in 1 / speed."""
    train.cruise_mps = FLAT_OUT_MPS
    spare_s = left_s - forecast_s(train, vehicle, cells, front_m, speed_mps)
    if spare_s <= 0.0:
        return
    low, high = SLOWEST_CRUISE_MPS, max(train.peak_mps / COAST_FLOOR, SLOWEST_CRUISE_MPS)
    train.cruise_mps = low
    late_s = (train.due_m - front_m) / low - left_s
    if late_s < left_s / 2:  # or it is so late that a guess will do
        late_s = forecast_s(train, vehicle, cells, front_m, speed_mps) - left_s
    if late_s <= 0.0:
        return
    for _ in range(_TRIES):
        share = min(max((spare_s - _SPARE_S / 2) / (spare_s + late_s), 0.15), 0.85)
        train.cruise_mps = 1.0 / (share / low + (1.0 - share) / high)
        error_s = forecast_s(train, vehicle, cells, front_m, speed_mps) - left_s
        if error_s > 0.0:
            low, late_s = train.cruise_mps, error_s
        elif error_s > -_SPARE_S:
            return
        else:
            high, spare_s = train.cruise_mps, -error_s
        if high - low < _FINEST_MPS:
            break
    train.cruise_mps = high


@compiled
def pace(
    train: Record, vehicle: Record, cells: Records, front_m: float, speed_mps: float, tick: int
) -> None:
    """Keeps the plan while it holds; otherwise finds the cruising speed that arrives on time."""
    left = train.due_tick - tick
    train.review_tick = tick + min(max(left // 4, REVIEW_TICKS), RAREST_REVIEW_TICKS)
    left_s = left * TICK_S
    if train.peak_mps == 0.0:  # a new timing point
        for i in range(cell_index(cells, front_m), cell_index(cells, train.due_m) + 1):
            train.peak_mps = max(train.peak_mps, min(cells[i].driven_mps, train.level_mps))
    elif train.due_m - front_m < 3 * REVIEW_TICKS * TICK_S * speed_mps:
        return  # too near to make a difference
    else:
        late_s = forecast_s(train, vehicle, cells, front_m, speed_mps) - left_s
        if (late_s <= LATE_S or train.cruise_mps == FLAT_OUT_MPS) and (
            late_s >= -EARLY_S or train.cruise_mps == SLOWEST_CRUISE_MPS
        ):
            return
    train.coasting, train.review_tick = False, tick + REVIEW_TICKS
    _choose_speed(train, vehicle, cells, front_m, speed_mps, left_s)


@entry
def flat_out_s(onboard: Records, vehicles: Records, cells: Records) -> float:
    """The least time from rest to the timing point of `onboard[0]`, for planning."""
    train = onboard[0]
    train.cruise_mps = train.peak_mps = train.level_mps = FLAT_OUT_MPS
    return forecast_s(train, vehicles[0], cells, train.front_m, 0.0)
