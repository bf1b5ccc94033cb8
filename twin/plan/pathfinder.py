"""Ways that no plan foresaw: from wherever a train stands, over any route, on either track."""

import heapq
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

from twin.line.areas import areas_of
from twin.line.graph import opposite
from twin.line.model import Berth
from twin.line.routes import Route
from twin.plan.duty import PLAIN_CLEARANCE_M
from twin.plan.journeys import AGAINST_TRAFFIC, DIVERGING_M, REVERSAL_M, Navigator

# Costs are in metres of ordinary running.
REVERSAL_ON_THE_LINE_M = 6000.0  # to face against the traffic, in the way of the next train
REVERSAL_WITH_PASSENGERS_M = 1e6
MEAN_MPS, REVERSAL_S = 15.0, 40.0  # for a rough time

State = tuple[int, int]  # an edge, and how many targets have been reached
Toll = Callable[[Route], float | None]  # a further cost, or None for a route that is closed
Target = Mapping[int, float]  # the edges that will do, each with a further cost
Step = Route | int | None  # a route, the number of a target reached, or a change of ends


class Found(NamedTuple):
    cost_m: float
    steps: list[Step]

    @property
    def routes(self) -> list[Route]:
        return [step for step in self.steps if isinstance(step, Route)]

    @property
    def rough_s(self) -> float:
        length_m = sum(passage.length_m for route in self.routes for passage in route.passages)
        return length_m / MEAN_MPS + REVERSAL_S * self.steps.count(None)


class Pathfinder:
    """For trains of one length. In a depot it keeps to the traffic, and off the stabling tracks."""

    def __init__(self, navigator: Navigator, length_m: float) -> None:
        self.navigator, self.table, self.graph = navigator, navigator.table, navigator.graph
        self.length_m = length_m
        self._stabling = {e for e in self.graph.place_at if self._kind(e) == "stabling"}
        depots = {s for area in areas_of(self.graph) if not area.stations for s in area.sections}
        self._in_depot = {e for e in self.graph.edges if self.graph.segment(e).section in depots}
        self._leaving = cache(self._find_leaving)

    def find(
        self,
        starts: Collection[int],
        targets: Sequence[Target],
        toll: Toll,
        turn: bool = True,
        boarded: bool = False,
    ) -> Found | None:
        """The cheapest way through the targets. Passengers board at the first, unless `boarded`.

        Without `turn` the train sets off as it faces.
        """
        order = count(len(starts))
        before: dict[State, tuple[State | None, Step]] = {}
        queue: list[tuple[float, int, State, State | None, Step]]
        queue = [(0.0, number, (start, 0), None, None) for number, start in enumerate(starts)]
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
            options: list[tuple[float, State, Step]] = [
                (route_m + toll_m, (route.exit, stage), route)
                for route_m, route in self._leaving(edge)
                if (toll_m := toll(route)) is not None
            ]
            if edge in targets[stage]:
                options.append((targets[stage][edge], (edge, stage + 1), stage))
            if turn if edge in starts else self._may_turn(edge):
                turn_m = self._reversal_m(edge) + REVERSAL_WITH_PASSENGERS_M * (
                    boarded or stage > 0
                )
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
        usual = opposite(edge) if graph.against_traffic(edge) else edge
        return roomy and not graph.legs_of(edge) and usual in self._leading_on

    @cached_property
    def _leading_on(self) -> set[int]:
        """The edges from which the traffic leads to a place that is long enough."""
        graph = self.graph
        found = set(self.navigator.usable)
        front = list(found)
        while front:
            before = {opposite(edge) for edge in graph.onward[opposite(front.pop())]} - found
            front += [edge for edge in before if not graph.against_traffic(edge)]
            found |= {edge for edge in before if not graph.against_traffic(edge)}
        return found

    def wrong_way_m(self, routes: Sequence[Route]) -> float:
        edges = (edge for route in routes for edge in route.edges)
        return sum(self.graph.length_m[e] for e in edges if self.graph.against_traffic(e))

    def _find_leaving(self, edge: int) -> list[tuple[float, Route]]:
        signalled = edge in self.graph.signal_at
        routes = self.table.leaving.get(edge, []) if signalled else self.table.unsignalled(edge)
        return [
            (self._route_m(route), route)
            for route in routes
            if route.exit not in self._stabling
            and not any(e in self._in_depot and self.graph.against_traffic(e) for e in route.edges)
        ]

    def _route_m(self, route: Route) -> float:
        diverging = sum(lie.position for passage in route.passages for lie in passage.lies)
        length_m = sum(passage.length_m for passage in route.passages)
        return length_m + AGAINST_TRAFFIC * self.wrong_way_m([route]) + DIVERGING_M * diverging

    def _may_turn(self, edge: int) -> bool:
        return self.can_stand(edge) and (edge not in self._in_depot or self._kind(edge) == "wash")

    def _reversal_m(self, edge: int) -> float:
        in_the_way = self.graph.with_traffic(edge) or edge in self._in_depot
        return REVERSAL_ON_THE_LINE_M if in_the_way else REVERSAL_M

    def _kind(self, edge: int) -> str | None:
        place = self.graph.place_at.get(edge)
        return place.kind if isinstance(place, Berth) else None
