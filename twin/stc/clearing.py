"""How far a train may run over what is locked for it (GBT 7.4.1.4, 7.4.2.6, SMTC 9.3)."""

from twin.commands import Blocker, Refusal
from twin.line.routes import Route
from twin.stc.locks import Locks
from twin.view import RouteKind


def clearance(locks: Locks, train: int, afresh: bool) -> tuple[int, float, float, Refusal | None]:
    """How many routes have their signals clear or passed; the first signal at danger, or obstacle
    in a route that it has entered; the end of what is locked and proved; and what bars the rest.

    Unless `afresh`, what has been cleared before is taken to stay so.
    """
    claim, path = locks.claims[train], locks.paths[train]
    cleared = locks.passed(train) if afresh else max(claim.cleared, locks.passed(train))
    usable, bar = _usable(locks, train, claim.released if afresh else path.reach[cleared])
    if usable < path.reach[cleared]:
        return cleared, path.bounds_m[usable], path.bounds_m[usable], bar
    overlap_m = 0.0 if claim.withdrawal else locks.atlas.line.overlap_m
    while cleared < claim.routed:
        if closed := _at_danger(locks, train, cleared):
            bar = closed
        if closed or usable < path.reach[cleared + 1]:
            break
        cleared += 1
    signal_m = path.exits_m[cleared]
    locked_m = min(path.bounds_m[usable], signal_m + overlap_m)
    return cleared, signal_m, locked_m, bar if cleared < claim.routed else None


def not_clear(locks: Locks, route: Route, train: int | None = None) -> Refusal | None:
    """Fixed block: every section of the route must show clear, and be no train's further on."""
    for passage in route.passages:
        section, name = passage.section, locks.atlas.graph.sections[passage.section]
        if locks.atlas.world.sections[section]["disturbed"]:
            return Refusal(Blocker.AXLE_COUNTER_FAILED, name)
        first = locks.holders[section][0][0] if locks.holders[section] else train
        if first is not None and first != train:
            return Refusal(Blocker.SECTION_OCCUPIED, name, train=locks.names[first])
        if refusal := locks.occupied(section):
            return refusal
    return None


def preset_clear(locks: Locks, route: Route, kind: RouteKind) -> bool:
    """With no train to clear for, a signal keeps to the rules of fixed block."""
    before = locks.atlas.graph.section[route.approach]
    for passage in route.passages:
        obstacle = locks.restrictions.obstacle(before, passage, calling_on=kind == "call_on")
        if obstacle or locks.unproved(passage):
            return False
        before = passage.section
    return not locks.restrictions.closed(route) and (kind != "train" or not not_clear(locks, route))


def _usable(locks: Locks, train: int, first: int) -> tuple[int, Refusal | None]:
    """The first held passage that is unproved or obstructed, and why."""
    claim, path, restrictions = locks.claims[train], locks.paths[train], locks.restrictions
    for index in range(first, claim.held):
        passage = path.passages[index]
        bar = locks.unproved(passage) if passage.lies else None
        if restrictions.any and not bar:
            tracked = locks.atlas.rows.tracked[train]
            entered = index == claim.released or tracked.front_m > path.bounds_m[index]
            calling_on = any(
                kind == "call_on" and path.reach[route] <= index < path.reach[route + 1]
                for route, kind in claim.kinds.items()
            )
            before = path.passages[max(index - 1, 0)].section
            bar = restrictions.obstacle(before, passage, entered, calling_on)
        if bar:
            return index, bar
    return claim.held, None


def _at_danger(locks: Locks, train: int, index: int) -> Refusal | None:
    claim, route = locks.claims[train], locks.paths[train].routes[index]
    if claim.withdrawal and index >= claim.withdrawal.first:
        return Refusal(Blocker.ROUTE_RELEASING, route.id)
    if refusal := locks.restrictions.closed(route):
        return refusal
    if not claim.by_signals or index in claim.kinds:
        return None
    return locks.restrictions.dark(route) or not_clear(locks, route, train)
