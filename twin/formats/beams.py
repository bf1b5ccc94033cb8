"""Finds the beams that a latitude and longitude may lie on."""

import cmath
import math
from collections import defaultdict

import numpy as np

from twin.formats.gtfs.globe import Globe, to_plan
from twin.line.geometry import point_offsets_m, positions_m
from twin.line.model import Line
from twin.shadow.reports import Spot

PIECE_M = 25.0  # a line with coordinates is bent a little to fit them
OFF_LINE_M = 60.0
SQUARE_M = 100.0
BEARING_ERROR = math.radians(30.0)
WORST_BEARING, WORST_FIT = 6.0, 25.0  # as costs, so that one bad value does not decide for long
MOST_SPOTS = 12


class Beams:
    """The line lies on the earth as it does in the GTFS feeds that Beamtwin writes."""

    def __init__(self, line: Line) -> None:
        globe, self._lengths_m = Globe(line), [segment.length_m for segment in line.segments]
        self._origin = globe.position(globe.point(line.segments[0].id, 0.0))
        pieces = []
        for index, segment in enumerate(line.segments):
            offsets_m = np.union1d(
                point_offsets_m(segment), np.arange(0, segment.length_m, PIECE_M)
            )
            offsets_m = offsets_m[np.diff(offsets_m, append=np.inf) > 0.5]
            east, north, _ = positions_m(segment, offsets_m).T
            points = to_plan(np.array(globe.positions(east + 1j * north)), self._origin)
            segments = np.full(len(points) - 1, index)
            pieces.append(
                (segments, offsets_m[:-1], np.diff(offsets_m), points[:-1], np.diff(points))
            )
        self._segment, self._from_m, self._span_m, self._start, self._step = (
            np.concatenate(column) for column in zip(*pieces, strict=True)
        )
        squares: dict[tuple[int, int], list[int]] = defaultdict(list)
        for piece, point in enumerate((self._start + self._step / 2).tolist()):
            east, north = _square(point)
            for across in -1, 0, 1:
                for up in -1, 0, 1:
                    squares[east + across, north + up].append(piece)
        self._near = {square: np.array(found) for square, found in squares.items()}

    def spots(
        self, lat: float, lon: float, bearing: float | None, accuracy_m: float
    ) -> tuple[Spot, ...]:
        """The nearest point of each beam near by, in each direction. None if it is off the line."""
        point = complex(to_plan(np.array([(lat, lon)]), self._origin)[0])
        if (near := self._near.get(_square(point))) is None:
            return ()
        steps, towards = self._step[near], point - self._start[near]
        shares = np.clip((towards * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-9), 0, 1)
        apart_m = np.abs(towards - shares * steps)
        nearest: dict[int, int] = {}
        for i in np.argsort(apart_m)[: np.count_nonzero(apart_m <= OFF_LINE_M)].tolist():
            nearest.setdefault(int(self._segment[near[i]]), i)
        spots = []
        for segment, i in nearest.items():
            offset_m = float(self._from_m[near[i]] + shares[i] * self._span_m[near[i]])
            fit = min(float(apart_m[i] ** 2 - apart_m.min() ** 2) / (2 * accuracy_m**2), WORST_FIT)
            for back, along_m in enumerate((offset_m, self._lengths_m[segment] - offset_m)):
                cost = fit + _misfit(complex(steps[i]) * (-1) ** back, bearing)
                spots.append(Spot(2 * segment + back, round(along_m, 2), round(cost, 3)))
        return tuple(sorted(spots, key=lambda spot: spot.cost)[:MOST_SPOTS])


def _square(point: complex) -> tuple[int, int]:
    return math.floor(point.real / SQUARE_M), math.floor(point.imag / SQUARE_M)


def _misfit(heading: complex, bearing: float | None) -> float:
    if bearing is None:
        return 0.0
    off = cmath.phase(heading * cmath.rect(1.0, math.radians(bearing - 90.0)))
    return min((off / BEARING_ERROR) ** 2 / 2, WORST_BEARING)
