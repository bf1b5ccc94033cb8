"""Turns the kernel's counts of simulated packets into figures, and gives their limits."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate, takewhile
from operator import sub
from types import SimpleNamespace

from msgspec import Struct

from twin.kernel.radio_state import METER
from twin.kernel.state import Record, Records

# The upper ends of the kernel's bins. The last has none, and is given the one before it.
_DELAYS_MS = *range(2, 101, 2), *range(120, 1101, 20), 1100
_INTERRUPTIONS_MS = *range(5, 201, 5), 200
_HISTOGRAMS = "delays", "interruptions"
_SUMS = [name for name in METER.names or () if name not in _HISTOGRAMS]


class Limits(Struct, frozen=True):
    """What a figure is judged against. None where no source gives a limit."""

    delay_mean_ms: float | None = None
    delay_p95_ms: float | None = None
    loss: float | None = None
    throughput_mbps: float | None = None  # at least
    availability: float | None = None  # at least
    handovers_in_time: float | None = None  # at least
    rsrp_dbm: float | None = None  # at least
    sinr_db: float | None = None  # at least


HANDOVER_LIMIT_MS = 100  # WP 3.4.4


class Quality(Struct, kw_only=True):
    """Of the simulated packets over some time. A figure with nothing behind it is None.

    Percentiles are the upper ends of bins: 2 ms wide up to 100 ms, then 20 ms.
    """

    packets: int
    loss: float | None
    delay_mean_ms: float | None
    delay_p50_ms: float | None
    delay_p95_ms: float | None
    delay_p99_ms: float | None
    availability: float | None  # the share of samples with a working link
    rsrp_dbm: float | None  # means over those samples
    sinr_db: float | None
    throughput_mbps: float | None
    handovers: int
    handovers_in_time: float | None  # the share within 100 ms
    handover_p95_ms: float | None
    link_failures: int


def total(meters: Records) -> Record:
    names = *_SUMS, *_HISTOGRAMS
    return SimpleNamespace(**{name: meters[name].sum(axis=0).tolist() for name in names})


def gain(meter: Record, earlier: Record) -> Record:
    """Its histograms can be read once, and are worked out only as far as they are read."""
    return SimpleNamespace(
        **{name: getattr(meter, name) - getattr(earlier, name) for name in _SUMS},
        delays=map(sub, meter.delays, earlier.delays),
        interruptions=map(sub, meter.interruptions, earlier.interruptions),
    )


def _share(part: float, whole: float, digits: int) -> float | None:
    return round(part / whole, digits) if whole else None


def _percentiles(
    counts: Iterable[int], count: int, ends: Sequence[int], *shares: float
) -> list[float | None]:
    """Of `count` values, for rising shares."""
    if not count:
        return [None] * len(shares)
    last = shares[-1] * count
    running = list(takewhile(lambda so_far: so_far < last, accumulate(counts)))
    return [float(ends[bisect_left(running, share * count)]) for share in shares]


def quality_of(meter: Record) -> Quality:
    served, handovers, arrived = meter.served, meter.handovers, meter.sent - meter.lost
    p50, p95, p99 = _percentiles(meter.delays, arrived, _DELAYS_MS, 0.5, 0.95, 0.99)
    interruptions = list(meter.interruptions) if handovers else []
    in_time = sum(interruptions[: HANDOVER_LIMIT_MS // 5])
    (slowest,) = _percentiles(interruptions, handovers, _INTERRUPTIONS_MS, 0.95)
    return Quality(
        packets=meter.sent,
        loss=_share(meter.lost, meter.sent, 6),
        delay_mean_ms=_share(1000 * meter.delay_s, arrived, 1),
        delay_p50_ms=p50,
        delay_p95_ms=p95,
        delay_p99_ms=p99,
        availability=_share(served, meter.samples, 6),
        rsrp_dbm=_share(meter.rsrp_dbm, served, 1),
        sinr_db=_share(meter.sinr_db, served, 1),
        throughput_mbps=_share(meter.throughput_mbps, served, 2),
        handovers=handovers,
        handovers_in_time=_share(in_time, handovers, 4),
        handover_p95_ms=slowest,
        link_failures=meter.failures,
    )
