"""The pieces of a double-track line.

Each starts at a spot on the centre line, is drawn in the direction that the spot faces, and returns
the spot where it ends. Trains keep right. Track U carries them up the chainage and track D down.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

from twin.line.build.alignment import Spot
from twin.line.build.layout import CLEARANCE_M, Layout, s_curve_start
from twin.line.check_operation import BUFFER_CLEARANCE_M
from twin.line.formations import pair_length_m
from twin.line.model import Platform
from twin.line.vehicle import Vehicle

LINE_KMH = 120.0  # SMTC 5.6
PLATFORM_KMH = 80.0
TURNOUT_KMH = 35.0
HALF_SPACING_M = 2.5  # from the centre line to each track
SIDING_HALF_SPACING_M = 5.0
LEAD_M = 25.0  # between a signal and the switch that it protects
SHORT_LEAD_M = 10.0
TURNOUT_M = 52.0  # to shift by one track spacing
CLEAR_LEG_M = 32.0  # a straight leg this long reaches the clearance point
CROSSOVERS_M = 110.0
LONGEST_SECTION_M = 1500.0
SPARE_SPAN_M = 4.0

RIGHT, LEFT = -1, 1


def span_for(vehicles: Iterable[Vehicle], pairs: bool = False) -> float:
    """The length of a platform or berth that takes any of the vehicles, or a virtual pair of it."""
    lengths_m = (pair_length_m(v, v) if pairs else v.length_m for v in vehicles)
    return math.ceil(max(lengths_m)) + SPARE_SPAN_M


def station_length_m(span_m: float) -> float:
    return span_m + 2 * CLEARANCE_M


def siding_length_m(span_m: float) -> float:
    """From the platforms to the buffer stop of a centre siding."""
    return LEAD_M + TURNOUT_M + SHORT_LEAD_M + CLEARANCE_M + span_m + BUFFER_CLEARANCE_M


def track_letter(at: Spot, side: int) -> str:
    return "U" if side * at.facing == RIGHT else "D"


def main_track(
    layout: Layout,
    name: str,
    side: int,
    *spots: Spot,
    limit_kmh: float = LINE_KMH,
    section: str = "",
    one_way: bool = True,
) -> None:
    """Its traffic follows the spots on the right side, and runs against them on the left."""
    ordered = spots if side == RIGHT else spots[::-1]
    layout.track(name, *ordered, limit_kmh=limit_kmh, one_way=one_way, section=section)


def plain_line(
    layout: Layout,
    name: str,
    start: Spot,
    end: Spot,
    *,
    half_spacings_m: tuple[float, float] = (HALF_SPACING_M, HALF_SPACING_M),
    limit_kmh: float = LINE_KMH,
) -> None:
    """Both tracks, in equal sections."""
    length_m = start.distance_m(end)
    sections = math.ceil(length_m / LONGEST_SECTION_M)
    cuts = [start, *(start.moved(round(length_m * n / sections)) for n in range(1, sections)), end]
    halves = [half_spacings_m[0], *[HALF_SPACING_M] * (sections - 1), half_spacings_m[1]]
    for side in (RIGHT, LEFT):
        spots = [cut.moved(0, side * half) for cut, half in zip(cuts, halves, strict=True)]
        for number, ends in enumerate(pairwise(spots), 1):
            track = f"{name}-{track_letter(start, side)}{number}"
            main_track(layout, track, side, *ends, limit_kmh=limit_kmh)


def platforms(
    layout: Layout,
    code: str,
    station: str,
    at: Spot,
    span_m: float,
    *,
    half_spacing_m: float = HALF_SPACING_M,
    two_way: bool = False,
    dead_end: bool = False,
) -> Spot:
    """Two side platforms. At a dead end, trains always use each in both directions."""
    one_way = not (two_way or dead_end)
    end = at.moved(station_length_m(span_m))
    for side in (RIGHT, LEFT):
        letter = track_letter(at, side)
        name = f"{code}-{letter}"
        entry = at.moved(0, side * half_spacing_m)
        if side == LEFT and one_way:
            entry = end.moved(0, side * half_spacing_m).turned()
        _, from_m, to_m = layout.place_track(
            name, entry, span_m, limit_kmh=PLATFORM_KMH, one_way=one_way, dead_end=dead_end
        )
        layout.platforms.append(
            Platform(
                id=name,
                station=station,
                segment=name,
                from_m=from_m,
                to_m=to_m,
                side="right" if letter == "U" else "left",
            )
        )
    return end


def diagonal(layout: Layout, first: tuple[str, Spot], second: tuple[str, Spot]) -> None:
    """Links two named switches, in two halves so that each lies in its own switch's section."""
    one, other = first[1], second[1]
    middle = Spot(
        one.alignment, (one.chainage_m + other.chainage_m) / 2, (one.left_m + other.left_m) / 2
    )
    for name, spot in (first, second):
        layout.track(name, spot, middle, limit_kmh=TURNOUT_KMH, ease=s_curve_start)


def crossovers(
    layout: Layout,
    code: str,
    at: Spot,
    *,
    leads_m: tuple[float, float] = (LEAD_M, LEAD_M),
    turnback: bool = False,
) -> Spot:
    r"""Two single crossovers in series. In a `turnback`, trains use the `=` track both ways.

    <-------W2==W3===========
           /      \
    -->--W1--------W4========
    """
    first = at.moved(leads_m[0])
    end = first.moved(CROSSOVERS_M + leads_m[1])
    right, left = RIGHT * HALF_SPACING_M, LEFT * HALF_SPACING_M
    spots = (
        first.moved(0, right),
        first.moved(TURNOUT_M, left),
        first.moved(CROSSOVERS_M - TURNOUT_M, left),
        first.moved(CROSSOVERS_M, right),
    )
    w1, w2, w3, w4 = (layout.switch(f"{code}-W{n}", spot) for n, spot in enumerate(spots, 1))
    middle = first.moved(CROSSOVERS_M / 2, right)
    if leads_m[0]:
        main_track(layout, f"{w1}t", RIGHT, at.moved(0, right), spots[0], section=w1)
    main_track(layout, f"{w1}n", RIGHT, spots[0], middle)
    main_track(layout, f"{w4}n", RIGHT, middle, spots[3])
    one_way = not turnback
    main_track(layout, f"{w4}t", RIGHT, spots[3], end.moved(0, right), section=w4, one_way=one_way)
    main_track(layout, f"{w2}n", LEFT, at.moved(0, left), spots[1])
    main_track(layout, f"{w2}t", LEFT, spots[1], spots[2], section=w2, one_way=one_way)
    main_track(layout, f"{w3}n", LEFT, spots[2], end.moved(0, left), one_way=one_way)
    diagonal(layout, (f"{w1}r", spots[0]), (f"{w2}r", spots[1]))
    diagonal(layout, (f"{w3}r", spots[2]), (f"{w4}r", spots[3]))
    return end


def crossovers_before(layout: Layout, code: str, end: Spot, *, turnback: bool = False) -> Spot:
    """Crossovers that finish at `end`. Returns where they start."""
    start = end.moved(-CROSSOVERS_M - 2 * LEAD_M)
    crossovers(layout, code, start, turnback=turnback)
    return start


def tail_tracks(layout: Layout, code: str, at: Spot, span_m: float, lead_m: float = LEAD_M) -> Spot:
    """A turnback behind a station: crossovers, then a berth on each track."""
    start = crossovers(layout, code, at, leads_m=(lead_m, SHORT_LEAD_M), turnback=True)
    for number, side in enumerate((RIGHT, LEFT), 1):
        entry = start.moved(0, side * HALF_SPACING_M)
        end = layout.berth(
            f"{code}-T{number}", "turnback", entry, span_m, limit_kmh=TURNOUT_KMH, dead_end=True
        )
    return start.moved(start.distance_m(end))


def turnouts(
    layout: Layout,
    names: tuple[str, str],
    at: Spot,
    *,
    half_spacing_m: float = HALF_SPACING_M,
    leg_m: float = CLEAR_LEG_M,
) -> tuple[Spot, Spot, Spot]:
    """A switch in each main track, lacking its diverging leg.

    Returns the right switch, the left switch, and the spot where their straight legs end.
    """
    spots = []
    for name, side in zip(names, (RIGHT, LEFT), strict=True):
        start = at.moved(0, side * half_spacing_m)
        spot = start.moved(LEAD_M)
        layout.switch(name, spot)
        main_track(layout, f"{name}t", side, start, spot, section=name)
        main_track(layout, f"{name}n", side, spot, spot.moved(leg_m))
        spots.append(spot)
    return spots[0], spots[1], at.moved(LEAD_M + leg_m)


def centre_siding(layout: Layout, code: str, at: Spot, span_m: float) -> Spot:
    """A dead-end siding between main tracks that are `SIDING_HALF_SPACING_M` from the centre."""
    names = (f"{code}-W5", f"{code}-W6")
    right, left, end = turnouts(layout, names, at, half_spacing_m=SIDING_HALF_SPACING_M)
    centre = at.moved(LEAD_M + TURNOUT_M)
    switch = layout.switch(f"{code}-W7", centre)
    diagonal(layout, (f"{names[0]}r", right), (f"{switch}n", centre))
    diagonal(layout, (f"{names[1]}r", left), (f"{switch}r", centre))
    entry = centre.moved(SHORT_LEAD_M)
    layout.track(f"{switch}t", centre, entry, limit_kmh=TURNOUT_KMH, section=switch)
    layout.berth(f"{code}-S", "siding", entry, span_m, limit_kmh=TURNOUT_KMH, dead_end=True)
    return end
