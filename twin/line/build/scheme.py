"""What a line is to have, before any track is drawn: its stations, and what lies beside each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from msgspec.structs import replace

from twin.line.build import parts
from twin.line.build.course import Plan
from twin.line.build.junction import COMPACT
from twin.line.build.stations import SHORTEST_PLAIN_LINE_M
from twin.line.build.tracing import is_straight
from twin.line.model import Station

UP, DOWN = 1, -1  # the ways in which km rises and falls
CROSSOVERS_EVERY = 3  # stations
SPARE_FOR_CROSSOVERS_M = 300.0
TAPER_M = 120.0  # from the spacing round a siding back to the usual one, at full speed


@dataclass
class Throat:
    """What lies at one end of a station's platforms, in this order from them."""

    siding: bool = False
    crossovers: bool = False
    branches: list["Arm"] = field(default_factory=list)


@dataclass
class Site:
    """A station, `gap_m` along `course` from the one before it."""

    station: Station
    gap_m: float = 0.0
    course: Plan | None = None
    easing: float = 1.0  # how much more than usual the curves of that course are eased
    throats: dict[int, Throat] = field(default_factory=lambda: {UP: Throat(), DOWN: Throat()})
    turns_in_front: bool = False  # a terminal that also turns trains at its platforms

    @property
    def wide(self) -> bool:
        return any(throat.siding for throat in self.throats.values())

    def room_m(self, side: int, span_m: float) -> float:
        """From the middle of the platforms to where plain line may begin."""
        throat = self.throats[side]
        room_m = parts.station_length_m(span_m) / 2
        room_m += throat.siding * parts.siding_length_m(span_m)
        room_m += TAPER_M * (self.wide and (throat.crossovers or bool(throat.branches)))
        room_m += throat.crossovers * (parts.CROSSOVERS_M + 2 * parts.LEAD_M)
        return room_m + len(throat.branches) * COMPACT.length_m

    def straight_m(self, side: int, span_m: float) -> float:
        """How much of that must be straight."""
        throat, straight_m = self.throats[side], parts.station_length_m(span_m) / 2
        if throat.siding:
            return straight_m + parts.siding_length_m(span_m)
        return straight_m + (throat.crossovers and self.turns_in_front) * parts.CROSSOVERS_M


@dataclass
class Arm:
    """The main line, or a branch. A branch's first gap counts from its junction's station."""

    sites: list[Site]
    facing: int = UP

    def every_site(self) -> Iterator[Site]:
        """With each branch beside its junction, so the main line's ends come first and last."""
        for site in self.sites:
            before, after = (site.throats[side * self.facing].branches for side in (-1, 1))
            yield from (each for arm in before for each in reversed(list(arm.every_site())))
            yield site
            yield from (each for arm in after for each in arm.every_site())

    def every_arm(self) -> Iterator["Arm"]:
        yield self
        for site in self.sites:
            for throat in site.throats.values():
                yield from (each for arm in throat.branches for each in arm.every_arm())


def least_gap_m(before: Site, after: Site, facing: int, span_m: float) -> float:
    plain_m = TAPER_M if before.wide or after.wide else SHORTEST_PLAIN_LINE_M
    return before.room_m(facing, span_m) + plain_m + after.room_m(-facing, span_m)


def add_crossovers(arm: Arm, span_m: float) -> list[Site]:
    """Before every third station that has room for them. Returns those stations."""
    chosen, last = [], 0
    for index, (before, site) in enumerate(pairwise(arm.sites[:-1]), 1):
        spare_m = site.gap_m - least_gap_m(before, site, arm.facing, span_m)
        throat = site.throats[-arm.facing]
        free = not (site.wide or throat.branches) and spare_m >= SPARE_FOR_CROSSOVERS_M
        if throat.crossovers or (free and last + CROSSOVERS_EVERY <= index):
            throat.crossovers, last = True, index
            chosen.append(site)
    return chosen


def add_siding(arm: Arm, site: Site, side: int, span_m: float) -> None:
    """Only if the gaps on both sides have room for it, and its course is straight enough."""
    had, site.throats[side].siding = site.throats[side].siding, True
    fits = True
    for before, after in pairwise(arm.sites):
        if site is before or site is after:
            fits &= after.gap_m >= least_gap_m(before, after, arm.facing, span_m)
        if after.course is not None and site is (before if side == arm.facing else after):
            fits &= is_straight(after.course[:: side * arm.facing], site.straight_m(side, span_m))
    site.throats[side].siding = had or fits


def space_out(arm: Arm, span_m: float, junction: Site | None = None) -> list[tuple[Site, float]]:
    """Widens the gaps too short for what lies in them, and sets each km. Returns what it added."""
    widened, before = [], junction
    for site in arm.sites:
        km = 0.0
        if before:
            if (short_m := least_gap_m(before, site, arm.facing, span_m) - site.gap_m) > 0:
                widened.append((site, short_m))
                site.gap_m += short_m
            km = round(before.station.km + arm.facing * site.gap_m / 1000, 3)
        site.station, before = replace(site.station, km=km), site
        for throat in site.throats.values():
            widened += [each for b in throat.branches for each in space_out(b, span_m, site)]
    return widened


def links(arm: Arm, junction: Sequence[Site] = ()) -> Iterator[tuple[Site, Site, int]]:
    """Each station but the first, after the one before it, with the way that its arm faces."""
    for before, site in pairwise([*junction, *arm.sites]):
        yield before, site, arm.facing
    for site in arm.sites:
        for throat in site.throats.values():
            for branch in throat.branches:
                yield from links(branch, [site])
