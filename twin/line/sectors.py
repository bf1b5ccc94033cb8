"""Divides a line into the places where things happen, and into its supply sections.

Each sector has a staff protection switch, fire and water detectors, and cameras. All follows from
the track, so that any line has them.
"""

from collections.abc import Iterable
from functools import cached_property
from os.path import commonprefix
from typing import Literal

import numpy as np
from msgspec import Struct

from twin.line import geometry
from twin.line.areas import areas_of, neighbours_of
from twin.line.formations import door_pitch_m
from twin.line.graph import Graph, opposite
from twin.line.model import Berth, Platform, Segment

SectorKind = Literal["station", "stretch", "depot", "shed", "wash"]

ADJACENT_M = 8.0  # another beam this near can be fouled
_SAMPLE_M = 5.0


class Sector(Struct, frozen=True):
    """A station's platforms, both beams between stations, a depot's yard, or one shed track.

    `stations` are those that it is, or touches. A shed and a wash have a door.
    """

    id: str
    kind: SectorKind
    stations: tuple[str, ...]
    sections: tuple[str, ...]


class Supply(Struct, frozen=True):
    """A section of the traction power supply: a depot, or a station and the track after it."""

    id: str
    sectors: tuple[str, ...]
    sections: tuple[str, ...]


class Sectors:
    def __init__(self, graph: Graph) -> None:
        self.graph, self._neighbours = graph, neighbours_of(graph)
        self._places = {graph.place_section(name): place for name, place in graph.places.items()}
        self.index = {name: i for i, name in enumerate(graph.sections)}
        self.by_id: dict[str, Sector] = {}
        fed = self._divide()
        self.sheds = {s.id: s for s in self.by_id.values() if s.kind in ("shed", "wash")}
        self.supplies = {
            f"PS-{number}": Supply(
                f"PS-{number}",
                tuple(sector.id for sector in sectors),
                tuple(name for sector in sectors for name in sector.sections),
            )
            for number, sectors in enumerate(filter(None, fed), 1)
        }
        sectors = {name: sector for sector in self.by_id.values() for name in sector.sections}
        supplies = {name: key for key, supply in self.supplies.items() for name in supply.sections}
        self.sector_of = [sectors[name] for name in graph.sections]
        self.supply_of = [supplies[name] for name in graph.sections]

    @cached_property
    def termini(self) -> list[str]:
        """The stations with other stations on one side only."""
        between = [s.stations for s in self.by_id.values() if len(s.stations) > 1]
        stations = (station.id for station in self.graph.line.stations)
        return [name for name in stations if sum(name in ends for ends in between) == 1]

    def in_depot(self, section: int) -> bool:
        return self.sector_of[section].kind not in ("station", "stretch")

    def indices(self, names: Iterable[str]) -> list[int]:
        return [self.index[name] for name in names]

    def longest(self, section: str) -> Segment:
        segments = (s for s in self.graph.line.segments if s.section == section)
        return max(segments, key=lambda segment: segment.length_m)

    def platform_doors(self, platform: Platform) -> int:
        """All along it, as far apart as those of the longest vehicle that fits."""
        edge, vehicles = self.graph.place_edges(platform.id)[0], self.graph.line.vehicles
        longest = max(vehicles, key=lambda v: (self.graph.fits(edge, v.length_m), v.length_m))
        return max(int((platform.to_m - platform.from_m + 1e-3) / door_pitch_m(longest)), 1)

    def around(self, segment: int, offset_m: float, reach_m: float) -> list[int]:
        """The sections of a stretch of beam, and those of any beam beside it (SMTC 8.8.7)."""
        points, sections = self._samples
        spot = geometry.positions_m(self.graph.line.segments[segment], np.array([offset_m]))[0]
        near = np.linalg.norm(points - spot, axis=1) <= reach_m + ADJACENT_M
        return sorted({self.graph.section[2 * segment], *sections[near].tolist()})

    def feeding(self, sections: Iterable[int]) -> list[str]:
        """The last platforms before some sections, for trains that run the usual way."""
        graph, inside = self.graph, set(sections)
        front = [e for e in graph.edges if graph.section[e] in inside]
        front = [e for e in front if not graph.against_traffic(e)]
        seen, found = set(front), set()
        while front:
            for edge in map(opposite, graph.onward[opposite(front.pop())]):
                if edge not in seen and not graph.against_traffic(edge):
                    seen.add(edge)
                    place = graph.place_at.get(edge)
                    if isinstance(place, Platform):
                        found.add(place.id)
                    elif place is None:
                        front.append(edge)
        return sorted(found)

    @cached_property
    def _samples(self) -> tuple[np.ndarray, np.ndarray]:
        points = [
            geometry.positions_m(
                s, np.arange(0, s.length_m + _SAMPLE_M, _SAMPLE_M).clip(0, s.length_m)
            )
            for s in self.graph.line.segments
        ]
        return np.concatenate(points), np.repeat(self.graph.section[::2], list(map(len, points)))

    def _divide(self) -> list[list[Sector]]:
        """Makes the sectors, and returns them as they are fed: the depots first."""
        graph, fed = self.graph, []
        order = [station.id for station in graph.line.stations]
        platforms = {i: p.station for i, p in self._places.items() if isinstance(p, Platform)}
        of_station = {
            name: [self._add(name, "station", [name], own)] if own else []
            for name in order
            for own in [{i for i, station in platforms.items() if station == name}]
        }
        rest = set(range(len(graph.sections))) - platforms.keys()
        depots = [area for area in areas_of(graph) if not area.stations]
        for number, area in enumerate(depots, 1):
            yard, sectors = set(self.indices(area.sections)) & rest, []
            rest -= yard
            kinds: dict[str, SectorKind] = {"stabling": "shed", "wash": "wash"}
            for berth, kind in kinds.items():
                for group in self._groups({i for i in yard if self._berth_kind(i) == berth}):
                    names = [self._places[i].id for i in sorted(group)]
                    name = commonprefix(names).rstrip("-_ ") or names[0]  # noqa: RUF071
                    sectors.append(self._add(name, kind, [], group))
                    yard -= group
            yards = [self._add(f"D{number}", "depot", [], yard)] if yard else []
            fed.append(yards + sectors)
        stretches: dict[tuple[str, ...], set[int]] = {}
        for group in self._groups(rest):
            touched = {platforms.get(other) for i in group for other in self._neighbours[i]}
            stretches.setdefault(tuple(s for s in order if s in touched), set()).update(group)
        for stations, group in stretches.items():
            name = "~".join(stations if len(stations) > 1 else (*stations, "end"))
            of_station[(stations or order)[0]].append(self._add(name, "stretch", stations, group))
        return [*fed, *of_station.values()]

    def _berth_kind(self, section: int) -> str | None:
        place = self._places.get(section)
        return place.kind if isinstance(place, Berth) else None

    def _groups(self, sections: set[int]) -> list[set[int]]:
        """The connected parts of some sections."""
        groups, left = [], set(sections)
        while left:
            group, front = set[int](), {min(left)}
            while front:
                group |= front
                left -= front
                front = {other for i in front for other in self._neighbours[i]} & left
            groups.append(group)
        return groups

    def _add(
        self, name: str, kind: SectorKind, stations: Iterable[str], sections: set[int]
    ) -> Sector:
        while name in self.by_id:
            name += "+"
        names = tuple(self.graph.sections[i] for i in sorted(sections))
        self.by_id[name] = Sector(name, kind, tuple(stations), names)
        return self.by_id[name]
