"""Short turns and single-track working around a section (GBT 7.1.2.1, WP 6.4)."""

from functools import cached_property
from itertools import chain

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.events import AlarmCode
from twin.journal import Journal
from twin.line.model import Platform
from twin.line.routes import Route
from twin.plan.duty import Leg
from twin.plan.fleet import Fleet
from twin.plan.sides import Hop, Sides
from twin.view import Controls, Diversion


class DiversionsState(Struct):
    closed: dict[str, list[Hop]] = {}  # by the section that trains turn short of
    shared: dict[str, list[int]] = {}  # by the section that they pass: those run both ways


class Diversions:
    """`sides` is None without short turns."""

    def __init__(
        self, fleet: Fleet, journal: Journal, state: DiversionsState, controls: Controls
    ) -> None:
        self.fleet, self.atlas, self.journal = fleet, fleet.atlas, journal
        self.state, self.controls = state, controls
        self._refresh()

    @cached_property
    def topology(self) -> Sides:
        return Sides(self.fleet.timers)

    def turn_short(self, section: str, stations: tuple[str, ...]) -> Refusal | None:
        cut = self.topology.cut(section, stations)
        if isinstance(cut, Refusal):
            return cut
        self.state.closed[section], ends = cut
        self.state.shared.pop(section, None)
        self._begin(Diversion(section, "short_turns", ends))
        return None

    def use_single_track(self, section: str) -> Refusal | None:
        graph = self.atlas.graph
        edges = self._other_track(graph.sections.index(section))
        if edges is None:
            return Refusal(Blocker.NO_WAY, section)
        self.state.closed.pop(section, None)
        self.state.shared[section] = sorted({graph.section[edge] for edge in edges})
        places = map(graph.place_at.get, edges)
        served = {place.station for place in places if isinstance(place, Platform)}
        stations = [station.id for station in self.atlas.line.stations if station.id in served]
        self._begin(Diversion(section, "single_track", stations))
        return None

    def restore(self, section: str) -> Refusal | None:
        others = [d for d in self.controls.diversions if d.section != section]
        if len(others) == len(self.controls.diversions):
            return Refusal(Blocker.NOT_IN_FORCE, section)
        self.controls.diversions = others
        self.state.closed.pop(section, None)
        self.state.shared.pop(section, None)
        self.journal.clear_alarm(AlarmCode.SERVICE_DIVERTED, section)
        self._refresh()
        return None

    def closes(self, route: Route) -> bool:
        return route.crosses(self.sections)

    def affects(self, leg: Leg, first_call: int = 0, first_route: int = 0) -> bool:
        if not self.sections:
            return False
        if leg.trip is not None and self.cuts(leg, first_call):
            return True
        return any(self.closes(self.atlas.table.route(name)) for name in leg.routes[first_route:])

    def cuts(self, trip: Leg, first_call: int = 0) -> bool:
        """A trip that keeps off the blocked hops, as to another branch, is not turned short."""
        if self.sides is None:
            return False
        whole = trip.boarded or trip.number(0) == 0
        return self.topology.spans(trip.calls[first_call:], self._apart if whole else self.sides)

    def parts(self, leg: Leg) -> list[Leg]:
        return self.topology.parts(leg, self.sides or {}) if self.cuts(leg) else [leg]

    def _begin(self, diversion: Diversion) -> None:
        section, journal = diversion.section, self.journal
        others = (d for d in self.controls.diversions if d.section != section)
        self.controls.diversions = [*others, diversion]
        root = journal.root_of(AlarmCode.SECTION_BLOCKED, section)
        journal.raise_alarm(AlarmCode.SERVICE_DIVERTED, section, root, by=diversion.by)
        self._refresh()

    def _refresh(self) -> None:
        self.sections = {
            self.atlas.graph.sections.index(d.section) for d in self.controls.diversions
        }
        self.shared = {section for sections in self.state.shared.values() for section in sections}
        closed = [hop for hops in self.state.closed.values() for hop in hops]
        self.sides = self.topology.of_stations(closed) if closed else None
        blocked = (
            self.topology.over(self.atlas.graph.sections.index(s)) for s in self.state.closed
        )
        self._apart = self.topology.of_stations(chain(*blocked)) if closed else {}

    def _other_track(self, section: int) -> set[int] | None:
        """The edges against the traffic by which trips can pass a section, if any run over it."""
        graph, timer = self.atlas.graph, self.fleet.timers[-1]
        platforms, against = timer.navigator.platforms, set[int]()
        hops = self.topology.over(section)
        usual = {
            edge: 0.0
            for edge in timer.navigator.usable
            if not graph.against_traffic(edge) and graph.section[edge] != section
        }

        def toll(route: Route) -> float | None:
            return None if route.crosses({section}) else 0.0

        for stations in (*hops, *(hop[::-1] for hop in hops)):
            targets = [*(dict.fromkeys(platforms[station], 0.0) for station in stations), usual]
            found = timer.pathfinder.find(usual, targets, toll, turn=False, boarded=True)
            if not found or None in found.steps:
                return None
            edges = (edge for route in found.routes for edge in route.edges)
            against.update(filter(graph.against_traffic, edges))
        return against if hops else None
