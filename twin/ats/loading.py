"""How full a train is where no demand is given: an assumed daily pattern with seeded scatter."""

import zlib
from math import exp

PEAKS_H = 8.0, 18.0
PEAK_WIDTH_H = 1.2
BASE_LOAD, PEAK_LOAD, SCATTER = 0.25, 0.85, 0.3
WEIGHING_ERROR = 0.02  # at most, as a share of the mass


def load_after_call(
    seed: int, day: int, trip: str, call: int, time_s: float
) -> tuple[float, float]:
    """The share of a full load, and the error with which the train will weigh itself."""
    bits = zlib.crc32(f"{seed}/{day}/{call}/{trip}".encode()) * 0x9E3779B1 & 0xFFFFFFFF
    scatter, error = (bits >> 16) / 0x7FFF - 1, (bits & 0xFFFF) / 0x7FFF - 1
    (morning_h, evening_h), hour = PEAKS_H, time_s / 3600
    peak = exp(-((min(abs(hour - morning_h), abs(hour - evening_h)) / PEAK_WIDTH_H) ** 2))
    load = (BASE_LOAD + (PEAK_LOAD - BASE_LOAD) * peak) * (1 + SCATTER * scatter)
    return min(load, 1.0), WEIGHING_ERROR * error
