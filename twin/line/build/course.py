"""The centre line through a list of stations: invented, or fitted to their coordinates."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from twin.line.build.alignment import Alignment, Curve
from twin.line.geometry import Floats
from twin.line.model import Station

Plan = NDArray[np.complex128]  # east + i north, in metres
Straights = Sequence[tuple[float, float]]  # before and after the middle of each station

BEAM_HEIGHT_M = 12.0
EARTH_RADIUS_M = 6_371_000.0
GENTLE_RADIUS_M = 2000.0  # no limit at 120 km/h
GENTLE_TURNS_DEG = (14.0, -20.0, -9.0, 18.0, 11.0, -14.0)  # they add up to none
KEEP_STRAIGHT_M = 260.0  # on each side of a platform, for its crossovers

ARCS_BETWEEN_STATIONS = 6
# Weighs bending against missing a station: 300 m of a 500 m radius is as bad as missing by 14 m.
STIFFNESS = 400.0
FIT_STEPS = 60


def invented(chainages_m: Sequence[float], station_m: float) -> Alignment:
    """Level, with a gentle curve between stations wherever there is room."""
    curves: list[Curve] = []
    for start, end in pairwise(chainages_m):
        turn_deg = GENTLE_TURNS_DEG[len(curves) % len(GENTLE_TURNS_DEG)]
        room_m = end - start - station_m - 2 * KEEP_STRAIGHT_M
        length_m = min(room_m, GENTLE_RADIUS_M * math.radians(abs(turn_deg)))
        if length_m > 100:
            turn_deg = math.copysign(math.degrees(length_m / GENTLE_RADIUS_M), turn_deg)
            curves.append(Curve((start + end - length_m) / 2, GENTLE_RADIUS_M, turn_deg))
    return Alignment.designed(0.0, curves, [(0, BEAM_HEIGHT_M), (chainages_m[-1], BEAM_HEIGHT_M)])


def projected(stations: Sequence[Station]) -> Plan:
    """Metres east and north of the first station."""
    lat = np.radians([station.lat or 0.0 for station in stations])
    lon = np.unwrap(np.radians([station.lon or 0.0 for station in stations]))
    steps = np.diff(lon) * np.cos((lat[:-1] + lat[1:]) / 2) + 1j * np.diff(lat)
    return np.concatenate(([0j], np.cumsum(steps) * EARTH_RADIUS_M))


def fitted(chainages_m: Sequence[float], targets: Plan, straights_m: Straights) -> Alignment:
    """Level, straight through each station, and as little curved as passing near them allows.

    Chainages are kept exactly. Where they disagree with the coordinates, the coordinates give way.
    """
    distances, chords = np.diff(chainages_m), np.diff(targets)
    chords *= np.minimum(1, 0.998 * distances / np.abs(chords))
    knots = _knots(chainages_m, straights_m)
    # The three knots of a station share one heading; each knot between stations has its own.
    per_gap = ARCS_BETWEEN_STATIONS
    gap_owners = np.array([0, *range(per_gap + 1)])
    gaps = len(distances)
    owners = np.append(per_gap * np.arange(gaps)[:, None] + gap_owners, gaps * per_gap)
    headings = _relaxed(_first_guess(distances, chords), knots, owners, np.cumsum(chords))
    chainages = np.arange(0.0, chainages_m[-1] + 1)
    heights = np.full(len(chainages), BEAM_HEIGHT_M)
    return Alignment(chainages, np.interp(chainages, knots, headings[owners]), heights)


def _knots(chainages_m: Sequence[float], straights_m: Straights) -> Floats:
    """Each station's centre, then the ends of the arcs that lead to the next."""
    knots: list[float] = []
    for gap, (start, end) in enumerate(pairwise(chainages_m)):
        first_m, last_m = start + straights_m[gap][1] + 2, end - straights_m[gap + 1][0] - 2
        knots += [start, *np.linspace(first_m, last_m, ARCS_BETWEEN_STATIONS + 1)]
    return np.array([*knots, chainages_m[-1]])


def _first_guess(distances: Floats, chords: Plan) -> Floats:
    """Headings along each chord, bowed to use up the length that the chord leaves over."""
    bearings = np.unwrap(np.angle(chords))
    at_stations = (np.append(bearings[0], bearings) + np.append(bearings, bearings[-1])) / 2
    share = np.arange(1, ARCS_BETWEEN_STATIONS) / ARCS_BETWEEN_STATIONS
    headings: list[float] = []
    for gap, bearing in enumerate(bearings):
        bow = 2 * math.sqrt(1 - abs(chords[gap]) / distances[gap])
        bow = math.copysign(bow, at_stations[gap] - at_stations[gap + 1])
        headings += [at_stations[gap], *(bearing + bow * np.sin(2 * np.pi * share))]
    return np.array([*headings, at_stations[-1]])


def _relaxed(headings: Floats, knots: Floats, owners: NDArray[np.int_], targets: Plan) -> Floats:
    """Weighs the misses at the stations against the bending between them."""
    lengths = np.diff(knots)
    at_knots = np.eye(len(headings))[owners]
    turning, mean = np.diff(at_knots, axis=0), (at_knots[:-1] + at_knots[1:]) / 2
    bending = STIFFNESS * turning / np.sqrt(lengths)[:, None]
    arrivals = slice(ARCS_BETWEEN_STATIONS + 1, None, ARCS_BETWEEN_STATIONS + 2)

    def chords(values: Floats) -> Plan:
        arcs = lengths * np.sinc(turning @ values / (2 * np.pi))
        return np.asarray(arcs * np.exp(1j * (mean @ values)))

    def residuals(values: Floats) -> Floats:
        misses = np.cumsum(chords(values))[arrivals] - targets
        return np.concatenate((misses.real, misses.imag, bending @ values))

    def jacobian(values: Floats) -> Floats:
        swings = np.cumsum(1j * chords(values)[:, None] * mean, axis=0)[arrivals]
        return np.vstack((swings.real, swings.imag, bending))

    return least_squares(headings, residuals, jacobian, FIT_STEPS)


def least_squares(
    headings: Floats,
    residuals: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    steps: int,
) -> Floats:
    """Levenberg-Marquardt, from these headings."""
    damping = 1e3
    for _ in range(steps):
        slopes, errors = jacobian(headings), residuals(headings)
        normal = slopes.T @ slopes + damping * np.eye(len(headings))
        step = np.linalg.solve(normal, -slopes.T @ errors)
        if np.linalg.norm(residuals(headings + step)) < np.linalg.norm(errors):
            headings, damping = headings + step, damping / 3
        else:
            damping *= 6
        if np.abs(step).max() < 1e-4:
            break
    return headings
