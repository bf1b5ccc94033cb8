"""The train's sensors: the only place where its belief meets the truth (SMTC 6.2.5, CJJ 5.4.5)."""

from twin.kernel.jit import compiled
from twin.kernel.noise import bell, bits_of, drift
from twin.kernel.state import NONE, SENSORS, TICKS_PER_S, Record, Records, Wake

ODOMETRY_BOUND = 0.02  # CJJ 5.4.6
ODOMETER_MEMORY_M = 2000.0  # how far an error in the odometer's scale lasts
SPEED_NOISE_MPS = 0.052  # the most, of one sensor
AGREEMENT_MPS = 2.1 * SPEED_NOISE_MPS
ALL_SENSORS = 2**SENSORS - 1
BALISES_TO_LOCATE = 2  # one gives the place, and the next the direction
SPEED_BOUND_MPS = 0.1  # covers that noise
BALISE_NOISE_M = 0.02
BALISE_BOUND_M = 0.1
CALIBRATION_M = 30.0  # over a shorter run, the balises' own errors outweigh the odometer's
STANDSTILL_MPS = 1 / 3.6  # GBT 13.1.3.9
STANDSTILL_TICKS = 2 * TICKS_PER_S


@compiled
def _reading_mps(body: Record, noise: int, sensor: int) -> float:
    spread = (noise >> 16 * sensor & 0xFFFF) * (2 / 0xFFFF) - 1.0
    reading: float = abs(body.speed_mps) * (1.0 + body.sensor_errors[sensor])
    return reading + SPEED_NOISE_MPS * spread


@compiled
def _fuse(body: Record, train: Record) -> tuple[float, float]:
    """The mean speed and scale of the sensors that agree with another (SMTC 8.4.2).

    A sensor that agrees with none is outvoted. With none left, the train can only reckon.
    """
    noise = bits_of(body)
    total_mps, error, count = 0.0, 0.0, 0
    for one in range(SENSORS):
        if train.outvoted >> one & 1:
            continue
        reading, seconded = _reading_mps(body, noise, one), False
        for shift in range(1, SENSORS):
            other = (one + shift) % SENSORS
            near = abs(reading - _reading_mps(body, noise, other)) <= AGREEMENT_MPS
            if near and not train.outvoted >> other & 1:
                seconded = True
                break
        if seconded:
            total_mps, error, count = (
                total_mps + reading,
                error + body.sensor_errors[one],
                count + 1,
            )
        else:
            train.outvoted |= 1 << one
    return (total_mps / count, 1.0 + error / count) if count else (abs(body.speed_mps), 1.0)


@compiled
def measure(body: Record, vehicle: Record, train: Record, steps: Records) -> int:
    """Advances the train's own position. Its error grows until a balise corrects it."""
    if body.moved_m == 0.0:
        train.measured_mps = 0.0
        train.slow_ticks += 1
        return 0
    share = abs(body.moved_m) / ODOMETER_MEMORY_M
    body.odometer_error = drift(body, body.odometer_error, vehicle.odometry_noise, share)
    scale = (1.0 + body.odometer_error) * (1.0 + train.scale_correction)
    outvoted = train.outvoted
    speed_mps, fused = _fuse(body, train)
    wake = Wake.SENSORS.value if train.outvoted != outvoted else 0
    train.measured_mps = max(speed_mps * scale, 1e-3)
    train.slow_ticks = train.slow_ticks + 1 if train.measured_mps <= STANDSTILL_MPS else 0
    moved_m = body.moved_m * scale * fused
    train.front_m += moved_m
    train.since_balise_m += moved_m
    train.uncertainty_m += abs(moved_m) * ODOMETRY_BOUND
    if train.holding:
        train.crept_m += moved_m
    if body.balise_edge == NONE or body.unread:
        body.balise_edge = NONE
        return wake
    if train.lost and train.outvoted != ALL_SENSORS:
        train.balises_read += 1
        train.lost = train.balises_read < BALISES_TO_LOCATE
        wake |= Wake.SENSORS.value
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
    return wake


@compiled
def at_standstill(train: Record) -> bool:
    return train.measured_mps == 0.0 and train.slow_ticks >= STANDSTILL_TICKS
