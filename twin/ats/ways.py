"""Ways for a standing train, in the light of the diversions and of the other trains."""

from bisect import bisect_right
from collections.abc import Callable, Container, Sequence

from twin.ats.diversions import Diversions
from twin.commands import Blocker, Refusal
from twin.line.graph import opposite
from twin.line.path import Footing
from twin.line.routes import Route
from twin.plan.duty import Call, Leg
from twin.plan.pathfinder import Found, Target
from twin.stc.locks import Locks

# Costs are in metres of ordinary running.
OTHER_PLATFORM_M = 300.0
IN_THE_WAY_M = 5000.0  # a route against a standing train
PASSING_OVER_M = 1e7  # a route from a signal where the dispatcher has set another


class Ways:
    def __init__(self, locks: Locks, diversions: Diversions) -> None:
        self.locks, self.diversions, self.fleet = locks, diversions, diversions.fleet
        self.atlas, self.graph = locks.atlas, locks.atlas.graph
        self.astride: Callable[[int], list[int]] = lambda train: []

    def find(
        self,
        train: int,
        targets: Sequence[Target],
        via: str | None = None,
        avoid: Container[int] = (),
        footing: Footing | None = None,
        boarded: bool = False,
        turn: bool = True,
    ) -> Found | None:
        """From where a train stands, around the diversions and the sections in `avoid`."""
        locks, path = self.locks, self.locks.paths[train]
        edge, start_m = footing or path.last_footing
        tracked, preset = self.atlas.rows.tracked, self.atlas.table.routes.get(via or "")
        under = self.astride(train)
        if via not in locks.presets:
            preset = None

        def toll(route: Route) -> float | None:
            if self.diversions.closes(route) or route.crosses(avoid):
                return None
            if route.approach == opposite(edge) and list(route.edges[: len(under)]) != under:
                return None
            if preset and route.signal == preset.signal and route is not preset:
                return PASSING_OVER_M
            met = any(
                other != train and tracked[other].standing
                for passage in route.passages
                for other, index in locks.holders[passage.section]
                if not passage.lies and passage.conflicts(locks.paths[other].passages[index])
            )
            return IN_THE_WAY_M * met

        followed = bool(locks.followers(train, bisect_right(path.bounds_m, start_m + 0.01) - 1))
        finder = self.fleet.of_train[train].pathfinder
        return finder.find([edge], targets, toll, turn and not (followed or preset), boarded)

    def none_to(self, train: int, place: str) -> Refusal:
        """Names the train behind, if there is one, as that keeps this one from changing ends."""
        behind = self.locks.followers(train, self.locks.paths[train].reach[-1] - 1)
        return Refusal(
            Blocker.NO_WAY, place, train=self.locks.names[behind[0][0]] if behind else None
        )

    def platforms(self, train: int, call: Call, other_m: float = OTHER_PLATFORM_M) -> Target:
        """Any platform of the call's station will do, and the planned one best."""
        station = self.diversions.topology.station(call.place) or ""
        edges = self.fleet.of_train[train].navigator.platforms[station]
        return {e: other_m * (self.graph.place_at[e].id != call.place) for e in edges}

    def side(self, train: int) -> str | None:
        """That of the nearest station that is still served."""
        sides = self.diversions.sides or {}
        platforms = self.fleet.of_train[train].navigator.platforms
        served = {edge: station for station in sides for edge in platforms[station]}
        if not (found := self.find(train, [dict.fromkeys(served, 0.0)])):
            return None
        return sides[served[found.routes[-1].exit if found.routes else self.locks.paths[train].end]]

    def fits_train(self, train: int, legs: Sequence[Leg]) -> bool:
        usable = self.fleet.of_train[train].navigator.usable
        places = {call.place for leg in legs for call in leg.calls} & self.graph.places.keys()
        return all(self.graph.place_edges(place)[0] in usable for place in places)
