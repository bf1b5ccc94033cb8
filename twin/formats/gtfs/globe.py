"""Between latitude and longitude and a line's plan, in metres east and north."""

import math
from collections import defaultdict

import numpy as np

from twin.line.build.course import EARTH_RADIUS_M, Plan
from twin.line.geometry import Floats, positions_m
from twin.line.model import Line

Position = tuple[float, float]  # latitude and longitude

# Where the plan of a line without coordinates has its origin: in the open Pacific.
NOWHERE: Position = 30.0, 160.0
DEGREE_M = math.radians(EARTH_RADIUS_M)


def to_plan(positions: Floats, origin: Position) -> Plan:
    """Each row of latitude and longitude, as seen from `origin`."""
    lat, lon = positions.T
    east = ((lon - origin[1] + 180) % 360 - 180) * np.cos(np.radians((lat + origin[0]) / 2))
    return np.asarray(DEGREE_M * (east + 1j * (lat - origin[0])))


def apart_m(one: Position, other: Position) -> float:
    return float(abs(to_plan(np.array([one]), other)[0]))


class Globe:
    """Puts a line on the earth, so that each station with coordinates lies exactly on them."""

    def __init__(self, line: Line) -> None:
        self.segments = {segment.id: segment for segment in line.segments}
        middles: dict[str, list[complex]] = defaultdict(list)
        for platform in line.platforms:
            middle_m = (platform.from_m + platform.to_m) / 2
            middles[platform.station].append(self.point(platform.segment, middle_m))
        self.centres = {station: sum(points) / len(points) for station, points in middles.items()}
        anchors = [
            (self.centres[station.id], station.lat, station.lon)
            for station in line.stations
            if station.lat is not None and station.lon is not None
        ] or [(0j, *NOWHERE)]
        self._plan, self._lat, self._lon = map(np.array, zip(*anchors, strict=True))
        self._lon = np.unwrap(self._lon, period=360)

    def point(self, segment: str, offset_m: float) -> complex:
        east, north, _ = positions_m(self.segments[segment], np.array([offset_m]))[0]
        return complex(east, north)

    def positions(self, points: Plan) -> list[Position]:
        """As reckoned from each station, with the nearest ones counting most."""
        offsets = points[:, None] - self._plan
        weights = 1 / (np.abs(offsets) + 1.0) ** 3
        lats = self._lat + offsets.imag / DEGREE_M
        lons = self._lon + offsets.real / DEGREE_M / np.cos(np.radians((lats + self._lat) / 2))
        lat, lon = (np.average(values, axis=1, weights=weights) for values in (lats, lons))
        lon = (lon + 180) % 360 - 180
        return list(zip(lat.round(7).tolist(), lon.round(7).tolist(), strict=True))

    def position(self, point: complex) -> Position:
        return self.positions(np.array([point]))[0]
