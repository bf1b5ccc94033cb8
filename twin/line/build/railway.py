"""Draws a scheme. Every built line but the demo is put together here."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from twin.line.build import depot, parts
from twin.line.build.alignment import Alignment, Spot
from twin.line.build.junction import COMPACT, flying_junction
from twin.line.build.layout import Layout
from twin.line.build.parts import HALF_SPACING_M, SIDING_HALF_SPACING_M
from twin.line.build.scheme import DOWN, TAPER_M, UP, Arm, Site
from twin.line.build.tracing import Gap, along_m, points_at, traced
from twin.line.model import Line, Station
from twin.line.vehicle import Vehicle

MAX_TRAINS = 1000
SPARE_SHARE, LEAST_SPARES = 0.1, 2


class Railway:
    """Double track with tail tracks behind each terminal, and a depot beyond the first station.

    Without an `alignment`, the main line follows its sites' courses, as branches always do.
    """

    def __init__(
        self, trunk: Arm, vehicle: Vehicle, alignment: Alignment | None = None, pairs: bool = False
    ) -> None:
        self.vehicle, self.stations = vehicle, [site.station for site in trunk.every_site()]
        self._layout, self._span_m = Layout(), parts.span_for([vehicle], pairs)
        self._codes = _codes(self.stations)
        first, *others = trunk.sites
        alignment = alignment or traced(self._gaps(first, others, UP))
        self._origin = Spot(alignment, 0.0).moved(-parts.station_length_m(self._span_m) / 2)
        self._depot_code = self._codes[first.station.id]
        self._arm(first, others, 0.0, *self._station(first, self._origin))

    def line(self, *, id: str, name: str = "", name_zh: str = "", trains: int) -> Line:
        """With a depot for so many trains. With none, there is only the running line."""
        layout, fleet = self._layout.copy(), []
        if trains:
            at = self._origin.turned()
            fleet = depot.depot_terminal(
                layout, self._depot_code, at, [(self.vehicle, trains)], self._span_m
            )
        return layout.line(
            id=id,
            name=name or f"{self.stations[0].name} – {self.stations[-1].name}",
            name_zh=name_zh,
            stations=self.stations,
            vehicles=[self.vehicle],
            trains=fleet,
        )

    def _arm(
        self, previous: Site, sites: Sequence[Site], from_m: float, at: Spot, half_m: float
    ) -> None:
        """On from `at`, beyond the station whose middle is at the chainage `from_m`."""
        for site, run_m in zip(sites, accumulate(site.gap_m for site in sites), strict=True):
            middle = Spot(at.alignment, round(from_m + at.facing * run_m, 1), facing=at.facing)
            entry = middle.moved(-parts.station_length_m(self._span_m) / 2)
            approach, approach_half_m = self._throat(site, entry.turned())
            name = "~".join(self._codes[each.station.id] for each in (previous, site))
            halves_m = half_m, approach_half_m
            parts.plain_line(self._layout, name, at, approach.turned(), half_spacings_m=halves_m)
            (at, half_m), previous = self._station(site, entry), site
        parts.tail_tracks(self._layout, self._codes[previous.station.id], at, self._span_m)

    def _station(self, site: Site, entry: Spot) -> tuple[Spot, float]:
        end = parts.platforms(
            self._layout,
            self._codes[site.station.id],
            site.station.id,
            entry,
            self._span_m,
            half_spacing_m=SIDING_HALF_SPACING_M if site.wide else HALF_SPACING_M,
            two_way=site.turns_in_front,
        )
        return self._throat(site, end)

    def _throat(self, site: Site, at: Spot) -> tuple[Spot, float]:
        """Outwards from the platforms. Returns where plain line begins, and its half spacing."""
        layout, throat = self._layout, site.throats[at.facing]
        code, letter = self._codes[site.station.id], "U" if at.facing == UP else "D"
        middle_m = at.moved(-parts.station_length_m(self._span_m) / 2).chainage_m
        half_m = SIDING_HALF_SPACING_M if site.wide else HALF_SPACING_M
        if throat.siding:
            name = code if at.facing == UP else f"{code}-D"
            at = parts.centre_siding(layout, name, at, self._span_m)
        if site.wide and (throat.crossovers or throat.branches):
            # Beside a siding, the tracks draw together only as far as its buffer stop allows.
            beside_m = parts.siding_length_m(self._span_m) - parts.LEAD_M - parts.CLEAR_LEG_M
            end = at.moved(TAPER_M + throat.siding * beside_m)
            halves_m, half_m = (half_m, HALF_SPACING_M), HALF_SPACING_M
            parts.plain_line(layout, f"{code}~~{letter}", at, end, half_spacings_m=halves_m)
            at = end
        if throat.crossovers:
            name = code if at.facing == DOWN and not site.turns_in_front else f"{code}-X"
            at = parts.crossovers_before(layout, name, at.turned(), turnback=site.turns_in_front)
            at = at.turned()
        for number, arm in enumerate(throat.branches, 1):
            name = f"{code}-J{letter}{number}"
            main = self._branch(name, site, arm, middle_m, at)
            at = at.moved(COMPACT.length_m) if number < len(throat.branches) else main
            if at != main:
                parts.plain_line(layout, f"{name}~", main, at)
        return at, half_m

    def _branch(self, name: str, junction: Site, arm: Arm, middle_m: float, at: Spot) -> Spot:
        """Returns where the main line goes on."""

        def align(start: Spot) -> Alignment:
            first, *others = self._gaps(junction, arm.sites, arm.facing)
            used_m, course_m = abs(start.chainage_m - middle_m), along_m(first.course)[-1]
            rest = points_at(first.course, course_m * np.linspace(used_m / first.length_m, 1, 200))
            first = Gap(first.length_m - used_m, rest, (0.0, first.straights_m[1]), first.easing)
            return traced([first, *others], start)

        main, branch = flying_junction(self._layout, name, at, COMPACT, align)
        self._arm(junction, arm.sites, middle_m, branch, HALF_SPACING_M)
        return main

    def _gaps(self, previous: Site, sites: Sequence[Site], facing: int) -> list[Gap]:
        gaps = []
        for before, site in zip([previous, *sites], sites, strict=False):
            assert site.course is not None
            ends_m = before.straight_m(facing, self._span_m), site.straight_m(-facing, self._span_m)
            gaps.append(Gap(site.gap_m, site.course, ends_m, site.easing))
        return gaps


def with_spares(running: int) -> int:
    return running + max(LEAST_SPARES, math.ceil(SPARE_SHARE * running))


def _codes(stations: Sequence[Station]) -> dict[str, str]:
    """What the ids of each station's equipment start with: its own id, if all of them are plain."""
    ids = [station.id for station in stations]
    if all(re.fullmatch(r"[A-Za-z0-9_]{1,12}", id) and id != depot.CODE for id in ids):
        return {id: id for id in ids}
    return {id: f"S{number:02}" for number, id in enumerate(ids, 1)}
