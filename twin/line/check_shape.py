"""Checks that the beam could be built: no gaps, kinks, cliffs or level crossings."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from twin.errors import Problem
from twin.line.check_values import fault
from twin.line.geometry import Floats, distances_m, positions_m
from twin.line.model import MAX_GRADIENT, Line, Place, Segment
from twin.line.walk import Walk, Way

MAX_GAP_M = 0.1
MAX_KINK_DEG = 15.0
LENGTH_TOLERANCE = 0.01  # as a share, on top of MAX_GAP_M
HEIGHT_ROUNDING_M = 0.002
FLYOVER_CLEARANCE_M = 7.0
MAX_PLACE_GRADIENT = 0.003
MAX_PLACE_BOW_M = 0.1
CRAWL_MPS = 1.1


def shape_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    points = {segment.id: np.array(segment.points, dtype=np.float64) for segment in line.segments}
    for segment in line.segments:
        yield from (fault(segment, cause) for cause in _segment_faults(segment, points[segment.id]))
        yield from (
            fault(segment, cause) for cause in _limit_faults(line, segment, points[segment.id])
        )
    yield from _joint_problems(walk, points)
    for place in (*line.platforms, *line.berths):
        segment = walk.segments[place.segment]
        yield from (fault(place, cause) for cause in _place_faults(place, segment))
    yield from _crossing_problems(line)


def _limit_faults(line: Line, segment: Segment, points: Floats) -> Iterator[str]:
    """ATP keeps a train so far below a limit that even a runaway stays within it."""
    steps = np.diff(points, axis=0)
    fall = min(float((np.abs(steps[:, 2]) / np.hypot(*steps[:, :2].T)).max()), MAX_GRADIENT)
    least_kmh = math.ceil(3.6 * (CRAWL_MPS + max(v.runaway_mps(fall) for v in line.vehicles)))
    limit_kmh = min([segment.limit_kmh, *(r.limit_kmh for r in segment.restrictions)])
    if limit_kmh < least_kmh:
        yield f"no train can move under ATP at {limit_kmh:g} km/h; use {least_kmh} or more"


def _segment_faults(segment: Segment, points: Floats) -> Iterator[str]:
    drawn_m = distances_m(points)[-1]
    if abs(drawn_m - segment.length_m) > MAX_GAP_M + LENGTH_TOLERANCE * drawn_m:
        yield f"length_m is {segment.length_m:g}, but its points run for {drawn_m:.1f} m"
    steps = np.diff(points, axis=0)
    plan = steps[:, 0] + 1j * steps[:, 1]
    gradients = (np.abs(steps[:, 2]) - HEIGHT_ROUNDING_M) / np.abs(plan)
    if gradients.max() > MAX_GRADIENT:
        yield (
            f"the gradient after point {gradients.argmax() + 1} is {1000 * gradients.max():.0f}‰; "
            f"the most allowed is {1000 * MAX_GRADIENT:g}‰"
        )
    kinks_deg = np.abs(np.angle(plan[1:] / plan[:-1], deg=True))
    if kinks_deg.max(initial=0) > MAX_KINK_DEG:
        yield f"has a kink of {kinks_deg.max():.0f}° at point {kinks_deg.argmax() + 2}"


def _joint_problems(walk: Walk, points: Mapping[str, Floats]) -> Iterator[Problem]:
    def along(way: Way) -> Floats:
        return points[way.segment][:: 1 if way.direction == "forward" else -1]

    for way in walk.ways():
        for onward in walk.onward(way):
            if onward.segment < way.segment:
                continue  # the same joint is met from its other side
            before, after = along(way), along(onward)
            place, pair = f"node {walk.exit_node(way)}", f"{way.segment} and {onward.segment}"
            turn = complex(*(after[1] - after[0])[:2]) / complex(*(before[-1] - before[-2])[:2])
            if (gap_m := math.dist(before[-1], after[0])) > MAX_GAP_M:
                yield Problem(place, f"there is a gap of {gap_m:.2f} m between {pair}")
            elif (kink_deg := abs(np.angle(turn, deg=True))) > MAX_KINK_DEG:
                yield Problem(place, f"there is a kink of {kink_deg:.0f}° between {pair}")


def _place_faults(place: Place, segment: Segment) -> Iterator[str]:
    points = positions_m(segment, np.linspace(place.from_m, place.to_m, 9))
    gradient = np.ptp(points[:, 2]) / (place.to_m - place.from_m)
    if gradient > MAX_PLACE_GRADIENT:
        yield f"must be level, but has a gradient of {1000 * gradient:.0f}‰"
    plan = points[:, 0] + 1j * points[:, 1] - complex(*points[0, :2])
    bow_m = np.abs((plan * np.exp(-1j * np.angle(plan[-1]))).imag).max()
    if bow_m > MAX_PLACE_BOW_M:
        yield f"must be straight, but bows by {bow_m:.2f} m"


def _crossing_problems(line: Line) -> Iterator[Problem]:
    """A suspended beam has no diamond crossings: one track must fly over the other."""
    points = [np.array(segment.points, dtype=np.float64) for segment in line.segments]
    low = np.array([p[:, :2].min(axis=0) for p in points])
    high = np.array([p[:, :2].max(axis=0) for p in points])
    for index, segment in enumerate(line.segments):
        near = ((low[:index] < high[index]) & (high[:index] > low[index])).all(axis=1)
        for other_index in np.flatnonzero(near):
            other = line.segments[other_index]
            if {segment.start, segment.end} & {other.start, other.end}:
                continue
            apart_m = _height_apart_m(points[index], points[other_index])
            if apart_m < FLYOVER_CLEARANCE_M:
                yield fault(
                    segment,
                    f"crosses {other.id} with {apart_m:.1f} m between their heights; "
                    f"a flyover needs {FLYOVER_CLEARANCE_M:g} m",
                )


def _height_apart_m(one: Floats, other: Floats) -> float:
    """The least difference in height where two tracks cross in plan; infinite if they do not."""
    a, b = (points[:, 0] + 1j * points[:, 1] for points in (one, other))
    a_steps, b_steps, least_m = np.diff(a), np.diff(b), math.inf
    for first in range(0, len(a_steps), 256):  # in slices, to bound the memory
        steps = a_steps[first : first + 256, None]
        between = b[:-1] - a[:-1][first : first + 256, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            skew = (steps.conj() * b_steps).imag
            on_a = (between.conj() * b_steps).imag / skew
            on_b = (between.conj() * steps).imag / skew
        hits = (np.abs(skew) > 1e-6) & (np.abs(on_a - 0.5) <= 0.5) & (np.abs(on_b - 0.5) <= 0.5)
        for i, j in np.argwhere(hits):
            height_a = np.interp(first + i + on_a[i, j], range(len(a)), one[:, 2])
            height_b = np.interp(j + on_b[i, j], range(len(b)), other[:, 2])
            least_m = min(least_m, float(abs(height_a - height_b)))
    return least_m
