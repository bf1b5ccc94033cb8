"""The gates of the depots: where a duty begins and ends (SMTC 10.4, 10.13)."""

from collections.abc import Collection
from functools import cache, cached_property

from twin.line.graph import opposite
from twin.line.model import Berth
from twin.plan.duty import CHANGE_ENDS_S
from twin.plan.journeys import Move, Way
from twin.plan.running import Timer
from twin.plan.shunter import IN_A_SHED_M, Shunter


class Depots:
    """For one type of vehicle. A gate is the nearest place that is not inside a depot."""

    def __init__(self, timer: Timer) -> None:
        self.timer, self.navigator, self.graph = timer, timer.navigator, timer.atlas.graph
        self.berths = self.navigator.berth_edges("stabling")
        self.gate_out = cache(self._gate_out)
        self.gate_in = cache(self._gate_in)
        self.leaving_s = cache(self._leaving_s)

    def shunting_way(self, start: int, ends: Collection[int]) -> Way | None:
        """To the nearest of some berths: within the depot where it has a transfer track."""
        pairs = [(start, end) for end in ends]
        way = self._shunter.nearest(pairs)
        return way if way and way.cost_m < IN_A_SHED_M else self.navigator.nearest(pairs)

    @cached_property
    def _shunter(self) -> Shunter:
        return Shunter(self.navigator.table, self.timer.vehicle.length_m, self.timer.atlas.sectors)

    @cached_property
    def gates_in(self) -> set[int]:
        """The gates by which trains come in from the platforms."""
        edges = (edge for edges in self.navigator.platforms.values() for edge in edges)
        return {gate for edge in edges if (gate := self.gate_in(edge)) is not None}

    def is_gate_in(self, edge: int) -> bool:
        outside = edge in self.navigator.usable and not self._inside(edge)
        return outside and self.gate_in(edge) in (edge, opposite(edge))

    def _gate_out(self, edge: int) -> int | None:
        """The gate by which a train comes to this edge."""
        way = self.navigator.nearest((berth, edge) for berth in self.berths)
        return None if way is None else next(iter(self._outside(way)), None)

    def _gate_in(self, edge: int) -> int | None:
        way = self.navigator.nearest((edge, berth) for berth in self.berths)
        return None if way is None else self._outside(way)[-1]

    def _leaving_s(self, gate: int) -> float:
        """The longest time from a berth of this gate's depot to the gate."""
        ways = filter(None, (self.navigator.way(berth, gate) for berth in self.berths[::2]))
        return max(
            sum(self.timer.move_s(move) + CHANGE_ENDS_S for move in way.moves)
            for way in ways
            if self._outside(way)[0] in (gate, opposite(gate))
        )

    def _outside(self, way: Way) -> list[int]:
        """The edges of the places on a way, leaving out the depot's own."""
        edges = [edge for move in way.moves for edge in self._places(move)]
        return [edge for edge in edges if edge in self.navigator.usable and not self._inside(edge)]

    def _places(self, move: Move) -> list[int]:
        return [edge for edge, _ in self.timer.atlas.path(move.start, move.routes).marks]

    def _inside(self, edge: int) -> bool:
        place = self.graph.place_at[edge]
        return isinstance(place, Berth) and place.kind in ("stabling", "wash")
