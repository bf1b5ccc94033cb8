"""MTBF, MTTR and availability from the times of faults (WP 3.4.2 and 3.4.3).

Faults that overlap on one unit are one outage. An outage is a failure of the period in which it
began and a repair of the one in which it ended, and each period has its own part of the down time.
The bounds take the times between failures, and those of repairs, to be exponential.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import fsum, inf, prod
from typing import Literal, NamedTuple, Self

from msgspec import Struct
from msgspec.structs import astuple

from twin.confidence import fewest_expected, most_expected, ratio_spread

HOUR_S = 3600.0
FEWEST = 3  # failures or repairs; a mean of fewer is not given

Verdict = Literal["met", "missed", "undecided"]


class Span(NamedTuple):
    """It includes its start, and not its end."""

    start_s: float
    end_s: float = inf

    @property
    def hours(self) -> float:
        return max(self.end_s - self.start_s, 0.0) / HOUR_S

    def holds(self, time_s: float) -> bool:
        return self.start_s <= time_s < self.end_s

    def within(self, other: "Span") -> "Span":
        return Span(max(self.start_s, other.start_s), min(self.end_s, other.end_s))


class Limits(Struct, frozen=True):
    mtbf_h: float | None = None
    mttr_h: float | None = None
    availability: float | None = None


class Tally(Struct, frozen=True):
    """Hours are summed over the units.

    `repair_h` is the whole length of the outages that ended in the period. `unrepaired` counts
    those that outlasted it, and `unrepaired_h` is their age by then.
    """

    exposure_h: float = 0.0
    down_h: float = 0.0
    failures: int = 0
    repairs: int = 0
    repair_h: float = 0.0
    unrepaired: int = 0
    unrepaired_h: float = 0.0

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    @property
    def up_h(self) -> float:
        return max(self.exposure_h - self.down_h, 0.0)


class Estimate(Struct, frozen=True):
    """Each bound holds with 95% confidence. What too few failures cannot give is null.

    The verdict goes by the bounds, not by the value. It is null where there is no limit.
    """

    value: float | None
    low: float | None
    high: float | None
    limit: float | None
    verdict: Verdict | None


def outages(faults: Iterable[tuple[str, Span]]) -> Iterator[Span]:
    """From each fault's unit and time. A fault that lasts has no end."""
    by_unit = defaultdict(list)
    for unit, span in faults:
        by_unit[unit].append(span)
    for spans in by_unit.values():
        outage, *later = sorted(spans)
        for span in later:
            if span.start_s < outage.end_s:
                outage = Span(outage.start_s, max(outage.end_s, span.end_s))
            else:
                yield outage
                outage = span
        yield outage


def tally(faults: Iterable[tuple[str, Span]], units: int, ran: Span, period: Span) -> Tally:
    """Of units that were watched while a twin `ran` without a break."""
    seen = ran.within(period)
    if seen.start_s >= period.end_s or seen.end_s < seen.start_s:
        return Tally()
    found = list(outages(faults))
    ended = [outage for outage in found if period.holds(outage.end_s)]
    left = [o for o in found if o.start_s < period.end_s <= o.end_s]
    return Tally(
        exposure_h=units * seen.hours,
        down_h=fsum(outage.within(seen).hours for outage in found),
        failures=sum(period.holds(outage.start_s) for outage in found),
        repairs=len(ended),
        repair_h=fsum(outage.hours for outage in ended),
        unrepaired=len(left),
        unrepaired_h=fsum(Span(outage.start_s, seen.end_s).hours for outage in left),
    )


def mtbf_h(counted: Tally, limits: Limits) -> Estimate:
    up_h, failures = counted.up_h, counted.failures
    if not counted.exposure_h:
        return _unknown(limits.mtbf_h)
    value = up_h / failures if failures >= FEWEST else None
    high = up_h / fewest_expected(failures) if failures else None
    return _at_least(limits.mtbf_h, value, up_h / most_expected(failures), high)


def hours_to_prove(counted: Tally, limits: Limits) -> float | None:
    """The unit-hours without a further failure after which the MTBF's limit would be met."""
    if limits.mtbf_h is None:
        return None
    return max(limits.mtbf_h * most_expected(counted.failures) - counted.up_h, 0.0)


def mttr_h(counted: Tally, limits: Limits) -> Estimate:
    """Outages that last raise the upper bound, or leaving the worst unrepaired would pay."""
    repairs, limit = counted.repairs, limits.mttr_h
    if repairs < FEWEST:
        return _unknown(limit)
    low = counted.repair_h / most_expected(repairs - 1)
    high = (counted.repair_h + counted.unrepaired_h) / fewest_expected(repairs)
    verdict = None if limit is None else _verdict(high <= limit, low > limit)
    return Estimate(counted.repair_h / repairs, low, high, limit, verdict)


def availability(counted: Tally, limits: Limits) -> Estimate:
    """Until a repair has been seen, the lower bound takes one to last as long as it may."""
    up_h, down_h = counted.up_h, counted.down_h
    if not counted.exposure_h:
        return _unknown(limits.availability)
    value = up_h / counted.exposure_h
    spread = ratio_spread(max(counted.repairs + counted.unrepaired, 1))
    low, high = (up_h / (up_h + down_h * factor) for factor in (spread, 1 / spread))
    if not counted.repairs:
        feared_h = most_expected(counted.failures) * (limits.mttr_h or inf)
        low = min(low, up_h / (up_h + feared_h))
    return _at_least(limits.availability, value, low, high)


def in_series(parts: Sequence[Estimate], limit: float) -> Estimate:
    """The availability of a whole that needs every part: their product (WP 3.4.3)."""
    known = [part for part in parts if part.value is not None]
    if not known:
        return _unknown(limit)
    value, low, high = (prod(astuple(part)[field] for part in known) for field in range(3))
    return _at_least(limit, value, low, high)


def _at_least(limit: float | None, value: float | None, low: float, high: float | None) -> Estimate:
    verdict = None if limit is None else _verdict(low >= limit, high is not None and high < limit)
    return Estimate(value, low, high, limit, verdict)


def _verdict(met: bool, missed: bool) -> Verdict:
    return "met" if met else "missed" if missed else "undecided"


def _unknown(limit: float | None) -> Estimate:
    return Estimate(None, None, None, limit, None if limit is None else "undecided")
