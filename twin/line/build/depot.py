r"""A terminal with the depot beyond it, and the fleet that starts there.

          /--<-- transfer --<-- waiting --<--\         /== A == B ==|
--<-- P --+------ crossovers ==== tail ==|    \     /==+== A == B ==|
                                               +===+
-->-- P --+------ crossovers ==== tail ==|    /     \==+== A == B ==|
          \-->-- waiting -->-- transfer -->--/         \== wash ==|
"""

import math
from collections.abc import Sequence
from itertools import count

from twin.line.build import parts
from twin.line.build.alignment import Spot
from twin.line.build.layout import Layout
from twin.line.build.parts import LEFT, RIGHT, TURNOUT_KMH, TURNOUT_M
from twin.line.model import Train
from twin.line.vehicle import Vehicle

CODE = "DEPOT"
DEPOT_KMH = 25.0
DEPOT_RADIUS_M = 45.0  # allows 26 km/h
TRACK_SPACING_M = 5.0
SHORTEST_LEG_M = 28.0
WAITING_SPARE_M = 40.0
EMPTY_TRACKS = 1  # so that a returning train of any type finds room


def depot_terminal(
    layout: Layout, code: str, at: Spot, fleet: Sequence[tuple[Vehicle, int]], span_m: float
) -> list[Train]:
    """Lays everything beyond the platforms that end at `at`. Each type comes in whole pairs."""
    pairs = _mixed([[vehicle] * math.ceil(units / 2) for vehicle, units in fleet])
    neck = _links(layout, code, at, span_m)
    *stabling, wash = _fan(layout, neck, len(pairs) + EMPTY_TRACKS + 1)
    layout.berth(f"{CODE}-wash", "wash", wash, span_m, limit_kmh=DEPOT_KMH, dead_end=True)
    berths = []
    for number, entry in enumerate(stabling, 1):
        outer, inner = f"{CODE}-{number}A", f"{CODE}-{number}B"
        middle = layout.berth(outer, "stabling", entry, span_m, limit_kmh=DEPOT_KMH)
        layout.berth(inner, "stabling", middle, span_m, limit_kmh=DEPOT_KMH, dead_end=True)
        berths += [outer, inner]
    units = [vehicle for vehicle in pairs for _ in range(2)]
    digits = max(2, len(str(len(units))))
    return [
        Train(id=f"T{number:0{digits}}", vehicle=vehicle.id, berth=berth)
        for number, (vehicle, berth) in enumerate(zip(units, berths, strict=False), 1)
    ]


def _mixed(groups: list[list[Vehicle]]) -> list[Vehicle]:
    """The groups dealt out in turn, so that each type has tracks all across the fan."""
    return [g[turn] for turn in range(max(map(len, groups))) for g in groups if turn < len(g)]


def _links(layout: Layout, code: str, at: Spot, span_m: float) -> Spot:
    """The turnback, and the tracks that pass on each side of it. Returns the root of the fan."""
    names = (f"{code}-W5", f"{code}-W6")
    off, on, throat = parts.turnouts(layout, names, at)
    tails_end = parts.tail_tracks(layout, code, throat, span_m, lead_m=0)
    near_in = off.moved(TURNOUT_M, RIGHT * TRACK_SPACING_M)
    near_out = on.moved(TURNOUT_M, LEFT * TRACK_SPACING_M)
    length_m = max(
        near_in.distance_m(tails_end), parts.station_length_m(span_m) + span_m + WAITING_SPARE_M
    )
    far_in, far_out = near_in.moved(length_m), near_out.moved(length_m)
    for way, start, end in (("in", near_in, far_in), ("out", far_out.turned(), near_out)):
        entry = start.moved(length_m - parts.station_length_m(span_m))
        layout.waiting_track(f"{CODE}-{way}-wait", start, entry, TURNOUT_KMH)
        reached = layout.berth(f"{CODE}-{way}", "transfer", entry, span_m, limit_kmh=TURNOUT_KMH)
        assert reached == end
    parts.main_track(layout, f"{names[0]}r", RIGHT, off, near_in, limit_kmh=TURNOUT_KMH)
    parts.main_track(layout, f"{names[1]}r", LEFT, on, near_out, limit_kmh=TURNOUT_KMH)

    merge = at.moved(at.distance_m(far_in) + _leg_m(parts.HALF_SPACING_M + TRACK_SPACING_M))
    switch = layout.switch(f"{CODE}-W0", merge)
    parts.main_track(layout, f"{switch}n", RIGHT, far_in, merge, limit_kmh=DEPOT_KMH)
    parts.main_track(layout, f"{switch}r", LEFT, far_out, merge, limit_kmh=DEPOT_KMH)
    root = merge.moved(parts.SHORT_LEAD_M)
    layout.track(f"{switch}t", merge, root, limit_kmh=DEPOT_KMH, section=switch)
    return root


def _leg_m(shift_m: float) -> float:
    """The length of the shortest S-curve that shifts sideways by so much."""
    return max(SHORTEST_LEG_M, math.ceil(math.pi * math.sqrt(shift_m * DEPOT_RADIUS_M / 2)))


def _fan(layout: Layout, root: Spot, tracks: int) -> list[Spot]:
    """A tree of switches that halves the tracks at each level. Returns the ends from the left."""
    numbers = count(1)
    branches = [(root, tracks)]
    while len(branches) < tracks:
        widest = max(width for _, width in branches)
        leg_m = _leg_m(math.ceil(widest / 2) * TRACK_SPACING_M / 2)
        grown = []
        for spot, width in branches:
            if width == 1:
                grown.append((spot, width))
                continue
            switch = layout.switch(f"{CODE}-W{next(numbers)}", spot)
            larger = math.ceil(width / 2)
            for suffix, side, share in (("n", LEFT, larger), ("r", RIGHT, width - larger)):
                # A track that needs no more switches runs on to line up with the others.
                further_m = SHORTEST_LEG_M if share == 1 and widest > 2 else 0.0
                end = spot.moved(leg_m + further_m, side * (width - share) * TRACK_SPACING_M / 2)
                layout.track(f"{switch}{suffix}", spot, end, limit_kmh=DEPOT_KMH)
                grown.append((end, share))
        branches = grown
    return [spot for spot, _ in branches]
