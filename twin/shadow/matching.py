"""Decides which beam a vehicle is on, where a position fits several.

It is Viterbi's algorithm: each possible spot carries the cost of the likeliest history that ends
there. So evidence adds up, and a train changes beams only where the track lets it.
"""

import heapq
from collections.abc import Container, Sequence
from functools import cache
from math import inf

from twin.line.graph import Graph, opposite
from twin.shadow.reports import Spot

KEPT = 8
REACH_M = 6000.0  # after a longer run, history tells nothing
SLACK_M = 60.0  # of noise in two positions
OFF_COURSE, AGAINST_TRAFFIC, TURN, LEAP = 0.6, 0.3, 1.0, 10.0  # costs


class Matcher:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._top_mps = max(vehicle.max_speed_kmh for vehicle in graph.line.vehicles) / 3.6
        self._longest_m = 2 * max(vehicle.length_m for vehicle in graph.line.vehicles)
        self._ahead = cache(self._find_ahead)

    def follow(
        self, before: Sequence[Spot], seconds: float, spots: Sequence[Spot], course: Container[int]
    ) -> tuple[list[Spot], bool]:
        """The spots with their histories' costs, the best first, and whether any can be reached.

        `course` has the edges on which the vehicle is expected.
        """
        most_m = self._top_mps * (seconds + 1.0) + SLACK_M
        before = before if most_m < REACH_M else ()
        ranked, reached = [], not before
        for spot in spots:
            way = min((old.cost + self._move(old, spot, most_m) for old in before), default=0.0)
            reached = reached or way < inf
            prior = OFF_COURSE * (spot.edge not in course)
            prior += AGAINST_TRAFFIC * self.graph.against_traffic(spot.edge)
            ranked.append((min(way, LEAP) + spot.cost + prior, spot.edge, spot.along_m))
        ranked.sort()
        least = ranked[0][0]
        return [Spot(edge, m, cost - least) for cost, edge, m in ranked[:KEPT]], reached

    def run_m(self, old: Spot, new: Spot) -> float:
        """From one spot to another without changing ends. It is negative a little way back."""
        forward_m = self._ahead(old.edge).get(new.edge, inf) + new.along_m - old.along_m
        back_m = self._ahead(new.edge).get(old.edge, inf) + old.along_m - new.along_m
        return -back_m if 0 <= back_m <= SLACK_M else forward_m if forward_m >= 0 else inf

    def _move(self, old: Spot, new: Spot, most_m: float) -> float:
        run_m = self.run_m(old, new)
        if run_m <= most_m:
            return (run_m / SLACK_M * 3) ** 2 if run_m < 0 else 0.0
        # It has changed ends: before it ran, after it ran, or at some point ahead of both spots.
        length_m = self.graph.length_m
        for edge, start_m in self._ahead(old.edge).items():
            if start_m - old.along_m > most_m:
                break
            back_m = self._ahead(opposite(edge)).get(new.edge, inf)
            there_m = start_m - old.along_m + back_m + new.along_m - length_m[edge]
            if abs(there_m) <= most_m + self._longest_m:
                return TURN
        return inf

    def _find_ahead(self, first: int) -> dict[int, float]:
        """The edges that follow one, the nearest first, with the distance between their starts."""
        found: dict[int, float] = {}
        queue, limit_m = [(0.0, first)], self.graph.length_m[first] + REACH_M
        while queue:
            start_m, edge = heapq.heappop(queue)
            if edge not in found and start_m <= limit_m:
                found[edge] = start_m
                for onward in self.graph.onward[edge]:
                    heapq.heappush(queue, (start_m + self.graph.length_m[edge], onward))
        return found
