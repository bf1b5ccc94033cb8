"""Divides a line among its STCs: one for each depot, and one for every few stations."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from math import ceil

from msgspec import Struct

from twin.line.graph import Graph
from twin.line.model import Berth, Platform

STATIONS_PER_AREA = 4


class Area(Struct, frozen=True):
    """A depot has no stations."""

    id: str
    stations: tuple[str, ...]
    sections: tuple[str, ...]


def areas_of(graph: Graph) -> list[Area]:
    """The main line has at least two. A section belongs with the station nearest by track."""
    neighbours = neighbours_of(graph)
    depots = _depots(graph, neighbours)
    in_depot = set().union(*depots)
    nearest = _nearest_stations(graph, neighbours)
    stations = [station.id for station in graph.line.stations]
    size = ceil(len(stations) / max(ceil(len(stations) / STATIONS_PER_AREA), 2))
    areas = []
    for number, first in enumerate(range(0, len(stations), size), 1):
        own = tuple(stations[first : first + size])
        sections = tuple(
            name
            for section, name in enumerate(graph.sections)
            if section not in in_depot and nearest.get(section, stations[0]) in own
        )
        areas.append(Area(f"STC-{number}", own, sections))
    for number, depot in enumerate(depots, 1):
        areas.append(Area(f"STC-D{number}", (), tuple(graph.sections[s] for s in sorted(depot))))
    return areas


def neighbours_of(graph: Graph) -> dict[int, set[int]]:
    """For each section, those that a train can run into from it."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for edge in graph.edges:
        neighbours[graph.section[edge]].update(graph.section[e] for e in graph.onward[edge])
    return neighbours


def _depots(graph: Graph, neighbours: dict[int, set[int]]) -> list[set[int]]:
    """From the stabling berths to the transfer tracks or, without those, over two-way track."""
    places = {graph.section[edge]: place for edge, place in graph.place_at.items()}
    kinds = {section: p.kind for section, p in places.items() if isinstance(p, Berth)}
    platforms = {section for section, p in places.items() if isinstance(p, Platform)}
    one_way = {graph.section[edge] for edge in graph.edges if graph.with_traffic(edge)}

    def spread(start: int, open_to: Callable[[int], bool]) -> set[int]:
        found, front = {start}, [start]
        while front:
            if kinds.get(section := front.pop()) != "transfer":
                front += [s for s in neighbours[section] - found if open_to(s)]
                found.update(front)
        return found

    depots: list[set[int]] = []
    for start, kind in kinds.items():
        if kind == "stabling" and not any(start in depot for depot in depots):
            depot = spread(start, lambda _: True)
            if depot & platforms:
                depot = spread(start, lambda s: s not in one_way and s not in platforms)
            depots.append(depot.difference(*depots))
    return depots


def _nearest_stations(graph: Graph, neighbours: dict[int, set[int]]) -> dict[int, str]:
    length_m = {graph.section[edge]: graph.length_m[edge] for edge in graph.edges}
    queue = sorted((0.0, graph.place_section(p.id), p.station) for p in graph.line.platforms)
    nearest: dict[int, str] = {}
    while queue:
        far_m, section, station = heapq.heappop(queue)
        if section not in nearest:
            nearest[section] = station
            for other in neighbours[section]:
                heapq.heappush(queue, (far_m + length_m[other], other, station))
    return nearest
