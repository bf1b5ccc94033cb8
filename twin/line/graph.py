"""The track as a directed graph.

An edge is a segment in one direction: twice the segment's index, plus one when running backward.
"""

from collections import defaultdict
from typing import NamedTuple

from twin.line.model import Berth, Direction, Line, Platform, Segment

NORMAL, REVERSE = 0, 1


class Lie(NamedTuple):
    """A switch, by index, in one of its two positions."""

    switch: int
    position: int


def opposite(edge: int) -> int:
    return edge ^ 1


def is_forward(edge: int) -> bool:
    return edge % 2 == 0


class Graph:
    """Indexes a checked line for walking."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.segment_index = {segment.id: i for i, segment in enumerate(line.segments)}
        self.edges = range(2 * len(line.segments))
        self.sections = list(dict.fromkeys(segment.section for segment in line.segments))
        section_index = {name: i for i, name in enumerate(self.sections)}
        self.section = [section_index[self.segment(edge).section] for edge in self.edges]
        self.length_m = [self.segment(edge).length_m for edge in self.edges]
        self._with_traffic = [
            self.segment(edge).traffic == ("forward" if is_forward(edge) else "backward")
            for edge in self.edges
        ]
        self.signal_at = {
            self.edge(signal.segment, signal.direction): i for i, signal in enumerate(line.signals)
        }
        places: list[Platform | Berth] = [*line.platforms, *line.berths]
        self.places = {place.id: place for place in places}
        self._place_edges = {
            place.id: (self.edge(place.segment, "forward"), self.edge(place.segment, "backward"))
            for place in places
        }
        self.place_at = {edge: place for place in places for edge in self.place_edges(place.id)}
        self.onward = self._link()

    def edge(self, segment: str, direction: Direction) -> int:
        return 2 * self.segment_index[segment] + (direction == "backward")

    def segment(self, edge: int) -> Segment:
        return self.line.segments[edge // 2]

    def end_node(self, edge: int) -> str:
        segment = self.segment(edge)
        return segment.end if is_forward(edge) else segment.start

    def leg_ending(self, edge: int) -> Lie | None:
        """The switch that this edge runs into as one of its legs."""
        lies = list(self.onward[edge].values())
        return lies[0] if len(lies) == 1 else None

    def legs_of(self, edge: int) -> list[Lie]:
        """How switches must lie for a train to be on this edge."""
        return [lie for end in (opposite(edge), edge) if (lie := self.leg_ending(end))]

    def along_m(self, edge: int, offset_m: float) -> float:
        """Turns an offset on the segment into a distance along the edge, and back."""
        return offset_m if is_forward(edge) else self.length_m[edge] - offset_m

    def place_edges(self, place: str) -> tuple[int, int]:
        return self._place_edges[place]

    def place_section(self, place: str) -> int:
        return self.section[self.place_edges(place)[0]]

    def stop_mark_m(self, edge: int) -> float:
        """How far along the edge of a place a train's front stops."""
        place = self.place_at[edge]
        return self.along_m(edge, place.to_m if is_forward(edge) else place.from_m)

    def fits(self, edge: int, length_m: float) -> bool:
        place = self.place_at[edge]
        return length_m <= place.to_m - place.from_m + 1e-3

    def with_traffic(self, edge: int) -> bool:
        """Whether this is one-way track in its usual direction."""
        return self._with_traffic[edge]

    def against_traffic(self, edge: int) -> bool:
        return self._with_traffic[opposite(edge)]

    def _link(self) -> list[dict[int, Lie | None]]:
        """For each edge, the edges that can follow it, and how a switch must lie for each."""
        leaving: dict[str, list[int]] = defaultdict(list)
        for edge in self.edges:
            leaving[self.end_node(opposite(edge))].append(edge)
        switches = {switch.id: (i, switch) for i, switch in enumerate(self.line.switches)}
        onward: list[dict[int, Lie | None]] = []
        for edge in self.edges:
            node = self.end_node(edge)
            others = [other for other in leaving[node] if other != opposite(edge)]
            if node not in switches:
                onward.append(dict.fromkeys(others))
                continue
            index, switch = switches[node]
            legs = {switch.normal: Lie(index, NORMAL), switch.reverse: Lie(index, REVERSE)}
            if (trailing := legs.get(self.segment(edge).id)) is not None:
                onward.append({e: trailing for e in others if self.segment(e).id == switch.toe})
            else:
                others.sort(key=lambda other: self.segment(other).id != switch.normal)
                onward.append({e: legs[self.segment(e).id] for e in others})
        return onward
