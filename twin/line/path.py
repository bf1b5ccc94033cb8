"""A path: where a train stands, a chain of routes from there, and the overlap beyond them.

Positions on a path count from the start of its first edge. The train and the STC both use this
axis, so that a position report or an authority is one number.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from twin.line.routes import RouteTable


class Footing(NamedTuple):
    """The edge that a train stands wholly on, and where on its path that edge starts."""

    edge: int
    start_m: float


class Path:
    def __init__(self, table: RouteTable, start: int, routes: Sequence[str]) -> None:
        graph = self.graph = table.graph
        self.start = start
        self.route_ids = tuple(routes)
        self.routes = [table.route(name) for name in routes]
        self.end = self.routes[-1].exit if routes else start
        self.passages = list(table.passages([start]))
        # The first `reach[n]` passages are those up to the exit of the first n routes.
        self.reach = [1]
        for route in self.routes:
            self.passages += route.passages
            self.reach.append(len(self.passages))
        self.passages += table.overlaps(self.end)[0]
        # Passage i lies between bounds_m[i] and bounds_m[i + 1]; likewise edges and starts_m.
        self.bounds_m = [0.0, *accumulate(passage.length_m for passage in self.passages)]
        self.exits_m = [self.bounds_m[reach] for reach in self.reach]  # of the first n routes
        # For each passage, the first one after it that is in another section.
        self.section_ends = list(range(1, len(self.passages) + 1))
        for i in reversed(range(len(self.passages) - 1)):
            if self.passages[i].section == self.passages[i + 1].section:
                self.section_ends[i] = self.section_ends[i + 1]
        self.edges = [edge for passage in self.passages for edge in passage.edges]
        self.starts_m = [0.0, *accumulate(graph.length_m[edge] for edge in self.edges)]
        routed = sum(len(passage.edges) for passage in self.passages[: self.reach[-1]])
        self.last_start_m = self.starts_m[routed - 1]  # of the edge `end`
        self.marks = [
            (edge, self.starts_m[i] + graph.stop_mark_m(edge))
            for i, edge in enumerate(self.edges[:routed])
            if edge in graph.place_at
        ]

    @property
    def length_m(self) -> float:
        return self.starts_m[-1]

    @property
    def last_footing(self) -> Footing:
        return Footing(self.end, self.last_start_m)

    def carry_m(self, old: Footing, front_m: float, train_m: float) -> float:
        """The front of a standing train on this path, which may start the other way."""
        along_m = front_m - old.start_m
        return along_m if self.start == old.edge else self.starts_m[1] - (along_m - train_m)

    def edge_index(self, position_m: float) -> int:
        return min(max(bisect_right(self.starts_m, position_m) - 1, 0), len(self.edges) - 1)
