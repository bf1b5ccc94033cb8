"""Checks that trains can run: signals, places, balises, the fleet, and ways to every platform."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from twin.errors import Problem
from twin.line.check_values import fault
from twin.line.model import STOP_BALISE_M, STOP_CLEARANCE_M, Line, Place
from twin.line.walk import DIRECTIONS, Walk, Way

BUFFER_CLEARANCE_M = 30.0  # from a stop mark to a buffer stop
MAX_BALISE_GAP_M = 250.0
ROUNDING_M = 0.01


def operation_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    balises: dict[str, list[float]] = {segment: [] for segment in walk.segments}
    for balise in line.balises:
        length_m = walk.segments[balise.segment].length_m
        if balise.offset_m > length_m:
            yield fault(balise, f"offset_m is beyond the end of {balise.segment} at {length_m:g} m")
        else:
            balises[balise.segment].append(balise.offset_m)
    yield from _signal_problems(line, walk)
    yield from _place_problems(line, walk, balises)
    yield from _balise_gap_problems(walk, balises)
    yield from _fleet_problems(line)
    yield from _reach_problems(line, walk)


def _signal_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    switch_in = {walk.segments[switch.normal].section: switch.id for switch in line.switches}
    signalled: dict[Way, str] = {}
    for signal in line.signals:
        way = Way(signal.segment, signal.direction)
        section, onward = walk.segments[way.segment].section, walk.onward(way)
        if way in signalled:
            yield fault(signal, f"stands in the same place as signal {signalled[way]}")
        elif not onward:
            yield fault(signal, "stands at a buffer stop")
        elif any(walk.segments[beyond.segment].section == section for beyond in onward):
            yield fault(signal, f"is inside section {section}, not at its boundary")
        elif section in switch_in:
            yield fault(signal, f"would stop trains in the section of switch {switch_in[section]}")
        signalled[way] = signal.id
    for way in walk.ways():
        segment, onward = walk.segments[way.segment], walk.onward(way)
        beyond = walk.segments[onward[0].segment].section if onward else None
        if segment.section in switch_in:
            if not onward:
                switch = switch_in[segment.section]
                yield fault(segment, f"ends at a buffer stop in the section of switch {switch}")
        elif beyond in switch_in and way not in signalled:
            switch = switch_in[beyond]
            yield fault(segment, f"needs a {way.direction} signal to protect switch {switch}")


def _place_problems(line: Line, walk: Walk, balises: dict[str, list[float]]) -> Iterator[Problem]:
    signalled = {Way(signal.segment, signal.direction) for signal in line.signals}
    section_sizes = Counter(segment.section for segment in line.segments)
    shortest = min(line.vehicles, key=lambda vehicle: vehicle.length_m)
    owners: dict[str, Place] = {}
    for place in (*line.platforms, *line.berths):
        segment = walk.segments[place.segment]
        if (owner := owners.setdefault(segment.id, place)) is not place:
            yield fault(place, f"shares segment {segment.id} with {owner.id}")
        if section_sizes[segment.section] > 1:
            yield fault(place, f"needs section {segment.section} to itself")
        if _span_m(place) < shortest.length_m:
            yield fault(
                place, f"is {place.to_m - place.from_m:g} m long, too short for any vehicle"
            )
        for direction, field in zip(DIRECTIONS, ("to_m", "from_m"), strict=True):
            way = Way(segment.id, direction)
            mark_m = walk.along_m(way, getattr(place, field))
            end, least_m = f"the end of {segment.id}", STOP_CLEARANCE_M
            if not walk.onward(way):
                end, least_m = "the buffer stop", BUFFER_CLEARANCE_M
            elif way not in signalled:
                yield fault(place, f"needs a {direction} signal on {segment.id}")
            if segment.length_m - mark_m < least_m - ROUNDING_M:
                yield fault(place, f"{field} must be at least {least_m:g} m before {end}")
            before_m = (mark_m - walk.along_m(way, offset) for offset in balises[segment.id])
            near_m, far_m = STOP_BALISE_M
            if not any(near_m <= m <= far_m + ROUNDING_M for m in before_m):
                reach = f"{near_m:g} to {far_m:g} m"
                yield fault(place, f"needs a balise {reach} before its stop mark at {field}")


def _span_m(place: Place) -> float:
    return place.to_m - place.from_m + ROUNDING_M


def _balise_gap_problems(walk: Walk, balises: dict[str, list[float]]) -> Iterator[Problem]:
    @cache
    def runs_blind(way: Way, allowed_m: int) -> bool:
        """Whether a train that enters the way can run further than allowed without a balise."""
        marks = [walk.along_m(way, offset) for offset in balises[way.segment]]
        blind_m = min(marks, default=walk.length_m(way))
        if marks or blind_m > allowed_m + 1:
            return blind_m > allowed_m + 1
        return any(runs_blind(on, round(allowed_m - blind_m)) for on in walk.onward(way))

    for segment in walk.segments.values():
        offsets = sorted(balises[segment.id])
        edges = zip([0, *offsets], [*offsets, segment.length_m], strict=True)
        too_far = max(end - start for start, end in edges) > MAX_BALISE_GAP_M
        if offsets and not too_far:
            tails_m = (segment.length_m - offsets[-1], offsets[0])
            too_far = any(
                runs_blind(onward, round(MAX_BALISE_GAP_M - tail_m))
                for direction, tail_m in zip(DIRECTIONS, tails_m, strict=True)
                for onward in walk.onward(Way(segment.id, direction))
            )
        if too_far:
            gap = f"{MAX_BALISE_GAP_M:g} m"
            yield fault(segment, f"a train on it or leaving it runs over {gap} without a balise")


def _fleet_problems(line: Line) -> Iterator[Problem]:
    berths = {berth.id: berth for berth in line.berths}
    lengths_m = {vehicle.id: vehicle.length_m for vehicle in line.vehicles}
    holders: dict[str, str] = {}
    for train in line.trains:
        berth, length_m = berths[train.berth], lengths_m[train.vehicle]
        if berth.kind != "stabling":
            yield fault(train, f"must start in a stabling berth, and {berth.id} is {berth.kind}")
        if length_m > _span_m(berth):
            span_m = berth.to_m - berth.from_m
            yield fault(train, f"is {length_m:g} m long, but berth {berth.id} is {span_m:g} m")
        if (holder := holders.setdefault(berth.id, train.id)) != train.id:
            yield fault(train, f"berth {berth.id} already holds train {holder}")


def _reach_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    """Trains follow the usual direction of traffic, and reverse only in a platform or a berth."""
    places = {place.segment for place in (*line.platforms, *line.berths)}

    def after(way: Way) -> list[Way]:
        return [*walk.onward(way), *([way.reversed()] if way.segment in places else [])]

    def before(way: Way) -> list[Way]:
        return [other.reversed() for other in after(way.reversed())]

    def reached(starts: Iterable[Place], step: Callable[[Way], list[Way]]) -> set[str]:
        ways = (Way(place.segment, direction) for place in starts for direction in DIRECTIONS)
        seen = set(filter(walk.is_usual, ways))
        pending = list(seen)
        while pending:
            fresh = [way for way in step(pending.pop()) if way not in seen and walk.is_usual(way)]
            seen.update(fresh)
            pending += fresh
        return {way.segment for way in seen}

    served = {platform.station for platform in line.platforms}
    yield from (fault(s, "has no platform") for s in line.stations if s.id not in served)
    stabling = [berth for berth in line.berths if berth.kind == "stabling"]
    hint = "in the usual direction of traffic"
    for own, others, name in (
        (line.platforms, stabling, "a stabling berth"),
        (line.berths, line.platforms, "a platform"),
    ):
        reachable, leavable = reached(others, after), reached(others, before)
        for place in own:
            if place.segment not in reachable:
                yield fault(place, f"cannot be reached from {name} {hint}")
            elif place.segment not in leavable:
                yield fault(place, f"has no way to {name} {hint}")
