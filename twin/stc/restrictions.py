"""What blockings, emergency stops and failures forbid (GBT 7.4.1.3, 7.4.2.19, CJJ 5.7.8)."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from twin.commands import Blocker, Refusal
from twin.kernel.atlas import Atlas
from twin.line.areas import areas_of
from twin.line.routes import NO_SIGNAL, Passage, Route
from twin.view import Controls


class Imposed(NamedTuple):
    """What incidents and installations forbid, by section."""

    no_movement: Mapping[int, Refusal] = {}
    no_entry: Mapping[int, Refusal] = {}
    no_start: Mapping[int, Refusal] = {}  # no train sets off for a stop beyond these
    gentle: frozenset[int] = frozenset()


class Restrictions:
    """Indexes `controls`. Call `refresh` after changing them."""

    def __init__(self, atlas: Atlas, controls: Controls) -> None:
        self.atlas, self.controls = atlas, controls
        line, graph = atlas.line, atlas.graph
        self.sections = {name: i for i, name in enumerate(graph.sections)}
        self.signals = {signal.id: i for i, signal in enumerate(line.signals)}
        self.switches = {switch.id: i for i, switch in enumerate(line.switches)}
        self.areas = {area.id: area for area in areas_of(graph)}
        owners = {name: area.id for area in self.areas.values() for name in area.sections}
        self.area_of = [owners[name] for name in graph.sections]
        self.switch_section = [
            graph.section[graph.edge(s.normal, "forward")] for s in line.switches
        ]
        self.signal_section = [
            graph.section[graph.edge(s.segment, s.direction)] for s in line.signals
        ]
        self.imposed = Imposed()
        self.passable_sheds: set[str] = set()  # their doors are proved open, or bypassed
        self._doorways: dict[str, tuple[str, ...]] = {}
        self.refresh()

    def refresh(self) -> None:
        controls, graph = self.controls, self.atlas.graph
        self._no_entry = dict(self.imposed.no_entry) | _by_index(
            self.sections, controls.blocked_sections, Blocker.SECTION_BLOCKED
        )
        self._no_movement = (
            dict(self.imposed.no_movement)
            | {
                graph.place_section(name): Refusal(Blocker.PLATFORM_STOPPED, name)
                for name in controls.stopped_platforms
            }
            | {
                self.sections[name]: Refusal(Blocker.AREA_DOWN, area)
                for area in controls.down_areas
                for name in self.areas[area].sections
            }
        )
        self._blocked = _by_index(self.switches, controls.blocked_switches, Blocker.SWITCH_BLOCKED)
        self._undetected = _by_index(
            self.switches, controls.undetected_switches, Blocker.SWITCH_UNDETECTED
        )
        self.not_central = _by_index(
            self.switches, list(controls.switch_control), Blocker.SWITCH_NOT_CENTRAL
        )
        self.locked = _by_index(self.switches, controls.locked_switches, Blocker.SWITCH_LOCKED)
        self.blocked_signals = _by_index(
            self.signals, controls.blocked_signals, Blocker.SIGNAL_BLOCKED
        )
        self._at_danger = (
            _by_index(self.signals, controls.closed_signals, Blocker.SIGNAL_CLOSED)
            | self.blocked_signals
        )
        self.manual = {self.signals[name] for name in controls.manual_signals}
        self.limits = tuple(
            sorted((self.sections[name], kmh / 3.6) for name, kmh in controls.limits_kmh.items())
        )
        self.any = bool(
            self._no_entry
            or self._no_movement
            or self._blocked
            or self._undetected
            or self.not_central
            or self._at_danger
            or controls.cut_off_areas
        )

    def obstacle(
        self, before: int, passage: Passage, entered: bool = False, calling_on: bool = False
    ) -> Refusal | None:
        """What keeps a train from the section `before` out of a passage, or stops it in there.

        A train may be called on over an undetected switch once that is singly locked.
        """
        if not self.any:
            return None
        refusal = self._no_movement.get(passage.section)
        for switch, _ in passage.lies:
            if not (calling_on and switch in self.locked):
                refusal = refusal or self._undetected.get(switch)
            refusal = refusal or self.not_central.get(switch)
            if not entered:
                refusal = refusal or self._blocked.get(switch)
        if refusal or entered or before == passage.section:
            return refusal
        return self._no_entry.get(passage.section) or self._no_handover(before, passage.section)

    def closed(self, route: Route) -> Refusal | None:
        """What keeps a route's signal at danger: an order, or a door (SMTC 10.3.3, 10.14.3)."""
        for shed in self.doorways(route):
            if shed not in self.passable_sheds:
                return Refusal(Blocker.SHED_DOOR, shed)
        return self._at_danger.get(route.signal)

    def dark(self, route: Route) -> Refusal | None:
        """A train that runs on sight takes a signal without light to be at danger."""
        name = self.atlas.line.signals[route.signal].id if route.signal != NO_SIGNAL else None
        return Refusal(Blocker.SIGNAL_DARK, name) if name in self.controls.dark_signals else None

    def doorways(self, route: Route) -> tuple[str, ...]:
        """The sheds that a route leads into or out of."""
        if route.id not in self._doorways:
            self._doorways[route.id] = self._find_doorways(route)
        return self._doorways[route.id]

    def _find_doorways(self, route: Route) -> tuple[str, ...]:
        sectors = self.atlas.sectors
        sections = self.atlas.graph.section[route.approach], *(p.section for p in route.passages)
        borders = pairwise(sectors.sector_of[section].id for section in sections)
        return tuple(name for a, b in borders if a != b for name in (a, b) if name in sectors.sheds)

    def _no_handover(self, before: int, after: int) -> Refusal | None:
        """An authority crosses a border only while the two STCs can talk (SMTC 11.1.1)."""
        areas = self.area_of[before], self.area_of[after]
        cut_off = [area for area in areas if area in self.controls.cut_off_areas]
        return Refusal(Blocker.NO_HANDOVER, cut_off[0]) if cut_off and len(set(areas)) > 1 else None


def _by_index(index: dict[str, int], names: list[str], blocker: Blocker) -> dict[int, Refusal]:
    return {index[name]: Refusal(blocker, name) for name in names}
