"""Walks along bare segments and switches, for a line that is still being built or checked."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from twin.line.model import Direction, Segment, Switch

DIRECTIONS: tuple[Direction, Direction] = ("forward", "backward")


class Way(NamedTuple):
    """A segment, taken in one direction."""

    segment: str
    direction: Direction

    def reversed(self) -> "Way":
        return Way(self.segment, "backward" if self.direction == "forward" else "forward")


class Walk:
    def __init__(self, segments: Iterable[Segment], switches: Iterable[Switch]) -> None:
        self.segments = {segment.id: segment for segment in segments}
        self.switches = {switch.id: switch for switch in switches}
        self.leaving: dict[str, list[Way]] = {}  # by node
        for segment in self.segments.values():
            self.leaving.setdefault(segment.start, []).append(Way(segment.id, "forward"))
            self.leaving.setdefault(segment.end, []).append(Way(segment.id, "backward"))

    def ways(self) -> Iterator[Way]:
        return (Way(segment, direction) for segment in self.segments for direction in DIRECTIONS)

    def length_m(self, way: Way) -> float:
        return self.segments[way.segment].length_m

    def along_m(self, way: Way, offset_m: float) -> float:
        """How far into the way an offset lies; equally, the offset that lies so far in."""
        return offset_m if way.direction == "forward" else self.length_m(way) - offset_m

    def exit_node(self, way: Way) -> str:
        segment = self.segments[way.segment]
        return segment.end if way.direction == "forward" else segment.start

    def onward(self, way: Way) -> list[Way]:
        """Where a train can go next without reversing."""
        node = self.exit_node(way)
        others = [other for other in self.leaving[node] if other.segment != way.segment]
        switch = self.switches.get(node)
        if switch and way.segment != switch.toe:
            return [other for other in others if other.segment == switch.toe]
        return others

    def is_usual(self, way: Way) -> bool:
        return self.segments[way.segment].traffic in (way.direction, "both")
