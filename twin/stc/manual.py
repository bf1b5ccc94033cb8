"""Routes set and taken back by hand, with approach locking (GBT 7.4.2.11, 7.4.2.14)."""

from collections.abc import Callable, Iterator
from math import ceil

from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Due
from twin.kernel.protection import SILENCE_TICKS
from twin.kernel.state import TICK_S, TICKS_PER_S, ticks
from twin.line.model import MAX_GRADIENT, Berth
from twin.line.routes import Route
from twin.line.vehicle import GRAVITY_MPS2, REACTION_S, Vehicle
from twin.stc.interlocking import Interlocking
from twin.stc.locks import Preset, Withdrawal
from twin.stc.register import Register
from twin.view import RouteKind

PRESETS = -1  # as the subject of a timer
LEAST_BRAKING_MPS2 = 0.2


def _stopping(vehicle: Vehicle) -> tuple[float, float]:
    """The time and distance from top speed on the steepest fall, for a train that hears nothing."""
    top_mps = vehicle.max_speed_kmh / 3.6
    rate = max(vehicle.emergency_brake_mps2 - GRAVITY_MPS2 * MAX_GRADIENT, LEAST_BRAKING_MPS2)
    unbraked_s = SILENCE_TICKS * TICK_S + REACTION_S
    unbraked_s += vehicle.traction_cut_off_s + vehicle.emergency_build_up_s
    return unbraked_s + top_mps / rate, top_mps * unbraked_s + top_mps**2 / (2 * rate)


class ManualRoutes:
    def __init__(self, interlocking: Interlocking, register: Register) -> None:
        self.interlocking, self.register, self.locks = interlocking, register, interlocking.locks
        self.atlas, self.journal = interlocking.atlas, interlocking.journal
        self.on_released: Callable[[int], None] = lambda train: None
        times_s, distances_m = zip(*map(_stopping, self.atlas.line.vehicles), strict=True)
        self.release_ticks = ticks(10 * ceil(max(times_s) / 10))
        self.approach_m = max(distances_m)

    def set(self, route: Route, kind: RouteKind) -> Refusal | None:
        locks, graph = self.locks, self.atlas.graph
        if kind == "shunting" and not self._may_shunt(route):
            return Refusal(Blocker.NOT_SHUNTING_TRACK, route.id)
        if refusal := locks.restrictions.blocked_signals.get(route.signal):
            return refusal
        for train, number in self._waiting_at(route.signal):
            if kind != "call_on" or locks.paths[train].route_ids[number] != route.id:
                return Refusal(Blocker.ROUTE_SET, locks.paths[train].route_ids[number])
            locks.claims[train].kinds[number] = kind
            self.interlocking.on_limits(train)
            self.interlocking.update(train, afresh=True)
            return None
        for name, preset in locks.presets.items():
            upgrade = name == route.id and kind == "call_on" and preset.release_tick is None
            if self.atlas.table.routes[name].signal == route.signal and not upgrade:
                return Refusal(Blocker.ROUTE_SET, name)
        before = graph.section[route.approach]
        for passage in route.passages:
            if refusal := locks.blocked(None, before, passage, kind == "call_on"):
                return refusal
            before = passage.section
        for lie in (lie for passage in route.passages for lie in passage.lies):
            locks.move_switch(lie)
        locks.presets[route.id] = Preset(kind)
        self.journal.emit(Kind.ROUTE_LOCKED, route=route.id, train=None)
        self.interlocking.changed = True
        return None

    def cancel(self, route: Route, timed: bool) -> Refusal | None:
        """Takes a route back from every train that has it, with their routes beyond it."""
        locks, preset = self.locks, self.locks.presets.get(route.id)
        users = [
            (t, n) for t, n in self._waiting_at(route.signal) if locks.paths[t].routes[n] is route
        ]
        if not users and not preset:
            entered = any(
                route in path.routes[: locks.passed(train)]
                and path.reach[path.routes.index(route) + 1] > locks.claims[train].released
                for train, path in enumerate(locks.paths)
            )
            return Refusal(Blocker.ROUTE_ENTERED if entered else Blocker.ROUTE_NOT_SET, route.id)
        approached = bool(preset) and self.preset_approached(route)
        if not timed and (approached or any(self.approaches(*user) for user in users)):
            return Refusal(Blocker.APPROACH_LOCKED, route.id)
        if preset and preset.release_tick is None:
            preset.release_tick = self.journal.tick + self.release_ticks * approached
            self.journal.remind(preset.release_tick, Due.RELEASE, PRESETS)
            self.timer(PRESETS)
        if users:
            self.withdraw(*users[0])
        return None

    def withdraw(self, train: int, first: int) -> None:
        """Closes a train's signals from its route `first` on, and its followers' with them."""
        waiting = list(self._waiting_at(self.locks.paths[train].routes[first].signal))
        for other, number in waiting[waiting.index((train, first)) :]:
            claim = self.locks.claims[other]
            if not claim.withdrawal or number < claim.withdrawal.first:
                claim.withdrawal = Withdrawal(number, self.journal.tick)
                self.interlocking.update(other)
                self.journal.remind(self.journal.tick, Due.RELEASE, other)

    def approaches(self, train: int, number: int) -> bool:
        """Whether a train might be unable to stop at the signal of this route."""
        path, tracked = self.locks.paths[train], self.register.tracked[train]
        front_m = tracked.front_m + tracked.uncertainty_m
        if self.register.silent(train):
            front_m = max(front_m, path.exits_m[self.locks.passed(train)])
        return bool(path.exits_m[number] - front_m < self.approach_m)

    def preset_approached(self, route: Route) -> bool:
        return self.locks.occupied(self.atlas.graph.section[route.approach]) is not None

    def timer(self, train: int) -> None:
        """Releases what has waited its time, or whose train is far off or has promised to stand."""
        locks, now = self.locks, self.journal.tick
        if train == PRESETS:
            for name, preset in list(locks.presets.items()):
                if preset.release_tick is not None and preset.release_tick <= now:
                    del locks.presets[name]
                    self.journal.emit(Kind.ROUTE_RELEASED, route=name, train=None)
                    self.interlocking.changed = True
        elif withdrawal := locks.claims[train].withdrawal:
            tracked = self.register.tracked[train]
            informed = tracked.placed_tick > withdrawal.since_tick + SILENCE_TICKS
            if (
                now >= withdrawal.since_tick + self.release_ticks
                or (informed and tracked.standing and not self.register.silent(train))
                or not self.approaches(train, withdrawal.first)
            ):
                self._release(train, max(withdrawal.first, locks.passed(train)))
            else:
                self.journal.remind(now + TICKS_PER_S, Due.RELEASE, train)

    def _release(self, train: int, kept: int) -> None:
        locks, claim, path = self.locks, self.locks.claims[train], self.locks.paths[train]
        for name in claim.routes[kept : claim.routed]:
            self.journal.emit(Kind.ROUTE_RELEASED, route=name, train=locks.names[train])
        claim.routed, claim.withdrawal = kept, None
        claim.kinds = {number: kind for number, kind in claim.kinds.items() if number < kept}
        self.interlocking.release_overlap(train)
        for follower, index in locks.followers(train, path.reach[kept] - 1):
            if locks.ends_in(follower, index):
                self.interlocking.release_overlap(follower)
            elif (number := self._next_route(follower, index)) is not None:
                self.withdraw(follower, number)
        self.interlocking.on_limits(train)
        self.on_released(train)

    def _next_route(self, train: int, passage: int) -> int | None:
        """The locked route that starts after this passage, unless the train has entered it."""
        reach, routed = self.locks.paths[train].reach, self.locks.claims[train].routed
        numbers = range(self.locks.passed(train), routed)
        return next((number for number in numbers if reach[number] == passage + 1), None)

    def _waiting_at(self, signal: int) -> Iterator[tuple[int, int]]:
        """The trains with a route from this signal still ahead, the foremost first."""
        for train, index in self.locks.holders[self.locks.restrictions.signal_section[signal]]:
            number = self._next_route(train, index)
            if number is not None and self.locks.paths[train].routes[number].signal == signal:
                yield train, number

    def _may_shunt(self, route: Route) -> bool:
        """In a depot, or into or out of a berth."""
        graph, restrictions = self.atlas.graph, self.locks.restrictions
        area = restrictions.areas[restrictions.area_of[graph.section[route.approach]]]
        ends = (graph.place_at.get(edge) for edge in (route.approach, route.exit))
        return not area.stations or any(isinstance(place, Berth) for place in ends)
