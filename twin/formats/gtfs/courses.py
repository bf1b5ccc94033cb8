"""Where the track runs between neighbouring stations: along a shape, or else through the stops."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from twin.formats.gtfs.feed import Feed, Row
from twin.formats.gtfs.globe import Position, to_plan
from twin.line.build.course import Plan
from twin.line.build.tracing import along_m, points_at
from twin.line.geometry import Floats

Link = tuple[str, str]

STEP_M, MOST_STEPS = 5.0, 40_000
OFF_SHAPE_M = 250.0  # a shape that passes further from a station does not lead there
MOST_DETOUR = 3.0
UNITS_M = 1.0, 1000.0, 1609.344, 0.3048, 0.01  # that distances may be given in
USUAL_DETOUR, LIKELY_DETOURS = 1.05, (0.97, 1.5)  # of a whole route, over its straight lines


def read_shapes(feed: Feed, ids: set[str], origin: Position) -> dict[str, Plan]:
    columns = "shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"
    points: dict[str, dict[float, Position]] = defaultdict(dict)
    for row in feed.rows("shapes.txt", columns, only=ids) if ids else ():
        sequence = feed.number(row, columns[1], "1", 0, math.inf)
        lat = feed.number(row, columns[2], "17.4965", -90, 90)
        points[row.get("shape_id")][sequence] = (
            lat,
            feed.number(row, columns[3], "78.373", -180, 180),
        )
    feed.check()
    return {
        id: to_plan(np.array([position for _, position in sorted(shape.items())]), origin)
        for id, shape in points.items()
    }


def along_shape(
    shape: Plan, path: Sequence[str], plan: Mapping[str, complex]
) -> Iterator[tuple[Link, Plan]]:
    """The piece of the shape for each link of the path that it follows."""
    length_m = along_m(shape)[-1]
    steps = min(math.ceil(length_m / STEP_M), MOST_STEPS)
    points = points_at(shape, np.linspace(0, length_m, steps + 1))
    stations = np.array([plan[station] for station in path])
    # Some feeds use one shape for both directions.
    placings = [(*_placed(way, stations), way) for way in (points, points[::-1])]
    _, indices, points = min(placings, key=lambda placing: placing[0])
    for link, (start, end) in zip(pairwise(path), pairwise(indices), strict=True):
        piece, (one, other) = points[start : end + 1], (plan[station] for station in link)
        near = max(abs(piece[0] - one), abs(piece[-1] - other)) <= OFF_SHAPE_M
        # A shape may stop short of its first or last station.
        before = [one] * (start == 0 and _leads_on(piece[::-1], one))
        after = [other] * (end == steps and _leads_on(piece, other))
        piece = np.array([*before, *piece, *after])
        if near and 0.5 < along_m(piece)[-1] / max(abs(other - one), 1.0) <= MOST_DETOUR:
            yield link, piece


def stated_lengths_m(
    trips: Sequence[Sequence[tuple[str, Row]]], plan: Mapping[str, complex]
) -> dict[Link, float]:
    """From the trips' `shape_dist_traveled`, in whichever unit fits the stations' coordinates."""
    lengths: dict[Link, float] = {}
    for calls in trips:
        hops = {}
        for (one, first), (other, second) in pairwise(calls):
            try:
                start, end = (float(row.get("shape_dist_traveled")) for row in (first, second))
            except ValueError:
                continue
            if 0 < end - start < math.inf and plan[one] != plan[other]:
                hops[one, other] = end - start
        if hops:
            ratio = sum(hops.values()) / sum(abs(plan[a] - plan[b]) for a, b in hops)
            units_m = [m for m in UNITS_M if LIKELY_DETOURS[0] <= m * ratio <= LIKELY_DETOURS[1]]
            unit_m = units_m[0] if units_m else USUAL_DETOUR / ratio
            for (one, other), length in hops.items():
                for link in ((one, other), (other, one)):
                    lengths.setdefault(link, length * unit_m)
    return lengths


def through_stops(points: Sequence[complex], length_m: float | None) -> Plan:
    """A curve from the second of four stations to the third, bowed out to a length if one is given.

    At the end of a line, the outer station is the inner one again.
    """
    before, start, end, after = points
    chord = end - start or 1 + 0j
    leaving, arriving = (
        abs(chord) * np.exp(1j * np.angle(chord / abs(chord) + (step / abs(step) if step else 0)))
        for step in (start - before, after - end)
    )
    t = np.linspace(0, 1, 101)
    curve = start + chord * t**2 * (3 - 2 * t) + t * (1 - t) * ((1 - t) * leaving - t * arriving)
    hand = math.copysign(1, (leaving / arriving).imag)
    bow = 1j * hand * chord * np.sin(np.pi * t) ** 2
    shares = np.linspace(0, 1, 41) ** 2
    lengths_m = np.maximum.accumulate([along_m(curve + share * bow)[-1] for share in shares])
    return np.asarray(curve + np.interp(length_m or 0.0, lengths_m, shares) * bow)


def _leads_on(piece: Plan, station: complex) -> bool:
    """Whether the station lies ahead of the piece's end, rather than beside it."""
    if len(piece) < 2 or piece[-1] == piece[-2]:
        return False
    return bool(abs(np.angle((station - piece[-1]) / (piece[-1] - piece[-2]))) < math.pi / 4)


def _placed(points: Plan, stations: Plan) -> tuple[float, list[int]]:
    """The point for each station, in order, that leaves the least miss in all; and that miss."""
    totals: list[Floats] = []
    for station in stations:
        so_far = np.minimum.accumulate(totals[-1]) if totals else 0.0
        totals.append(so_far + np.abs(points - station))
    indices = [len(points) - 1]
    for total in reversed(totals):
        indices.append(int(total[: indices[-1] + 1].argmin()))
    return float(totals[-1].min()), indices[:0:-1]
