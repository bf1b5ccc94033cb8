"""What follows from the shape of a segment: its heights and its speed limits."""

import math
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from twin.line.model import Line, Restriction, Segment

Floats = NDArray[np.float64]
Zone = tuple[float, float, float]

LIMIT_STEP_KMH = 5.0
# Curvature is measured between points this far apart, so that rounded coordinates do not show.
BASELINE_M = 10.0
# A curve lasts while its curvature is above this share of the least that would need a limit.
CURVE_ENDS_AT = 0.6
# Curves closer than this leave no room to speed up between them.
SHORTEST_STRAIGHT_M = 30.0
ROUNDING_ALLOWANCE = 1.003


def distances_m(points: Floats) -> Floats:
    """The distance from the first point to each point, along the points."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return np.concatenate(([0.0], np.cumsum(steps)))


def point_offsets_m(segment: Segment) -> Floats:
    """The offset of each of the segment's points."""
    along = distances_m(np.array(segment.points, dtype=np.float64))
    offsets: Floats = along * (segment.length_m / along[-1])
    return offsets


def positions_m(segment: Segment, offsets_m: Floats) -> Floats:
    """One row of (east, north, height) for each offset."""
    known = point_offsets_m(segment)
    return np.column_stack([np.interp(offsets_m, known, c) for c in np.array(segment.points).T])


def heights_m(segment: Segment, offsets_m: Floats) -> Floats:
    """The height of the beam at each offset."""
    heights = [point[2] for point in segment.points]
    return np.asarray(np.interp(offsets_m, point_offsets_m(segment), heights))


def speed_zones(line: Line, segment: Segment) -> list[Zone]:
    """`(from_m, to_m, limit_mps)` in order, covering the whole segment."""
    limits = [*segment.restrictions, *_curve_limits(segment, line.lateral_acceleration_mps2)]
    edges = {0.0, segment.length_m}
    edges.update(m for r in limits for m in (r.from_m, r.to_m) if 0 < m < segment.length_m)
    zones: list[Zone] = []
    for start, end in pairwise(sorted(edges)):
        here = [r.limit_kmh for r in limits if r.from_m < end and r.to_m > start]
        limit_mps = min([segment.limit_kmh, *here]) / 3.6
        if zones and zones[-1][2] == limit_mps:
            start = zones.pop()[0]
        zones.append((start, end, limit_mps))
    return zones


def _curvatures(segment: Segment, offsets: Floats) -> Floats:
    """The signed curvature in plan at each point, from the circle through it and two others."""
    baseline = 0.95 * min(BASELINE_M, segment.length_m / 4)
    behind = np.searchsorted(offsets, offsets - baseline, side="right") - 1
    ahead = np.searchsorted(offsets, offsets + baseline)
    inner = np.flatnonzero((behind >= 0) & (ahead < len(offsets)))
    if not len(inner):
        return np.zeros(len(offsets))
    plan = np.array([complex(east, north) for east, north, _ in segment.points])
    first, second = plan[inner] - plan[behind[inner]], plan[ahead[inner]] - plan[inner]
    sides = np.abs(first) * np.abs(second) * np.abs(first + second)
    curvatures = 2 * (first.conj() * second).imag / np.maximum(sides, 1e-9)
    # A point just inside an end takes its neighbour's value. The ends themselves have none.
    result = np.asarray(np.interp(offsets, offsets[inner], curvatures))
    result[[0, -1]] = 0.0
    return result


def _curve_limits(segment: Segment, lateral_mps2: float) -> list[Restriction]:
    """One steady limit for each curve, set by its tightest part."""
    offsets = point_offsets_m(segment)
    curvatures = _curvatures(segment, offsets)
    slight = CURVE_ENDS_AT * lateral_mps2 / (segment.limit_kmh / 3.6) ** 2
    hands = np.sign(curvatures) * (np.abs(curvatures) > slight)
    limits: list[Restriction] = []
    for hand, run in groupby(range(len(offsets)), key=hands.tolist().__getitem__):
        if not hand:
            continue
        indices = list(run)
        bends = np.abs(curvatures[indices])
        tightest = float(np.median(bends[bends >= 0.9 * bends.max()]))
        exact_kmh = 3.6 * math.sqrt(lateral_mps2 / tightest) * ROUNDING_ALLOWANCE
        limit_kmh = max(exact_kmh // LIMIT_STEP_KMH, 1) * LIMIT_STEP_KMH
        # The curve takes in the next point on each side, and any others too near to be measured.
        before, after = offsets[: indices[0]], offsets[indices[-1] + 1 :]
        start = before[before >= offsets[indices[0]] - BASELINE_M].min(initial=before[-1]).item()
        end = after[after <= offsets[indices[-1]] + BASELINE_M].max(initial=after[0]).item()
        if limits and 0 < start - limits[-1].to_m < SHORTEST_STRAIGHT_M:
            limits.append(Restriction(limits[-1].to_m, start, max(limit_kmh, limits[-1].limit_kmh)))
        limits.append(Restriction(start, end, limit_kmh))
    return limits
