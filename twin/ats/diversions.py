"""Short turns and single-track working around a section (GBT 7.1.2.1, WP 6.4)."""

from functools import cached_property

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
        self._begin(Diversion(section, "short_turns", ends))
        return None

    def use_single_track(self, section: str) -> Refusal | None:
        stations = self._served_from_the_other_track(self.atlas.graph.sections.index(section))
        if stations is None:
            return Refusal(Blocker.NO_WAY, section)
        self.state.closed.pop(section, None)
        self._begin(Diversion(section, "single_track", stations))
        return None

    def restore(self, section: str) -> Refusal | None:
        others = [d for d in self.controls.diversions if d.section != section]
        if len(others) == len(self.controls.diversions):
            return Refusal(Blocker.NOT_IN_FORCE, section)
        self.controls.diversions = others
        self.state.closed.pop(section, None)
        self.journal.clear_alarm(AlarmCode.SERVICE_DIVERTED, section)
        self._refresh()
        return None

    def closes(self, route: Route) -> bool:
        return any(passage.section in self.sections for passage in route.passages)

    def affects(self, leg: Leg, first_call: int = 0, first_route: int = 0) -> bool:
        if not self.sections:
            return False
        if leg.trip is not None and self.sides is not None:
            stations = filter(
                None, (self.topology.station(c.place) for c in leg.calls[first_call:])
            )
            if len({self.sides.get(station, station) for station in stations}) > 1:
                return True
        return any(self.closes(self.atlas.table.route(name)) for name in leg.routes[first_route:])

    def parts(self, leg: Leg) -> list[Leg]:
        return [leg] if self.sides is None else self.topology.parts(leg, self.sides)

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
        closed = [hop for hops in self.state.closed.values() for hop in hops]
        self.sides = self.topology.of_stations(closed) if closed else None

    def _served_from_the_other_track(self, section: int) -> list[str] | None:
        """None unless trips run over the section, and a way round leads back to their own track."""
        graph, timer = self.atlas.graph, self.fleet.timers[-1]
        platforms, served = timer.navigator.platforms, set[str]()
        hops = [hop for hop, sections in self.topology.hops.items() if section in sections]
        usual = {
            edge: 0.0
            for edge in timer.navigator.usable
            if not graph.against_traffic(edge) and graph.section[edge] != section
        }

        def toll(route: Route) -> float | None:
            return None if any(passage.section == section for passage in route.passages) else 0.0

        for stations in (*hops, *(hop[::-1] for hop in hops)):
            targets = [*(dict.fromkeys(platforms[station], 0.0) for station in stations), usual]
            found = timer.pathfinder.find(usual, targets, toll, turn=False, boarded=True)
            if not found or None in found.steps:
                return None
            edges = (edge for route in found.routes for edge in (route.approach, route.exit))
            places = (graph.place_at.get(edge) for edge in edges if graph.against_traffic(edge))
            served.update(place.station for place in places if isinstance(place, Platform))
        return [s.id for s in self.atlas.line.stations if s.id in served] if hops else None
