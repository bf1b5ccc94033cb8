"""Automatic route setting that cannot lock the line up (CJJ 5.3.9).

A train may wait only where it is in nobody's way but its followers': at a signal on one-way track,
or at the end of its leg. Everything between two such points is locked in one go, so no train ever
holds part of a junction or of two-way track while it waits for the rest. A place where a train will
reverse or stay is taken by that train alone, and so is the track that it will leave over.
Track that is worked both ways around a blockage counts as two-way.
"""

from collections.abc import Container

from msgspec import Struct

from twin.ats.diversions import Diversions
from twin.ats.lookahead import QUEUE_GAP_M, Exit, Lookahead
from twin.ats.pairs import Pairs
from twin.ats.turns import SINGLE_TRACK_M, Turn, Turns
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.kernel.state import ticks
from twin.line.graph import opposite
from twin.line.path import Path
from twin.line.routes import Passage
from twin.plan.duty import Leg
from twin.plan.roster import start_edge
from twin.stc.interlocking import FAR_M, Interlocking

AT_SIGNAL_M = 60.0
QUEUEING = Blocker.TRAIN_AHEAD, Blocker.PLACE_TAKEN  # retried when either train has changed


class RoutingState(Struct):
    taken: dict[int, int] = {}  # the section of a place, and the train that has it to itself
    kept_clear: dict[int, list[int]] = {}  # a train, and one-way sections it will leave over
    next_places: dict[int, list[int]] = {}  # a train, and the sections it needs in order to leave
    turns: dict[int, Turn] = {}


class RouteSetter:
    def __init__(
        self, interlocking: Interlocking, diversions: Diversions, pairs: Pairs, state: RoutingState
    ) -> None:
        atlas = self.atlas = interlocking.atlas
        self.graph, self.interlocking, self.locks = atlas.graph, interlocking, interlocking.locks
        self.diversions = diversions
        self.state, self.turns = state, Turns(self.locks, state.turns)
        self._tracked = atlas.rows.tracked
        self.pairs, self._timers = pairs, diversions.fleet.of_train
        self._ahead = Lookahead(atlas)

    def lead_ticks(self, train: int) -> int:
        """How long before a departure its route must be called for."""
        path, routed = self.interlocking.paths[train], self.interlocking.claims[train].routed
        return ticks(self._ahead.lead_s(path, self._timers[train].index, routed))

    def set_routes(self, train: int, working: Working) -> Refusal | None:
        """Locks all that the train is about to need. Returns what it has to wait for."""
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        tracked, vehicle = self._tracked[train], self._timers[train].index
        tracked.trigger_m = FAR_M
        stop, calls = working.call, working.legs[0].calls
        while not calls[stop].stops:
            stop -= 1
        front_m = tracked.front_m
        if claim.by_signals:  # it may report nothing but the signals that it passes
            front_m = path.exits_m[self.locks.passed(train)]
        while True:
            stops = claim.routed == len(path.routes) or path.exits_m[claim.routed] > working.gate_m
            trigger_m = self._ahead.trigger_m(path, vehicle, claim.routed, working.marks_m[stop])
            if front_m < trigger_m and (stops or not self._leader_has_next(train)):
                tracked.trigger_m = trigger_m
                return None
            waits = stops or working.held_short
            refusal = None if waits else self._lock_to_waiting_point(train, working)
            if waits or refusal:
                overlap = self._lock_overlap(train, working, stops)
                return refusal or overlap

    def still_waits(self, train: int, working: Working, touched: Container[str] | None) -> bool:
        """Whether a new try is of no use, after a change for the trains `touched` or for all.

        What is in the way is still moving, or it is a train for which nothing has changed.
        """
        restrictions, refusal = self.locks.restrictions, working.waiting
        if refusal is None:
            return False
        if refusal.blocker in QUEUEING and touched is not None:
            return refusal.train not in touched and self.locks.names[train] not in touched
        if refusal.blocker is Blocker.SWITCH_MOVING:
            return self.locks.moving(restrictions.switches[refusal.subject])
        if refusal.blocker is Blocker.OPPOSING_ROUTE:
            for other, _ in self.locks.holders[restrictions.sections[refusal.subject]]:
                if self.locks.names[other] == refusal.train:
                    return not self.pairs.units[other].belief.slow_ticks
        return False

    def stood(self, train: int, working: Working) -> None:
        """A train that stands at its signal needs no overlap beyond it."""
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        near_m = AT_SIGNAL_M + self._tracked[train].length_m
        if path.exits_m[claim.routed] - self._tracked[train].front_m < near_m:
            working.overlap_spent = claim.routed
            self.interlocking.release_overlap(train)

    def give_up(self, train: int, but: int | None = None) -> None:
        """Frees the places that a train had taken and whose routes it no longer has; or all but
        the section of one.
        """
        state, holders = self.state, self.locks.holders
        for section in [s for s, taker in state.taken.items() if taker == train]:
            if but not in (None, section) or all(holder != train for holder, _ in holders[section]):
                del state.taken[section]
        state.kept_clear.pop(train, None)
        state.next_places.pop(train, None)
        self.turns.forget(train)

    def improvising(self, train: int) -> None:
        """A train that starts against the traffic has its section and its way out to itself."""
        path, state = self.interlocking.paths[train], self.state
        if not self.graph.with_traffic(path.start):
            way_out, next_places = self._ahead.way_out(path, self._timers[train].index)
            state.taken.setdefault(path.passages[0].section, train)
            state.next_places[train] = list(next_places)
            if way_out:
                state.kept_clear[train] = [passage.section for passage in way_out]

    def needs(self, train: int) -> set[int]:
        """The sections from the end of a train's routes to where it could next wait."""
        path, routed = self.interlocking.paths[train], self.interlocking.claims[train].routed
        points = self._ahead.waiting_points(path, self._timers[train].index)
        count = next((n for n in points if n > routed), routed)
        return {p.section for p in path.passages[path.reach[routed] : path.reach[count]]}

    def _leader_has_next(self, train: int) -> bool:
        """A follower's coupling routes are locked with its leader's, so none comes in between."""
        if (leader := self.pairs.leader_of(train)) is None:
            return False
        own, theirs = self.interlocking.claims[train], self.interlocking.claims[leader]
        return own.routes[own.routed] in theirs.routes[: theirs.routed]

    def _lock_to_waiting_point(self, train: int, working: Working) -> Refusal | None:
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        state, vehicle = self.state, self._timers[train].index
        turns, way_out, kept, next_places = self._exit(train, working)
        for count in self._ahead.waiting_points(path, vehicle):
            if count > claim.routed:
                section = path.passages[path.reach[count] - 1].section
                shared = section in kept or section in self.diversions.shared
                if not shared and self._keeper(train, section) is None:
                    break
        passages = path.passages[path.reach[claim.routed] : path.reach[count]]
        way_out = way_out if count == len(path.routes) else ()
        leaves, improvised = claim.routed == 0, working.legs[0].improvised
        in_siding = leaves and not self.graph.onward[opposite(path.start)]  # others wait for it
        wanted = [*passages, *way_out]
        refusal = (
            self._by_hand(train, count)
            or self._reserved(train, passages, next_places, kept)
            or (self._meets_in_siding(train, working) if count == len(path.routes) else None)
            or self._no_room(train, count, improvised)
            or (None if in_siding else self.turns.yields(train, wanted))
            or self._shut_in(train, way_out)
            or self.interlocking.lock_routes(train, count)
        )
        empty = improvised and working.legs[0].trip is None
        self.turns.note(train, wanted, refusal, empty)
        if refusal:
            return refusal
        working.via = None
        if leaves:
            state.kept_clear.pop(train, None)
            state.next_places.pop(train, None)
            if state.taken.get(path.passages[0].section) == train:
                del state.taken[path.passages[0].section]
        if count == len(path.routes) and (turns or not self.graph.with_traffic(path.end)):
            state.taken[section], state.next_places[train] = train, list(next_places)
            if kept:
                state.kept_clear[train] = list(kept)
        return None

    def _exit(self, train: int, working: Working) -> Exit:
        path, onward = self.locks.paths[train], working.legs[1] if len(working.legs) > 1 else None
        if not (onward and onward.routes):
            return Exit()
        start, vehicle = start_edge(self.atlas, onward), self._timers[train].index
        return self._ahead.exit(path.end, start, onward.routes, onward.improvised, vehicle)

    def _lock_overlap(self, train: int, working: Working, stops: bool) -> Refusal | None:
        """The overlap counts from where the train will stop.

        It takes switches only beyond a stop mark, as a train that waits at a junction would
        otherwise shut out the one that it waits for.
        """
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        at_signal = working.phase is not Phase.RUNNING and claim.routed == 0
        if at_signal or working.overlap_spent == claim.routed:
            return None
        from_m = path.exits_m[claim.routed]
        if stops:
            from_m = min(from_m, max(working.gate_m, path.bounds_m[path.reach[claim.routed] - 1]))
        count = claim.held
        while (
            count < len(path.passages)
            and path.bounds_m[count] < from_m + self.atlas.line.overlap_m - 1.0
            and (stops or not path.passages[count].lies)
            and path.passages[count].section not in self.state.taken
        ):
            count += 1
        return self.interlocking.lock_overlap(train, count)

    def _by_hand(self, train: int, count: int) -> Refusal | None:
        """Manual control wins (SMTC 9.2): its signals wait, and its routes stay."""
        presets, manual = self.locks.presets, self.locks.restrictions.manual
        if presets or manual:
            others = {self.atlas.table.routes[name].signal: name for name in presets}
            for route in self.locks.paths[train].routes[self.locks.claims[train].routed : count]:
                if (other := others.get(route.signal, route.id)) != route.id:
                    releasing = presets[other].release_tick is not None
                    return Refusal(
                        Blocker.ROUTE_RELEASING if releasing else Blocker.WRONG_ROUTE, other
                    )
                if route.signal in manual and route.id not in presets:
                    return Refusal(Blocker.MANUAL_ROUTING, route.id)
        return None

    def _reserved(
        self,
        train: int,
        passages: list[Passage],
        next_places: tuple[int, ...],
        kept: tuple[int, ...],
    ) -> Refusal | None:
        """By a train that has a place to itself, leaves over it, or would swap with this one."""
        state, last = self.state, passages[-1]
        for passage in passages:
            taker = state.taken.get(passage.section, train)
            if taker != train and not self.pairs.admits(taker, train, passage.edges[0]):
                return self._place_taken(passage.edges[0], taker)
        faces = not self.graph.against_traffic(last.edges[0])
        other = self._keeper(train, last.section) if faces else None
        for place in next_places:
            taker = state.taken.get(place, train)
            if taker != train and last.section in state.next_places.get(taker, ()):
                other = taker
        if other is None and next_places and self.atlas.sectors.in_depot(last.section):
            other = self._swaps_in_depot(train, last.section, next_places, kept)
        return None if other is None else self._place_taken(self.locks.paths[train].end, other)

    def _swaps_in_depot(
        self, train: int, place: int, next_places: tuple[int, ...], kept: tuple[int, ...]
    ) -> int | None:
        """The train that would leave its place over track that the other of the two keeps clear."""
        state = self.state
        for taker in (state.taken.get(section, train) for section in next_places):
            if taker != train and not {*kept}.isdisjoint(state.next_places.get(taker, ())):
                return taker
        for keeper, sections in state.kept_clear.items():
            needs = keeper != train and place in state.next_places.get(keeper, ())
            if needs and not {*sections}.isdisjoint(next_places):
                return keeper
        return None

    def _meets_in_siding(self, train: int, working: Working) -> Refusal | None:
        """Of two trains that turn in one siding the opposite ways, each would wait on the track
        that the other leaves by. The later one waits further back.
        """
        legs, end = working.legs, self.locks.paths[train].end
        if len(legs) < 3 or legs[1].trip is not None or not (legs[1].routes and legs[2].routes):
            return None
        own = {self.graph.section[end], self.graph.section[self._path(legs[1]).end]}
        for section in (s for s in self._leaves_over(train, legs[2]) if s not in own):
            for other, index in self.locks.holders[section]:
                theirs = self.pairs.workings[other]
                passes = index and not self.locks.ends_in(other, index)
                if other == train or passes or not theirs:
                    continue
                onward = (leg for leg in theirs.legs[:3] if leg.routes)
                meets = own <= {s for leg in onward for s in self._leaves_over(other, leg)}
                if meets and (theirs.off_plan or working.off_plan):
                    return self._place_taken(end, other)
        return None

    def _path(self, leg: Leg) -> Path:
        return self.atlas.path(start_edge(self.atlas, leg), leg.routes)

    def _leaves_over(self, train: int, leg: Leg) -> tuple[int, ...]:
        return self._ahead.way_out(self._path(leg), self._timers[train].index)[1]

    def _shut_in(self, train: int, way_out: tuple[Passage, ...]) -> Refusal | None:
        """By a train that will wait, facing this one, on the track that it must leave over."""
        for passage in way_out:
            for other, index in self.locks.holders[passage.section]:
                facing = passage.conflicts(self.locks.paths[other].passages[index])
                if other != train and facing and self.locks.ends_in(other, index):
                    section = self.graph.sections[passage.section]
                    return Refusal(Blocker.OPPOSING_ROUTE, section, train=self.locks.names[other])
        return None

    def _keeper(self, train: int, section: int) -> int | None:
        kept = self.state.kept_clear
        for other in kept:
            if other != train and section in kept[other]:
                return other
        return None

    def _no_room(self, train: int, count: int, improvised: bool) -> Refusal | None:
        """A train does not enter a junction that a queue would keep it standing on.

        Over a long stretch of single track trains follow one another all the same.
        """
        path = self.locks.paths[train]
        crossed_m = self._ahead.crossed_m(path, self.locks.claims[train].routed, count)
        if not crossed_m or (improvised and crossed_m > SINGLE_TRACK_M):
            return None
        last = path.passages[path.reach[count] - 1]
        room_m = last.length_m - self._tracked[train].length_m
        for other, index in self.locks.holders[last.section]:
            partner = self.pairs.admits(other, train, last.edges[0])
            if other != train and not partner and self.locks.ends_in(other, index):
                room_m -= self._tracked[other].length_m + QUEUE_GAP_M
                if room_m < QUEUE_GAP_M:
                    name = self.locks.names[other]
                    return Refusal(Blocker.TRAIN_AHEAD, name, train=name)
        return None

    def _place_taken(self, edge: int, taker: int) -> Refusal:
        place = self.graph.place_at.get(edge)
        name = place.id if place else self.graph.segment(edge).section
        return Refusal(Blocker.PLACE_TAKEN, name, train=self.locks.names[taker])
