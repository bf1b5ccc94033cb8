"""Generates the trips of a service from headways by period."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from msgspec import Meta, Struct

from backend.plans import trips
from backend.plans.checks import Checks
from twin.errors import InputError, Problem
from twin.plan import generate
from twin.timetable import Timetable, Trip, clock_text

Seconds = Annotated[int, Meta(ge=0, le=trips.LATEST_S)]


class Period(Struct, forbid_unknown_fields=True):
    """Departures in [from_s, until_s)."""

    from_s: Seconds
    until_s: Seconds
    headway_s: Annotated[int, Meta(ge=generate.MIN_HEADWAY_S, le=trips.LATEST_S)]


class Service(Struct, forbid_unknown_fields=True):
    """Trips are numbered after `prefix`: odd from the first end, even from the second."""

    between: tuple[str, str]
    periods: Annotated[list[Period], Meta(min_length=1, max_length=100)]
    both_ways: bool = True
    prefix: Annotated[str, Meta(max_length=20)] = ""


def generate_service(service: Service, checks: Checks) -> Timetable:
    line, ends = checks.line, service.between
    if problems := list(_problems(service, {station.id for station in line.stations})):
        raise InputError(problems)
    patterns = [
        generate.stopping_pattern(line, generate.stations_between(line, *way), checks.least_s)
        for way in (ends, ends[::-1])[: 1 + service.both_ways]
    ]
    times_s = sorted(t for p in service.periods for t in range(p.from_s, p.until_s, p.headway_s))
    if times_s[-1] + max(map(generate.duration_s, patterns)) >= trips.LATEST_S:
        cause = f"the last trip must end before {clock_text(trips.LATEST_S)}"
        raise InputError.at("periods", cause)
    return Timetable(
        tuple(
            Trip(f"{service.prefix}{2 * index + side:04}", generate.shifted(pattern, time_s))
            for index, time_s in enumerate(times_s)
            for side, pattern in enumerate(patterns, 1)
        )
    )


def _problems(service: Service, stations: set[str]) -> Iterator[Problem]:
    if fault := trips.id_fault(f"{service.prefix}1"):
        yield Problem("prefix", fault)
    for end in service.between:
        if end not in stations:
            yield Problem("between", f"the line has no station {end!r}")
    numbered = sorted(enumerate(service.periods, 1), key=lambda each: each[1].from_s)
    for number, period in numbered:
        if period.until_s <= period.from_s:
            cause = f"{clock_text(period.until_s)} is not after {clock_text(period.from_s)}"
            yield Problem(f"period {number}", f"{cause}; times after midnight pass 24:00")
    for (earlier, first), (later, second) in pairwise(numbered):
        if second.from_s < first.until_s:
            yield Problem(f"period {later}", f"begins before period {earlier} ends")
