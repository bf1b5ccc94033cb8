"""Finding the way: the routes of a trip through its stations, and of an empty run."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from twin.line.graph import REVERSE, opposite
from twin.line.model import Berth, Platform
from twin.line.routes import Route, RouteTable

# Costs are in metres of ordinary running.
AGAINST_TRAFFIC = 20.0  # per metre
AGAINST_TRAFFIC_M = 600.0  # the most in one route
DIVERGING_M = 20.0
REVERSAL_M = 300.0
THROUGH_BERTH_M = 500.0
REVERSAL_IN_TRAFFIC_M = 3000.0  # at a through platform, or in the depot's berths
ALTERNATIVE_M = 500.0  # a way this much dearer than the best is as good
TERMINAL_DETOUR_M = 12_000.0  # a trip may start or end this much off its best way, to turn
CACHED_WAYS = 16384


class Move(NamedTuple):
    """A run in one direction, from the edge of one place to the edge of another."""

    start: int
    routes: tuple[str, ...]
    end: int


class Way(NamedTuple):
    """Moves with a stop, and usually a change of ends, between them."""

    cost_m: float
    moves: tuple[Move, ...]


class Navigator:
    """Ways for trains of one length."""

    def __init__(self, table: RouteTable, length_m: float) -> None:
        self.table, self.graph = table, table.graph
        self.usable = {edge for edge in self.graph.place_at if self.graph.fits(edge, length_m)}
        self.platforms: dict[str, list[int]] = defaultdict(list)
        for edge, place in self.graph.place_at.items():
            if isinstance(place, Platform) and edge in self.usable:
                self.platforms[place.station].append(edge)
        self._leaving = {
            edge: [(self._route_cost_m(route), route) for route in routes if self._plannable(route)]
            for edge, routes in table.leaving.items()
        }
        self.way = lru_cache(CACHED_WAYS)(self._find_way)
        self._trees: dict[tuple[int, bool], dict[int, tuple[float, int, str]]] = {}
        self._trips: dict[tuple[str, ...], dict[tuple[int, int], Way]] = {}
        self._empty: dict[tuple[int, int], list[Way]] = {}

    def trip_ways(self, stations: Sequence[str]) -> dict[tuple[int, int], Way]:
        """By first and last platform edge, the good ways through these stations: a move a hop."""
        key = tuple(stations)
        if key not in self._trips:
            ways = {(edge, edge): Way(0.0, ()) for edge in self.platforms[stations[0]]}
            for station in stations[1:]:
                longer: dict[tuple[int, int], Way] = {}
                for (first, last), way in ways.items():
                    for edge in self.platforms[station]:
                        if hop := self.way(last, edge, reversing=False):
                            joined = Way(way.cost_m + hop.cost_m, way.moves + hop.moves)
                            longer[first, edge] = min(joined, longer.get((first, edge), joined))
                ways = longer
            least_m = min((way.cost_m for way in ways.values()), default=0.0)
            self._trips[key] = {
                ends: way._replace(cost_m=way.cost_m - least_m)
                for ends, way in ways.items()
                if way.cost_m <= least_m + TERMINAL_DETOUR_M
            }
        return self._trips[key]

    def broken_hop(self, stations: Sequence[str]) -> tuple[str, str]:
        """Of a trip that has no way, the first hop that it cannot make."""
        hops = enumerate(pairwise(stations), start=2)
        return next(hop for count, hop in hops if not self.trip_ways(stations[:count]))

    def empty_ways(self, start: int, end: int) -> list[Way]:
        """The best empty run, and those as good that make their last turn in another berth."""
        if (start, end) not in self._empty:
            self._empty[start, end] = self._alternatives(start, end)
        return self._empty[start, end]

    def _find_way(self, start: int, end: int, reversing: bool = True) -> Way | None:
        tree = self._tree(start, reversing)
        if end not in tree:
            return None
        moves: list[Move] = []
        routes: list[str] = []
        edge = last = end
        while True:
            _, previous, route = tree[edge]
            if route:
                routes.append(route)
            else:  # the start, or a change of ends
                if routes:
                    moves.append(Move(edge, tuple(reversed(routes)), last))
                routes, last = [], previous
            if edge == start:
                return Way(tree[end][0], tuple(reversed(moves)))
            edge = previous

    def berth_edges(self, *kinds: str) -> list[int]:
        return [
            edge
            for edge, place in self.graph.place_at.items()
            if isinstance(place, Berth) and place.kind in kinds and edge in self.usable
        ]

    def nearest(self, pairs: Iterable[tuple[int, int]]) -> Way | None:
        """The cheapest way between any of these pairs of edges."""
        reachable = [
            (self._tree(a, True)[b][0], a, b) for a, b in pairs if b in self._tree(a, True)
        ]
        return self.way(*min(reachable)[1:]) if reachable else None

    def _alternatives(self, start: int, end: int) -> list[Way]:
        best = self.way(start, end)
        if best is None:
            return []
        ways = {best.moves: best}
        for edge in self.berth_edges("turnback", "siding") if best.moves else ():
            there, back = self.way(start, edge), self.way(opposite(edge), end, reversing=False)
            if there and back:
                way = Way(there.cost_m + REVERSAL_M + back.cost_m, there.moves + back.moves)
                if way.cost_m <= best.cost_m + ALTERNATIVE_M:
                    ways.setdefault(way.moves, way)
        return sorted(ways.values())

    def _tree(self, start: int, reversing: bool) -> dict[int, tuple[float, int, str]]:
        """Dijkstra. For each edge reached: the cost, the edge before, and the route between."""
        if (start, reversing) in self._trees:
            return self._trees[start, reversing]
        tree = self._trees[start, reversing] = {}
        queue = [(0.0, start, start, "")]
        while queue:
            cost_m, edge, previous, name = heapq.heappop(queue)
            if edge in tree:
                continue
            tree[edge] = cost_m, previous, name
            for route_m, route in self._leaving.get(edge, ()):
                heapq.heappush(queue, (cost_m + route_m, route.exit, edge, route.id))
            if reversing and edge in self.usable:
                turn_m = self._reversal_cost_m(edge) if edge != start else 0.0
                heapq.heappush(queue, (cost_m + turn_m, opposite(edge), edge, ""))
        return tree

    def _plannable(self, route: Route) -> bool:
        """A plan runs against the traffic only between a platform and a crossover beside it.

        Anywhere else it could meet a queue that waits for the very place it comes from.
        """
        graph, ends = self.graph, (route.approach, route.exit)
        against = [edge for edge in (route.approach, *route.edges) if graph.against_traffic(edge)]
        return not against or (
            sum(graph.length_m[edge] for edge in against) <= AGAINST_TRAFFIC_M
            and not any(isinstance(graph.place_at.get(edge), Berth) for edge in ends)
            and all(graph.segment(edge).traffic != "both" for edge in ends)
            and not (
                graph.against_traffic(route.approach)
                and route.exit in graph.place_at
                and graph.against_traffic(route.exit)
            )
        )

    def _reversal_cost_m(self, edge: int) -> float:
        place = self.graph.place_at[edge]
        if isinstance(place, Berth):
            return REVERSAL_M if place.kind in ("turnback", "siding") else REVERSAL_IN_TRAFFIC_M
        return REVERSAL_M if self.graph.segment(edge).traffic == "both" else REVERSAL_IN_TRAFFIC_M

    def _route_cost_m(self, route: Route) -> float:
        graph = self.graph
        cost_m = sum(
            graph.length_m[edge] * (AGAINST_TRAFFIC if graph.against_traffic(edge) else 1.0)
            for edge in route.edges
        )
        diverging = sum(lie.position == REVERSE for p in route.passages for lie in p.lies)
        behind = graph.place_at.get(route.approach)
        through = isinstance(behind, Berth) and behind.kind in ("stabling", "wash")
        return cost_m + DIVERGING_M * diverging + THROUGH_BERTH_M * through
