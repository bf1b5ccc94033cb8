"""Where trains can turn on either side of a closed section, and what that leaves of a trip."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import groupby, pairwise

from msgspec.structs import replace

from twin.commands import Blocker, Refusal
from twin.line.model import Platform
from twin.line.routes import Route
from twin.plan.duty import Call, Leg
from twin.plan.journeys import AGAINST_TRAFFIC_M
from twin.plan.running import Timer

Hop = tuple[str, str]  # neighbouring stations, in the order of their ids


class Sides:
    """For the longest train that can run each hop."""

    def __init__(self, timers: list[Timer]) -> None:
        self.timers, self.atlas, self.graph = timers, timers[0].atlas, timers[0].atlas.graph

    @cached_property
    def hops(self) -> dict[Hop, set[int]]:
        """With the sections that trains usually run over, either way."""
        hops: dict[Hop, set[int]] = {}
        for one, other in self._neighbours():
            ways = (timer.navigator.trip_ways((one, other)) for timer in self.timers)
            if usual := next(filter(None, ways), None):
                least_m = min(way.cost_m for way in usual.values())
                moves = (
                    w.moves[0] for w in usual.values() if w.cost_m <= least_m + AGAINST_TRAFFIC_M
                )
                sections = hops.setdefault((min(one, other), max(one, other)), set())
                for move in moves:
                    path = self.atlas.path(move.start, move.routes)
                    sections.update(p.section for p in path.passages[: path.reach[-1]])
        return hops

    def over(self, section: int) -> list[Hop]:
        return [hop for hop, sections in self.hops.items() if section in sections]

    def spans(self, calls: Iterable[Call], sides: dict[str, str]) -> bool:
        """Whether a trip has to cross a closed hop between these calls."""
        stations = filter(None, (self.station(call.place) for call in calls))
        return len({sides.get(station, station) for station in stations}) > 1

    def cut(self, name: str, wanted: Collection[str]) -> tuple[list[Hop], list[str]] | Refusal:
        """The hops to close around a section, and the stations where trains then turn."""
        section = self.graph.sections.index(name)
        closed = set(self.over(section))
        if not closed:
            return Refusal(Blocker.NO_WAY, name)
        while True:
            sides = self.of_stations(closed)
            ends = sorted({station for hop in closed for station in hop if station in sides})
            passed_over = [
                end
                for end in ends
                if not self._can_turn(end, closed, section)
                or (end not in wanted and any(sides.get(w) == sides[end] for w in wanted))
            ]
            if not passed_over:
                break
            closed |= {hop for hop in self.hops if passed_over[0] in hop}
        if missed := [station for station in wanted if station not in ends]:
            return Refusal(Blocker.CANNOT_TURN, missed[0])
        return (sorted(closed), ends) if ends else Refusal(Blocker.CANNOT_TURN, name)

    def of_stations(self, closed: Iterable[Hop]) -> dict[str, str]:
        """The side of each station that is still served, named after one of its stations."""
        sides: dict[str, str] = {}
        for one, other in sorted(self.hops.keys() - closed):
            kept, merged = sides.setdefault(one, one), sides.setdefault(other, other)
            sides = {station: kept if side == merged else side for station, side in sides.items()}
        return sides

    def station(self, place: str) -> str | None:
        platform = self.graph.places.get(place)
        return platform.station if isinstance(platform, Platform) else None

    def parts(self, leg: Leg, sides: dict[str, str]) -> list[Leg]:
        """The runs of a trip within one side each. They have no routes yet, unless it is whole."""
        groups = groupby(leg.numbered(), lambda call: sides.get(self.station(call.place) or ""))
        runs = [(side, tuple(calls)) for side, calls in groups]
        if len(runs) == 1 and runs[0][0]:
            return [leg]
        part = replace(leg, routes=(), improvised=True, boarded=False)
        return [
            replace(part, calls=calls, ending=leg.ending if calls is runs[-1][1] else "curtailed")
            for side, calls in runs
            if side and len(calls) > 1
        ]

    def _neighbours(self) -> Iterator[Hop]:
        graph = self.graph
        for start, place in graph.place_at.items():
            if not isinstance(place, Platform) or graph.against_traffic(start):
                continue
            seen, front = {start}, [start]
            while front:
                for edge in graph.onward[front.pop()].keys() - seen:
                    seen.add(edge)
                    if isinstance(reached := graph.place_at.get(edge), Platform):
                        if reached.station != place.station:
                            yield place.station, reached.station
                    elif not graph.against_traffic(edge):
                        front.append(edge)

    def _can_turn(self, station: str, closed: set[Hop], section: int) -> bool:
        """From every neighbour and back, at no other station and with little wrong-way running."""

        def toll(route: Route) -> float | None:
            place = self.graph.place_at.get(route.exit)
            elsewhere = isinstance(place, Platform) and place.station not in (station, neighbour)
            return None if elsewhere or route.crosses({section}) else 0.0

        for hop in self.hops.keys() - closed:
            if station in hop:
                neighbour = hop[hop[0] == station]
                timer = next(t for t in self.timers if t.navigator.trip_ways((neighbour, station)))
                ways, finder = timer.navigator.trip_ways((neighbour, station)), timer.pathfinder
                targets = [
                    dict.fromkeys(timer.navigator.platforms[s], 0.0) for s in (station, neighbour)
                ]
                found = finder.find([min(ways.values()).moves[0].end], targets, toll)
                if not found:
                    return False
                # A train turns as soon as it is clear on the last segment of a route.
                ends = (
                    a.exit for a, b in pairwise(found.steps) if isinstance(a, Route) and b is None
                )
                unused_m = sum(
                    self.graph.length_m[e] for e in ends if self.graph.against_traffic(e)
                )
                if finder.wrong_way_m(found.routes) - unused_m > AGAINST_TRAFFIC_M:
                    return False
        return True
