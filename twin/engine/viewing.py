"""Makes the view of a twin."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

import msgspec

from twin.analysis.observer import Observer
from twin.ats.watch import Watch
from twin.engine.coupling_view import unit_view
from twin.engine.desk import Desk
from twin.engine.platform_view import platform_views
from twin.engine.sector_view import incident_zones, sector_views, shed_views
from twin.kernel.state import NONE, TICK_S, ticks
from twin.line.routes import NO_SIGNAL, Passage, Route
from twin.stc.clearing import preset_clear
from twin.stc.locks import Locks
from twin.stc.manual import ManualRoutes
from twin.view import Aspect, FaultView, RouteKind, RouteView, SwitchView, TwinView, Zone

Copied = TypeVar("Copied", bound=msgspec.Struct)


def view_of(desk: Desk, watch: Watch, observer: Observer) -> TwinView:
    ats, faults, manual = desk.ats, desk.faults, desk.panel.manual
    line, world, journal = ats.atlas.line, ats.atlas.world, ats.journal
    switches = []
    for switch, (position, settled_tick, _) in zip(
        line.switches, world.switches.tolist(), strict=True
    ):
        to_go = min(max(settled_tick - journal.tick, 0) / max(ticks(switch.throw_s), 1), 1)
        if bend := abs(position - to_go):
            switches.append(SwitchView(switch.id, round(bend, 3)))
    aspects, routes = _routes(manual)
    locked, overlaps = _locked(manual.locks)
    occupied = (world.axles != 0) | world.sections["disturbed"]
    site, boarding = desk.operation.site, ats.dwell.boarding
    trains = [unit_view(watch, site, desk.couplings.steps, unit) for unit in ats.units]
    return TwinView(
        line=line.id,
        day=journal.state.day,
        t=journal.time_s(journal.tick),
        plan=desk.timetables.state.version,
        trains=trains,
        switches=switches,
        proceed=[signal for signal, aspect in aspects.items() if aspect != "blue"],
        aspects=aspects,
        routes=routes,
        locked=locked,
        overlaps=overlaps,
        occupied=[ats.atlas.graph.sections[section] for section in occupied.nonzero()[0].tolist()],
        zones=[*_zones(manual), *incident_zones(site)],
        controls=_copy(desk.panel.controls),
        faults=[
            FaultView(
                f.id, f.command, None if f.until_tick is None else journal.time_s(f.until_tick)
            )
            for f in desk.failures.state.active
        ],
        held=list(ats.regulation.state.held),
        platforms=platform_views(site, trains),
        sectors=list(sector_views(site)),
        sheds=list(shed_views(site)),
        dead_supplies=list(site.power.state.dead),
        cameras=list(site.linked.state.cameras),
        calls=[_copy(call) for call in site.linked.state.calls],
        obstacles=site.zones.obstacles,
        weather=_copy(site.climate.weather),
        settings=_copy(ats.dwell.settings),
        radio_failed=sorted(faults.failed),
        cells_down=[line.cells[i].id for i in (~world.radio_cells["connected"]).nonzero()[0]],
        alarms=list(journal.state.alarms.values()),
        indicators=observer.indicators(),
        passengers=boarding.totals(),
        stations=boarding.crowds.stations(boarding.now_s) if boarding.crowds else [],
    )


def _copy(state: Copied) -> Copied:
    return msgspec.msgpack.decode(msgspec.msgpack.encode(state), type=type(state))


def _routes(manual: ManualRoutes) -> tuple[dict[str, Aspect], list[RouteView]]:
    """A route that several trains hold shows as the nearest one has it."""
    locks, now, signals = manual.locks, manual.journal.tick, manual.atlas.line.signals
    shown: dict[int, tuple[float, Route, bool, RouteView]] = {}
    for train, (claim, path) in enumerate(zip(locks.claims, locks.paths, strict=True)):
        for number in range(locks.passed(train), claim.routed):
            route, withdrawal = path.routes[number], claim.withdrawal
            away_m = path.exits_m[number] - manual.register.tracked[train].front_m
            if route.signal == NO_SIGNAL or (
                route.signal in shown and shown[route.signal][0] < away_m
            ):
                continue
            paired = manual.register.tracked[train].leader != NONE
            kind = claim.kinds.get(number, "coupling" if paired else "train")
            view = RouteView(route.id, kind, locks.names[train], manual.approaches(train, number))
            if withdrawal and number >= withdrawal.first:
                view.release_s = _seconds(withdrawal.since_tick + manual.release_ticks - now)
            shown[route.signal] = away_m, route, number < claim.cleared, view
    for name, preset in locks.presets.items():
        route = manual.atlas.table.routes[name]
        view = RouteView(name, preset.kind, None, manual.preset_approached(route))
        if preset.release_tick is not None:
            view.release_s = _seconds(preset.release_tick - now)
        clear = preset.release_tick is None and preset_clear(locks, route, preset.kind)
        shown.setdefault(route.signal, (0.0, route, clear, view))
    aspects: dict[str, Aspect] = {
        signals[signal].id: aspect
        for signal, (_, route, clear, view) in sorted(shown.items())
        if (aspect := _aspect(route, view.kind, clear)) != "red"
    }
    return aspects, [view for *_, view in shown.values()]


def _seconds(count: int) -> float:
    return round(max(count, 0) * TICK_S, 1)


def _aspect(route: Route, kind: RouteKind, clear: bool) -> Aspect:
    """CJJ 8.1.5."""
    if kind == "shunting":
        return "white" if clear else "blue"
    if not clear or kind == "call_on":
        return "call_on" if clear else "red"
    return "yellow" if any(lie.position for p in route.passages for lie in p.lies) else "green"


def _locked(locks: Locks) -> tuple[list[str], list[str]]:
    """The segments in routes, and those in overlaps. Where a train merely stands is neither."""
    routed = [p for name in locks.presets for p in locks.atlas.table.routes[name].passages]
    beyond: list[Passage] = []
    for claim, path in zip(locks.claims, locks.paths, strict=True):
        end = path.reach[claim.routed]
        if end - claim.released > 1:
            routed += path.passages[claim.released : end]
        beyond += path.passages[end : claim.held]
    locked = _segments(locks, routed)
    return locked, [name for name in _segments(locks, beyond) if name not in locked]


def _segments(locks: Locks, passages: Iterable[Passage]) -> list[str]:
    segments = locks.atlas.line.segments
    return [segments[i].id for i in sorted({e // 2 for passage in passages for e in passage.edges})]


def _zones(manual: ManualRoutes) -> Iterator[Zone]:
    locks, restrictions, graph = manual.locks, manual.locks.restrictions, manual.atlas.graph
    for train, (claim, path) in enumerate(zip(locks.claims, locks.paths, strict=True)):
        if manual.register.silent(train):
            reach_m = max(
                manual.register.tracked[train].danger_m, path.exits_m[locks.passed(train)]
            )
            held = (i for i in range(claim.released, claim.held) if path.bounds_m[i] < reach_m)
            yield Zone(
                "silent_train",
                locks.names[train],
                _segments(locks, (path.passages[i] for i in held)),
            )
    for platform in restrictions.controls.stopped_platforms:
        yield Zone("platform_stopped", platform, [graph.places[platform].segment])
    for area in restrictions.controls.down_areas:
        sections = restrictions.areas[area].sections
        yield Zone("area_down", area, [s.id for s in graph.line.segments if s.section in sections])
