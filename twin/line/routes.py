"""The interlocking table, derived from the topology (CJJ 5.7.7, SMTC 8.2.1)."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

from twin.line.graph import Graph, Lie, opposite

NO_SIGNAL = -1


class Passage(NamedTuple):
    """A way through a section, or through the plain track that leads to its first switch."""

    section: int
    edges: tuple[int, ...]
    lies: tuple[Lie, ...]  # of the switches whose legs it uses
    length_m: float

    def conflicts(self, other: "Passage") -> bool:
        """Trains may share a section only by following one another over the same switches."""
        if self.edges == other.edges:
            return False
        return bool(self.lies and other.lies) or any(opposite(e) in other.edges for e in self.edges)


class Route(NamedTuple):
    """From a signal to the next one that faces the same way, or to a buffer stop."""

    id: str
    signal: int
    approach: int  # the edge in rear of the signal
    passages: tuple[Passage, ...]
    overlaps: tuple[tuple[Passage, ...], ...]  # each way on past the exit, the straightest first

    @property
    def edges(self) -> tuple[int, ...]:
        return tuple(edge for passage in self.passages for edge in passage.edges)

    @property
    def exit(self) -> int:
        return self.passages[-1].edges[-1]

    def crosses(self, sections: Container[int]) -> bool:
        return any(passage.section in sections for passage in self.passages)


class RouteTable:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.routes: dict[str, Route] = {}
        self.leaving: dict[int, list[Route]] = defaultdict(list)
        variants: Counter[str] = Counter()
        for approach, signal in graph.signal_at.items():
            for edges in self._to_next_signal(approach):
                name = f"{graph.line.signals[signal].id}>{self._exit_name(edges[-1])}"
                variants[name] += 1
                if variants[name] > 1:
                    name += f"#{variants[name]}"
                route = Route(
                    name, signal, approach, self.passages(edges), self.overlaps(edges[-1])
                )
                self.routes[name] = route
                self.leaving[approach].append(route)

    def unsignalled(self, edge: int) -> list[Route]:
        """The routes for a train that has changed ends on plain track, and so faces no signal."""
        found = []
        for number, edges in enumerate(self._to_next_signal(edge), 1):
            name = f"@{edge}#{number}"
            found.append(Route(name, NO_SIGNAL, edge, self.passages(edges), ()))
        return found

    def route(self, name: str) -> Route:
        if route := self.routes.get(name):
            return route
        edge, number = map(int, name.removeprefix("@").split("#"))
        return self.unsignalled(edge)[number - 1]

    def passages(self, edges: Sequence[int]) -> tuple[Passage, ...]:
        """Cuts consecutive edges at the section boundaries, and before a section's switches."""
        graph = self.graph
        found = []
        for section, group in groupby(edges, graph.section.__getitem__):
            inside = tuple(group)
            plain = next((i for i, edge in enumerate(inside) if graph.legs_of(edge)), 0)
            for part in filter(None, (inside[:plain], inside[plain:])):
                lies = tuple(lie for edge in part for lie in graph.legs_of(edge))
                found.append(Passage(section, part, lies, sum(graph.length_m[e] for e in part)))
        return tuple(found)

    def overlaps(self, exit_edge: int) -> tuple[tuple[Passage, ...], ...]:
        """The whole sections that cover the overlap beyond an edge (CJJ 5.7.5)."""
        graph = self.graph

        def extend(walk: tuple[int, ...], left_m: float) -> Iterator[tuple[int, ...]]:
            onward = [edge for edge in graph.onward[walk[-1]] if edge not in walk]
            if not onward:
                yield walk
            for edge in onward:
                if left_m <= 0 and graph.section[edge] != graph.section[walk[-1]]:
                    yield walk
                else:
                    yield from extend((*walk, edge), left_m - graph.length_m[edge])

        walks = dict.fromkeys(extend((exit_edge,), graph.line.overlap_m))
        return tuple(self.passages(walk[1:]) for walk in walks)

    def conflicts(self, route: Route) -> list[Route]:
        """The routes that may not be locked at the same time as this one."""
        return [
            other
            for other in self.routes.values()
            if any(
                one.section == two.section and one.conflicts(two)
                for one, two in product(route.passages, other.passages)
            )
        ]

    def _to_next_signal(self, approach: int) -> Iterator[tuple[int, ...]]:
        walks: list[tuple[int, ...]] = [(edge,) for edge in reversed(self.graph.onward[approach])]
        while walks:
            walk = walks.pop()
            onward = self.graph.onward[walk[-1]]
            if walk[-1] in self.graph.signal_at or not onward:
                yield walk
            else:
                walks += [(*walk, e) for e in reversed(onward) if e not in walk]

    def _exit_name(self, edge: int) -> str:
        signal = self.graph.signal_at.get(edge)
        return self.graph.end_node(edge) if signal is None else self.graph.line.signals[signal].id
