"""A centre line that follows a drawn course, such as a feed's shape, as closely as track can."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from twin.line.build.alignment import Alignment, Spot
from twin.line.build.course import BEAM_HEIGHT_M, Plan, least_squares
from twin.line.geometry import Floats

KNOT_SPACING_M, MOST_ARCS = 25.0, 48  # between two stations
STIFFNESS = 400.0  # smooths away what is shorter than about 50 m
EASY_RADIUS_M = 180.0  # a tighter curve costs ever more, as its tightest part sets its limit
CATCH_UP = 0.4  # the share of a lead or lag along the course that the next gap tries to make up
CORNER_STEPS, MOST_CUT = 37, 0.025  # in steps of 10 m, and as a share of the course
ALONG_WEIGHT = 0.15  # a miss along the course matters less than one across it
STATION_WEIGHT = 2.0
FORGIVING_FROM_M = 8.0  # a greater miss pulls no harder, so it cannot force a tight curve


class Gap(NamedTuple):
    """From one station to the next. The track is straight for so far at each end."""

    length_m: float
    course: Plan
    straights_m: tuple[float, float]
    easing: float = 1.0  # multiplies the stiffness


def along_m(course: Plan) -> Floats:
    return np.concatenate(([0.0], np.cumsum(np.abs(np.diff(course)))))


def points_at(course: Plan, distances_m: Floats) -> Plan:
    return np.asarray(np.interp(distances_m, along_m(course), course))


def track_length_m(course: Plan) -> float:
    """Track cuts a course's corners, so it is a little shorter."""
    length_m = float(along_m(course)[-1])
    steps = np.diff(points_at(course, np.linspace(0, length_m, math.ceil(length_m / 10) + 2)))
    window = np.hanning(CORNER_STEPS)
    eased = np.convolve(np.pad(steps, CORNER_STEPS // 2, "edge"), window / window.sum(), "valid")
    return max(float(np.abs(eased).sum()), (1 - MOST_CUT) * length_m)


def is_straight(course: Plan, length_m: float) -> bool:
    """Whether the course's first stretch strays no further from its chord than track may."""
    points = points_at(course, np.linspace(0, length_m, 9)) - course[0]
    return bool(np.abs((points * np.exp(-1j * np.angle(points[-1]))).imag).max() < FORGIVING_FROM_M)


def traced(gaps: Sequence[Gap], start: Spot | None = None) -> Alignment:
    """Level, with the gaps' lengths kept exactly. A branch has a `start` that it runs on from."""
    here, height_m, heading = complex(gaps[0].course[0]), BEAM_HEIGHT_M, None
    if start:
        east, north, height_m = start.point()
        here = complex(east, north)
        heading = start.alignment.heading(start.chainage_m) + math.pi * (start.facing < 0)
    origin, run_m = here, 0.0
    knots: list[float] = []
    headings: list[float] = []
    for index, gap in enumerate(gaps):
        # Each gap is fitted together with the next, so that it ends heading the right way.
        leaving = start is not None and not index
        values = _fitted(gaps[index : index + 2], here, heading, leaving)
        own = _knots(gap)
        values = values[: len(own)]
        here += _chords(np.diff(own), values).sum()
        knots += (run_m + own).tolist()
        headings += values.tolist()
        heading, run_m = headings[-1], run_m + gap.length_m
    metres = np.linspace(0.0, run_m, math.ceil(run_m) + 1)
    turned, heights = np.interp(metres, knots, headings), np.full(len(metres), height_m)
    from_m = start.chainage_m if start else 0.0
    if start is None or start.facing > 0:
        return Alignment(from_m + metres, turned, heights, origin)
    far_end = origin + _chords(np.diff(metres), turned).sum()
    return Alignment(from_m - metres[::-1], turned[::-1] - math.pi, heights, far_end)


def _knots(gap: Gap) -> Floats:
    first_m, last_m = gap.straights_m[0] + 2, gap.length_m - gap.straights_m[1] - 2
    arcs = min(max(math.ceil((last_m - first_m) / KNOT_SPACING_M), 3), MOST_ARCS)
    return np.array([0.0, *np.linspace(first_m, last_m, arcs + 1), gap.length_m])


def _chords(lengths: Floats, headings: Floats) -> Plan:
    arcs = lengths * np.sinc(np.diff(headings) / (2 * np.pi))
    return np.asarray(arcs * np.exp(0.5j * (headings[:-1] + headings[1:])))


def _fitted(gaps: Sequence[Gap], start: complex, heading: float | None, leaving: bool) -> Floats:
    """The heading at each knot. A branch that is `leaving` aims only at its first station."""
    lengths, targets, tangents, weights, stiffness, bends = map(
        np.concatenate, zip(*(_sampled(g, leaving and g is gaps[0]) for g in gaps), strict=True)
    )
    if not leaving:
        direction = tangents[0]
        targets = (
            targets + (1 - CATCH_UP) * direction * ((start - gaps[0].course[0]) / direction).real
        )
    owners = np.concatenate(([0], np.cumsum(bends)))  # the ends of a straight share one heading
    guess = np.unwrap([np.angle(tangents[0]) if heading is None else heading, *np.angle(tangents)])
    first = guess[np.searchsorted(owners, np.arange(owners[-1] + 1))]
    held = int(heading is not None)
    at_knots = np.eye(len(first))[owners]
    curvature = np.diff(at_knots, axis=0) / lengths[:, None]
    bending = (stiffness * np.sqrt(lengths))[:, None] * curvature
    mean = (at_knots[:-1] + at_knots[1:]) / 2

    def whole(free: Floats) -> Floats:
        return np.concatenate((first[:held], free))

    def misses(free: Floats) -> tuple[Plan, Plan]:
        chords = _chords(lengths, whole(free)[owners])
        return chords, (start + np.cumsum(chords) - targets) / tangents

    def tightness(free: Floats) -> Floats:
        return np.asarray((EASY_RADIUS_M * curvature @ whole(free)) ** 2)

    def split(values: Plan, scale: Floats) -> Floats:
        return np.concatenate((ALONG_WEIGHT * scale * values.real, scale * values.imag))

    def softness(miss: Plan) -> Floats:
        return np.asarray((1 + (np.abs(miss) / FORGIVING_FROM_M) ** 2) ** -0.25)

    free, scale = first[held:], weights

    def residuals(free: Floats) -> Floats:
        bent = bending @ whole(free) * (1 + tightness(free))
        return np.concatenate((split(misses(free)[1], scale), bent))

    def jacobian(free: Floats) -> Floats:
        swings = np.cumsum(1j * misses(free)[0][:, None] * mean, axis=0) / tangents[:, None]
        bent = bending * (1 + 3 * tightness(free))[:, None]
        return np.vstack((split(swings, scale[:, None]), bent))[:, held:]

    for _ in range(4):
        scale = weights * softness(misses(free)[1])
        free = least_squares(free, residuals, jacobian, steps=6)
    return np.asarray(whole(free)[owners])


def _sampled(gap: Gap, leaving: bool) -> tuple[Floats, Plan, Plan, Floats, Floats, Floats]:
    """For each piece: its length, end, direction, weight and stiffness, and whether it bends."""
    knots = _knots(gap)
    course_m = along_m(gap.course)[-1]
    on_course = course_m * knots / gap.length_m
    behind, ahead = (points_at(gap.course, on_course[1:] + m) for m in (-30.0, 30.0))
    lengths = np.diff(knots)
    weights = np.sqrt(lengths / KNOT_SPACING_M) * (0.1 if leaving else 1.0)
    weights[-1] = STATION_WEIGHT * math.sqrt(lengths[-1] / KNOT_SPACING_M)
    bends = np.ones(len(lengths), dtype=int)
    bends[[0, -1]] = 0
    tangents = np.exp(1j * np.angle(ahead - behind))
    stiffness = np.full(len(lengths), STIFFNESS * gap.easing)
    return lengths, points_at(gap.course, on_course[1:]), tangents, weights, stiffness, bends
