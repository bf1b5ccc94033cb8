"""The train's sensors: the only place where its belief meets the truth (SMTC 6.2.5, CJJ 5.4.5)."""

from twin.kernel.jit import compiled
from twin.kernel.noise import bell, drift
from twin.kernel.state import NONE, TICKS_PER_S, Record, Records

ODOMETRY_BOUND = 0.02  # CJJ 5.4.6
ODOMETER_MEMORY_M = 2000.0  # how far an error in the odometer's scale lasts
SPEED_NOISE_MPS = 0.015
SPEED_BOUND_MPS = 0.1  # covers that noise
BALISE_NOISE_M = 0.02
BALISE_BOUND_M = 0.1
CALIBRATION_M = 30.0  # over a shorter run, the balises' own errors outweigh the odometer's
STANDSTILL_MPS = 1 / 3.6  # GBT 13.1.3.9
STANDSTILL_TICKS = 2 * TICKS_PER_S


@compiled
def measure(body: Record, vehicle: Record, train: Record, steps: Records) -> None:
    """Advances the train's own position. Its error grows until a balise corrects it."""
    if body.moved_m == 0.0:
        train.measured_mps = 0.0
        train.slow_ticks += 1
        return
    share = body.moved_m / ODOMETER_MEMORY_M
    body.odometer_error = drift(body, body.odometer_error, vehicle.odometry_noise, share)
    scale = (1.0 + body.odometer_error) * (1.0 + train.scale_correction)
    train.measured_mps = max(body.speed_mps * scale + SPEED_NOISE_MPS * bell(body), 1e-3)
    train.slow_ticks = train.slow_ticks + 1 if train.measured_mps <= STANDSTILL_MPS else 0
    train.front_m += body.moved_m * scale
    train.since_balise_m += body.moved_m * scale
    train.uncertainty_m += body.moved_m * scale * ODOMETRY_BOUND
    if body.balise_edge == NONE:
        return
    # The telegram names the balise's place, which the train looks up on its own path.
    for step in range(train.step, len(steps)):
        if steps[step].edge == body.balise_edge:
            since_m = body.past_balise_m * scale + BALISE_NOISE_M * bell(body)
            front_m = steps[step].start_m + body.balise_m + since_m
            missed_m = front_m - train.front_m
            train.scale_correction += missed_m / (train.since_balise_m + CALIBRATION_M)
            train.step, train.front_m, train.since_balise_m = step, front_m, since_m
            train.uncertainty_m = BALISE_BOUND_M + abs(since_m) * ODOMETRY_BOUND
            break
    body.balise_edge = NONE


@compiled
def at_standstill(train: Record) -> bool:
    return train.measured_mps == 0.0 and train.slow_ticks >= STANDSTILL_TICKS
