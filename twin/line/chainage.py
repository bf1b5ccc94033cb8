"""The kilometre of any point on the track, from the stations' own."""

import heapq
from collections import defaultdict

import numpy as np

from twin.line.geometry import Floats
from twin.line.model import Line, Segment

_FAR_M = 1e8


class Chainage:
    """Counts along the track from the first station, so two branches share their kilometres."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._segments = {segment.id: segment for segment in line.segments}
        first, second = line.stations[:2]
        self._first, self._second = self._spread(first.id), self._spread(second.id)
        self._apart_m = self._to_station_m(second.id)
        known = sorted((self._to_station_m(station.id), station.km) for station in line.stations)
        (_, first_km), (last_m, last_km) = known[0], known[-1]
        outward = np.sign(last_km - first_km) * _FAR_M / 1000
        beyond = (-_FAR_M, first_km - outward), (last_m + _FAR_M, last_km + outward)
        self._known_m, self._known_km = np.array([beyond[0], *known, beyond[1]]).T

    def km(self, segment: Segment, offsets_m: Floats) -> Floats:
        first_m = _distances_m(self._first, segment, offsets_m)
        second_m = _distances_m(self._second, segment, offsets_m)
        behind = (second_m > first_m) & (second_m > self._apart_m)
        return np.interp(np.where(behind, -first_m, first_m), self._known_m, self._known_km)

    def _middles_m(self, station: str) -> dict[str, float]:
        platforms = (platform for platform in self._line.platforms if platform.station == station)
        return {platform.segment: (platform.from_m + platform.to_m) / 2 for platform in platforms}

    def _to_station_m(self, station: str) -> float:
        return min(
            float(_distances_m(self._first, self._segments[name], np.array([middle_m]))[0])
            for name, middle_m in self._middles_m(station).items()
        )

    def _spread(self, station: str) -> "Spread":
        joined: dict[str, list[tuple[float, str]]] = defaultdict(list)
        for segment in self._line.segments:
            joined[segment.start].append((segment.length_m, segment.end))
            joined[segment.end].append((segment.length_m, segment.start))
        middles_m, queue = self._middles_m(station), []
        for name, middle_m in middles_m.items():
            segment = self._segments[name]
            queue += [(middle_m, segment.start), (segment.length_m - middle_m, segment.end)]
        heapq.heapify(queue)
        nodes_m: dict[str, float] = {}
        while queue:
            distance_m, node = heapq.heappop(queue)
            if node not in nodes_m:
                nodes_m[node] = distance_m
                for length_m, other in joined[node]:
                    heapq.heappush(queue, (distance_m + length_m, other))
        return nodes_m, middles_m


# From a station: the distance to each node, and the middle of each of its own platforms.
Spread = tuple[dict[str, float], dict[str, float]]


def _distances_m(spread: Spread, segment: Segment, offsets_m: Floats) -> Floats:
    nodes_m, middles_m = spread
    if segment.id in middles_m:
        return np.abs(offsets_m - middles_m[segment.id])
    to_end_m = segment.length_m - offsets_m
    return np.minimum(nodes_m[segment.start] + offsets_m, nodes_m[segment.end] + to_end_m)
