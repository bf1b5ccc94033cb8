"""Locks routes and overlaps for trains, clears their signals, and releases them (CJJ 5.7)."""

from collections.abc import Callable

from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.kernel.profile import NO_LIMITS, Limits
from twin.line.path import Path
from twin.line.routes import NO_SIGNAL, Route
from twin.stc.clearing import clearance
from twin.stc.locks import Claim, Locks

FAR_M = 1e12
ON_SIGHT_MPS = 25 / 3.6  # over a calling-on or a shunting route; CJJ 8.1.5


class Interlocking:
    def __init__(self, locks: Locks) -> None:
        self.locks, self.restrictions = locks, locks.restrictions
        self.atlas, self.journal = locks.atlas, locks.journal
        self.claims, self.holders, self.paths = locks.claims, locks.holders, locks.paths
        # For the caller to reset: the trains and switches that were locked, proved or released,
        # and whether anything else has changed.
        self.touched: set[str] = set()
        self.changed = False
        self.on_limits: Callable[[int], None] = lambda train: None
        self.on_route: Callable[[Route], None] = lambda route: None
        self._tracked = self.atlas.rows.tracked
        self._passings = self.atlas.rows.passings
        self._clearances = self.atlas.world.clearances.data
        self._by_signals = [i for i, claim in enumerate(self.claims) if claim.by_signals]

    def begin(self, train: int, path: Path) -> Refusal | None:
        """Gives a standing train a new path, which starts on the segment that it stands on."""
        old, first = self.claims[train], path.passages[0]
        holders = self.holders[first.section]
        place = next((i for i, (holder, _) in enumerate(holders) if holder == train), None)
        if place is None or path.start not in self.paths[train].edges:
            # It changes ends. The trains that were ahead of it then stand back to back with it.
            if refusal := self.locks.conflict(train, first, behind=place or 0):
                return refusal
            place = len(holders)
        self.drop(train, old.released, old.held)
        holders.insert(place, (train, 0))
        self.claims[train] = Claim(
            path.start, path.route_ids, by_signals=old.by_signals, area=old.area
        )
        self.paths[train], passing = path, self._passings[train]
        passing.passed = bool(path.routes) and path.routes[0].signal == NO_SIGNAL
        passing.rear_section = first.section
        self.update(train)
        self._released(train)
        return None

    def extend(self, train: int, path: Path) -> None:
        """Gives a train a path that differs from its own only beyond its locked routes."""
        self.release_overlap(train)
        self.claims[train].routes, self.paths[train] = path.route_ids, path
        self.update(train, afresh=True)
        self.on_limits(train)

    def lock_routes(self, train: int, count: int) -> Refusal | None:
        """Locks the path up to the exit of its first `count` routes: all of that, or nothing.

        The train takes over those of them that were set by hand.
        """
        claim, path, locks = self.claims[train], self.paths[train], self.locks
        if refusal := self._out_of_turn(train):
            return refusal
        for number in range(claim.routed, count):
            route, preset = path.routes[number], locks.presets.get(path.route_ids[number])
            if preset and preset.release_tick is not None:
                return Refusal(Blocker.ROUTE_RELEASING, route.id)
            refusal = self.restrictions.blocked_signals.get(route.signal)
            for index in range(max(claim.held, path.reach[number]), path.reach[number + 1]):
                refusal = refusal or self._blocked(
                    train, index, bool(preset and preset.kind == "call_on")
                )
            if refusal:
                return refusal
        for index in range(claim.held, path.reach[count]):
            self._take(train, index)
        for number in range(claim.routed, count):
            name = path.route_ids[number]
            self.journal.emit(Kind.ROUTE_LOCKED, route=name, train=locks.names[train])
            self.on_route(path.routes[number])
            if (preset := locks.presets.pop(name, None)) and preset.kind != "train":
                claim.kinds[number] = preset.kind
                self.on_limits(train)
        claim.routed = count
        self.update(train)
        return None

    def lock_overlap(self, train: int, count: int) -> Refusal | None:
        """Locks as many as it can of the path's first `count` passages, beyond the last route."""
        claim = self.claims[train]
        held = claim.held
        refusal = self._out_of_turn(train) if held < count else None
        while not refusal and claim.held < count:
            refusal = self._blocked(train, claim.held)
            if not refusal:
                self._take(train, claim.held)
        if claim.held > held:
            self.update(train)
        return refusal

    def release_behind(self, train: int) -> None:
        """Sectional release, up to the rearmost place that reports and axle counters allow."""
        claim, path, tracked = self.claims[train], self.paths[train], self._tracked[train]
        first, rear_m = claim.released, tracked.rear_m
        while claim.released < claim.held - 1 and path.bounds_m[claim.released + 1] <= rear_m:
            claim.released += 1
        self.drop(train, first, claim.released)
        if claim.bar:
            self.update(train)
        self._arm_release(train)
        self._released(train)

    def release_overlap(self, train: int) -> None:
        """For a train that has reported a standstill, or that has another train in between."""
        claim = self.claims[train]
        routed = self.paths[train].reach[claim.routed]
        self.drop(train, routed, claim.held)
        claim.held = routed
        self.update(train)
        self._released(train)

    def run_by_signals(self, train: int, by_signals: bool) -> None:
        self.claims[train].by_signals = self._passings[train].watched = by_signals
        self._by_signals = [i for i, claim in enumerate(self.claims) if claim.by_signals]
        self.update(train, afresh=True)

    def switch_settled(self, switch: int) -> None:
        for train, _ in self.holders[self.restrictions.switch_section[switch]]:
            self.update(train)
        self.touched.add(self.atlas.line.switches[switch].id)

    def review(self) -> None:
        """After the restrictions have changed."""
        self.restrictions.refresh()
        self.changed = True
        for train in range(len(self.claims)):
            self.update(train, afresh=True)

    def limits(self, train: int) -> Limits:
        """The temporary limits on a train's path."""
        claim, path, gentle = (
            self.claims[train],
            self.paths[train],
            self.restrictions.imposed.gentle,
        )
        if not (claim.kinds or self.restrictions.limits or gentle):
            return NO_LIMITS
        sections = {passage.section for passage in path.passages}
        on_sight = (p for number in sorted(claim.kinds) for p in path.routes[number].passages)
        speeds = (
            *(limit for limit in self.restrictions.limits if limit[0] in sections),
            *((passage.section, ON_SIGHT_MPS) for passage in on_sight),
        )
        return Limits(speeds, tuple(sorted(sections & gentle)))

    def update(self, train: int, afresh: bool = False) -> None:
        """Clears the train's signals or puts them back, and tells the STC how far that reaches."""
        claim, path, tracked = self.claims[train], self.paths[train], self._tracked[train]
        passing = self._passings[train]
        afresh = afresh or self.restrictions.any or claim.by_signals or bool(claim.withdrawal)
        cleared, tracked.signal_m, tracked.locked_m, claim.bar = clearance(
            self.locks, train, afresh
        )
        if cleared != claim.cleared:
            passed = passing.passed
            for route in path.routes[max(claim.cleared, passed) : cleared]:
                self._clearances[route.signal] += 1
            for route in path.routes[max(cleared, passed) : claim.cleared]:
                self._clearances[route.signal] -= 1
                self.atlas.world.replaced_ticks[route.signal] = self.journal.tick
        claim.cleared = passing.cleared = cleared
        self._arm_release(train)
        self.touched.add(self.locks.names[train])

    def _out_of_turn(self, train: int) -> Refusal | None:
        """What lies ahead must first be given back by itself, and by the trains behind it."""
        path = self.paths[train]
        last = path.reach[self.claims[train].routed] - 1
        for other, index in reversed(self.holders[path.passages[last].section]):
            claim = self.claims[other]
            if claim.withdrawal and (other == train or claim.held > index + 1):
                return Refusal(Blocker.ROUTE_RELEASING, claim.routes[claim.withdrawal.first])
            if other == train:
                break
        return self.locks.train_ahead(train, last)

    def _blocked(self, train: int, index: int, calling_on: bool = False) -> Refusal | None:
        passages = self.paths[train].passages
        return self.locks.train_ahead(train, index - 1) or self.locks.blocked(
            train, passages[index - 1].section, passages[index], calling_on
        )

    def _take(self, train: int, index: int) -> None:
        passage = self.paths[train].passages[index]
        for lie in passage.lies:
            self.locks.move_switch(lie)
        self.holders[passage.section].append((train, index))
        self.claims[train].held = index + 1

    def drop(self, train: int, first: int, end: int) -> None:
        passages = self.paths[train].passages
        for index in range(first, end):
            holders, own = self.holders[passages[index].section], (train, index)
            if own in holders:
                holders.remove(own)

    def _released(self, train: int) -> None:
        """A train passes to the next STC when its rear has left the last one's area (CJJ 5.4.7)."""
        claim = self.claims[train]
        area = self.restrictions.area_of[self.paths[train].passages[claim.released].section]
        if claim.area and claim.area != area:
            name = self.locks.names[train]
            self.journal.emit(Kind.AREA_HANDOVER, train=name, left=claim.area, entered=area)
        claim.area = area
        self.touched.add(self.locks.names[train])
        for other in self._by_signals:
            self.update(other)

    def _arm_release(self, train: int) -> None:
        claim, path = self.claims[train], self.paths[train]
        end = path.section_ends[claim.released]
        self._tracked[train].release_m = path.bounds_m[end] if end < claim.held else FAR_M
