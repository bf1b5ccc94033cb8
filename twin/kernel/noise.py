"""Seeded noise. Each record with a `seed` is a stream of its own, so a checkpoint holds it."""

from math import log

import numpy as np

from twin.kernel.jit import compiled
from twin.kernel.state import Record

DRIFT_SIGMAS = 3.0
_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_MIX = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_SHIFT = np.uint64(30), np.uint64(27), np.uint64(31)
_QUANTILES, _TAIL = 1024, 0.98
_WAITS = -np.log1p(-np.arange(_QUANTILES) / _QUANTILES)


@compiled
def bits_of(stream: Record) -> int:
    """SplitMix64."""
    stream.seed += _GAMMA
    bits = stream.seed
    bits = (bits ^ (bits >> _SHIFT[0])) * _MIX[0]
    bits = (bits ^ (bits >> _SHIFT[1])) * _MIX[1]
    return np.int64(bits ^ (bits >> _SHIFT[2]))  # type: ignore[return-value]


@compiled
def uniform(stream: Record) -> float:
    """In [0, 1)."""
    return (bits_of(stream) & (2**53 - 1)) / 2.0**53


@compiled
def exponential(chance: float) -> float:
    """The wait, in means, that this share of all waits stays below. It is right to 0.0003."""
    if chance > _TAIL:
        return -log(1.0 - chance)
    step = int(chance * _QUANTILES)
    wait: float = _WAITS[step] + (_WAITS[step + 1] - _WAITS[step]) * (chance * _QUANTILES - step)
    return wait


@compiled
def bell(stream: Record) -> float:
    """Nearly normal, with unit variance and within ±3.47: the sum of four uniform draws."""
    bits = bits_of(stream)
    total = (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48 & 0xFFFF)
    return (total / 0xFFFF - 2.0) * 3.0**0.5


@compiled
def drift(stream: Record, value: float, deviation: float, share: float) -> float:
    """One step of a wandering error, which forgets `share` of itself and stays within 3 sigma."""
    value += deviation * np.sqrt(2.0 * share) * bell(stream) - share * value
    return min(max(value, -DRIFT_SIGMAS * deviation), DRIFT_SIGMAS * deviation)
