"""Ways that no plan foresaw: from wherever a train stands, over any route, on either track."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from twin.line.graph import opposite
from twin.line.model import Berth
from twin.line.routes import Route
from twin.plan.duty import PLAIN_CLEARANCE_M
from twin.plan.journeys import AGAINST_TRAFFIC, DIVERGING_M, REVERSAL_M, Navigator

# Costs are in metres of ordinary running.
REVERSAL_ON_THE_LINE_M = 1500.0
REVERSAL_WITH_PASSENGERS_M = 50_000.0
MEAN_MPS = 12.0  # turns a cost into a rough time

Toll = Callable[[Route], float | None]  # a further cost, or None for a route that is closed
Target = Mapping[int, float]  # the edges that will do, each with a further cost
Step = Route | int | None  # a route, the number of a target reached, or a change of ends


class Found(NamedTuple):
    cost_m: float
    steps: list[Step]

    @property
    def routes(self) -> list[Route]:
        return [step for step in self.steps if isinstance(step, Route)]


class Pathfinder:
    """For trains of one length. It never leads into a stabling berth."""

    def __init__(self, navigator: Navigator, length_m: float) -> None:
        self.navigator, self.table, self.graph = navigator, navigator.table, navigator.graph
        self.length_m = length_m
        self._stabling = {e for e in self.graph.place_at if self._kind(e) == "stabling"}
        self._leaving = cache(self._find_leaving)

    def find(
        self, start: int, targets: Sequence[Target], toll: Toll, turn: bool = True
    ) -> Found | None:
        """The cheapest way through the targets. Unless `turn`, it sets off as the train faces."""
        order = count()
        before: dict[tuple[int, int], tuple[tuple[int, int] | None, Step]] = {}
        queue: list[tuple[float, int, tuple[int, int], tuple[int, int] | None, Step]]
        queue = [(0.0, 0, (start, 0), None, None)]
        while queue:
            cost_m, _, state, previous, step = heapq.heappop(queue)
            if state in before:
                continue
            before[state], (edge, stage) = (previous, step), state
            if stage == len(targets):
                steps = []
                while (link := before[state])[0] is not None:
                    state = link[0]
                    steps.append(link[1])
                return Found(cost_m, steps[::-1])
            options: list[tuple[float, tuple[int, int], Step]] = [
                (route_m + toll_m, (route.exit, stage), route)
                for route_m, route in self._leaving(edge)
                if (toll_m := toll(route)) is not None
            ]
            if edge in targets[stage]:
                options.append((targets[stage][edge], (edge, stage + 1), stage))
            if turn if edge == start else self.can_stand(edge):
                turn_m = self._reversal_m(edge) + REVERSAL_WITH_PASSENGERS_M * bool(stage)
                options.append((turn_m, (opposite(edge), stage), None))
            for more_m, onward, step in options:
                heapq.heappush(queue, (cost_m + more_m, next(order), onward, state, step))
        return None

    def can_stand(self, edge: int) -> bool:
        """Whether a train can stop wholly on this edge, to wait or to change ends."""
        graph = self.graph
        if edge in graph.place_at:
            return edge in self.navigator.usable and edge not in self._stabling
        roomy = graph.length_m[edge] >= self.length_m + 2 * PLAIN_CLEARANCE_M
        return roomy and not graph.legs_of(edge)

    def wrong_way_m(self, routes: Sequence[Route]) -> float:
        edges = (edge for route in routes for edge in route.edges)
        return sum(self.graph.length_m[e] for e in edges if self.graph.against_traffic(e))

    def _find_leaving(self, edge: int) -> list[tuple[float, Route]]:
        signalled = edge in self.graph.signal_at
        routes = self.table.leaving.get(edge, []) if signalled else self.table.unsignalled(edge)
        return [
            (self._route_m(route), route) for route in routes if route.exit not in self._stabling
        ]

    def _route_m(self, route: Route) -> float:
        diverging = sum(lie.position for passage in route.passages for lie in passage.lies)
        length_m = sum(passage.length_m for passage in route.passages)
        return length_m + AGAINST_TRAFFIC * self.wrong_way_m([route]) + DIVERGING_M * diverging

    def _reversal_m(self, edge: int) -> float:
        two_way = self.graph.segment(edge).traffic == "both" and self._kind(edge) != "wash"
        return REVERSAL_M if two_way else REVERSAL_ON_THE_LINE_M

    def _kind(self, edge: int) -> str | None:
        place = self.graph.place_at.get(edge)
        return place.kind if isinstance(place, Berth) else None
