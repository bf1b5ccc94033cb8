"""Which train a passenger takes. A mask has one entry for each destination."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from twin.line.graph import Graph
from twin.line.model import Platform

Mask = NDArray[np.bool_]
Run = tuple[Sequence[str], float, float]  # a trip's stations, its start and its end

NO_WAY = 1e9
DIRECT_WITHIN_S = 900.0  # people let other trains go, if a direct one is planned this soon
SLOT_S = 300.0


class Network:
    """The stations by their index, and how many stops apart they are with the usual traffic."""

    def __init__(self, graph: Graph) -> None:
        self.ids = [station.id for station in graph.line.stations]
        self.index = {station: i for i, station in enumerate(self.ids)}
        self.stops = np.where(np.eye(len(self.ids)), 0.0, NO_WAY)
        leads: list[tuple[Platform, int]] = []
        for edge, place in graph.place_at.items():
            if isinstance(place, Platform):
                for station in _next_stations(graph, edge, place.station):
                    self.stops[self.index[place.station], self.index[station]] = 1.0
                    leads.append((place, self.index[station]))
        for via in range(len(self.ids)):
            self.stops = np.minimum(self.stops, self.stops[:, via, None] + self.stops[via])
        self.platforms: dict[str, tuple[int, Mask]] = {}  # its station, and who waits on it
        placed = np.zeros(self.stops.shape, bool)
        for platform, following in leads:
            here = self.index[platform.station]
            new = self.nearer(here, following) & ~placed[here]
            placed[here] |= new
            self.platforms[platform.id] = here, new | self.platforms.get(platform.id, (0, new))[1]

    def nearer(self, here: int, there: int) -> Mask:
        return np.asarray(self.stops[there] < self.stops[here])

    def mask(self, stations: Iterable[int]) -> Mask:
        mask = np.zeros(len(self.ids), bool)
        mask[list(stations)] = True
        return mask


def _next_stations(graph: Graph, start: int, own: str) -> Iterator[str]:
    seen, edges = {start}, [start]
    while edges:
        edge = edges.pop()
        place = graph.place_at.get(edge)
        if graph.against_traffic(edge):
            continue
        if isinstance(place, Platform) and place.station != own:
            yield place.station
        else:
            edges += (onward for onward in graph.onward[edge] if onward not in seen)
            seen.update(graph.onward[edge])


class Choice:
    """People take a train that brings them nearer, and leave it where it no longer does."""

    def __init__(self, network: Network, runs: Iterable[Run]) -> None:
        self.network = network
        self._leaving: dict[int, dict[tuple[int, ...], list[float]]] = defaultdict(dict)
        for names, start_s, end_s in runs:
            stations = tuple(network.index[name] for name in names)
            for call, station in enumerate(stations[:-1]):
                about_s = start_s + (end_s - start_s) * call / (len(stations) - 1)
                self._leaving[station].setdefault(stations[call + 1 :], []).append(about_s)
        for patterns in self._leaving.values():
            for times_s in patterns.values():
                times_s.sort()
        self._direct: dict[tuple[int, int], Mask] = {}
        self._served: dict[tuple[int, tuple[int, ...]], tuple[Mask, Mask]] = {}

    def stays(self, here: int, onward: tuple[int, ...]) -> Mask:
        """On a train that will stop at `onward`."""
        return self._of(here, onward)[0]

    def boards(self, here: int, onward: tuple[int, ...], t: float, cut_short: bool) -> Mask:
        """A train that is `cut_short` is as good as any other that will come."""
        nearer, served = self._of(here, onward)
        return nearer if cut_short else nearer & (served | ~self._direct_soon(here, t))

    def _of(self, here: int, onward: tuple[int, ...]) -> tuple[Mask, Mask]:
        if (here, onward) not in self._served:
            nearer = self.network.nearer(here, onward[0] if onward else here)
            self._served[here, onward] = nearer, self.network.mask(onward)
        return self._served[here, onward]

    def _direct_soon(self, here: int, t: float) -> Mask:
        slot = int(t // SLOT_S)
        if (here, slot) not in self._direct:
            from_s, reached = (slot + 1) * SLOT_S, set[int]()
            for onward, times_s in self._leaving[here].items():
                if bisect_left(times_s, from_s) < bisect_left(times_s, from_s + DIRECT_WITHIN_S):
                    reached.update(onward)
            self._direct[here, slot] = self.network.mask(reached)
        return self._direct[here, slot]
