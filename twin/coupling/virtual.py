"""The centre's part in virtual coupling: each step, its time-out, and the way back (SMTC 10.9).

Whatever happens here, the follower's ATP keeps it clear of its leader.
"""

from twin.ats.pairs import JOINING, PARTING, Pair
from twin.ats.working import Phase
from twin.commands import Blocker
from twin.coupling.common_way import last_stop, must_part
from twin.coupling.handshake import Handshake, apart
from twin.coupling.steps import Steps
from twin.events import AlarmCode, BreakCause, Kind
from twin.kernel.following_law import OLDEST_S
from twin.kernel.state import TICK_S, Pairing, PairOrder, Reach, ticks
from twin.line.graph import opposite
from twin.modes import MANNED
from twin.timetable import CouplingPlace
from twin.view import CouplingStep

# What both units must have reported for a step to end, and the step that is then done.
NEXT: dict[CouplingStep, tuple[Pairing, CouplingStep]] = {
    "ordered": (Pairing.CHECKED, "checked"),
    "checked": (Pairing.PRE_ESTABLISHED, "pre_established"),
    "pre_established": (Pairing.READY, "ready"),
    "ready": (Pairing.COUPLED, "coupled"),
    "part_ordered": (Pairing.MAY_PART, "may_part"),
    "may_part": (Pairing.READY_TO_PART, "part_ready"),
}
EXCHANGE_S = 15.0  # for a step that only exchanges messages
WAKING_S = 120.0
CLOSING_S: dict[CouplingPlace, float] = {"depot": EXCHANGE_S, "platform": 240.0, "moving": 300.0}
OPENING_S = 120.0
AWAITING_S = 150.0  # of a leader at a platform
BROKEN_S = 600.0
BEFORE_SLEEP_TICKS = ticks(30.0)  # SMTC 10.15.6
WAITING_KMH = 50.0  # of a leader, while its follower closes up on the move


class Virtual:
    def __init__(self, steps: Steps) -> None:
        ats = self.ats = steps.ats
        self.steps, self.stc, self.journal, self.pairs = steps, steps.stc, ats.journal, ats.pairs
        self.handshake, self.units, self.workings = Handshake(ats), ats.units, ats.state.workings

    def couple(self, pair: Pair) -> None:
        self.steps.begin(pair)
        self.units[pair.follower].forget_leader()
        for train in pair.trains:
            self.units[train].belief.pairing = Pairing.SINGLE

    def part(self, pair: Pair, place: str | None = None) -> None:
        """At a platform ahead; or else now, in the way that suits where they are."""
        if pair.step in ("ordered", "checked"):  # the follower has had no longer authority
            self._end(pair)
            return
        pair.where, pair.place, pair.tested_tick = "platform", place, None
        if place is None:
            pair.where = self._resting_place(pair)
            pair.place = self.pairs.stop_of(pair.leader) if pair.where == "platform" else None
        self.stc.order(*pair.trains, PairOrder.UNCOUPLE)
        if pair.step != "part_ordered":
            self.steps.advance(pair, "part_ordered")

    def review(self, pair: Pair, parts_soon: bool) -> None:
        """With `parts_soon`, the plan will part the two on the move before their ways do."""
        self.handshake.answer(pair)
        if pair.step == "broken":
            self._separate(pair)
        elif pair.step in ("ordered", "checked"):
            self._prepare(pair)
        elif cause := self._broken(pair):
            self._break(pair, cause)
        else:
            self._go_on(pair, parts_soon)
        if pair in self.pairs.all:
            self._keep_together(pair)

    def _prepare(self, pair: Pair) -> None:
        """The order is sent once both are awake, and the leader is bound for the place."""
        if self.stc.tracked[pair.leader].pair_order == PairOrder.COUPLE:
            self._take_reports(pair)
            limit_s = EXCHANGE_S
        elif not all(self.ats.lives[train].state.ready for train in pair.trains):
            limit_s = WAKING_S
        elif self.pairs.together(pair.leader):
            self._face_out(pair)
            self.stc.order(*pair.trains, PairOrder.COUPLE)
            pair.since_tick, limit_s = self.journal.tick, EXCHANGE_S
        else:
            limit_s = float("inf") if self.calls_at(pair.leader, pair.place) else EXCHANGE_S
        if self.steps.lasted_s(pair) > limit_s:
            self.steps.failed(pair)
            self._end(pair)

    def calls_at(self, train: int, place: str | None) -> bool:
        """Whether that is where a train stands, or one of the stops of this leg or the next."""
        working = self.workings[train]
        if not (working and working.legs):
            return False
        first = working.call + (working.phase is Phase.RUNNING) if working.on_its_path else 0
        calls = [
            *working.legs[0].calls[first:],
            *(c for leg in working.legs[1:2] for c in leg.calls),
        ]
        return any(call.stops and call.place == place for call in calls)

    def _face_out(self, pair: Pair) -> None:
        """In a double berth, so that the leader is ahead on the follower's path."""
        ats, graph = self.ats, self.ats.atlas.graph
        if pair.where != "depot":
            return
        path, working = ats.interlocking.paths[pair.follower], self.workings[pair.follower]
        inner = path.start if working and working.on_its_path else path.end
        inner = inner if graph.onward[inner] else opposite(inner)
        for train, edge in (pair.leader, next(iter(graph.onward[inner]))), (pair.follower, inner):
            path = ats.interlocking.paths[train]
            if path.end == opposite(edge) and ats.standing.at_end(train):
                ats.standing.take_path(train, path.last_footing, ats.atlas.path(edge))

    def _take_reports(self, pair: Pair) -> None:
        reported = [Pairing(self.stc.tracked[train].pairing) for train in pair.trains]
        if pair.step == "part_ready" and max(reported) is Pairing.SINGLE:
            self._end(pair)
        if pair.step not in NEXT or min(reported) < NEXT[pair.step][0]:
            return
        self.steps.advance(pair, NEXT[pair.step][1])
        if pair.step == "pre_established":
            self.stc.grant(pair.follower, Reach.RELATIVE)
        elif pair.step == "ready":
            self.stc.order(*pair.trains, PairOrder.CONFIRMED)
        elif pair.step == "coupled":
            pair.place = None
        elif pair.step == "part_ready":
            self.stc.order(*pair.trains, PairOrder.NONE)
            self.stc.grant(pair.follower, Reach.SHORT)

    def _go_on(self, pair: Pair, parts_soon: bool) -> None:
        self._take_reports(pair)
        if pair not in self.pairs.all:
            return
        at_platform = pair.step == "part_ordered" and pair.where == "platform"
        on_its_way = at_platform and not self.handshake.in_place(pair, pair.follower)
        if on_its_way:
            pair.since_tick = self.journal.tick
        limits_s = {"pre_established": CLOSING_S[pair.where], "part_ordered": OPENING_S}
        late = self.steps.lasted_s(pair) > limits_s.get(pair.step, EXCHANGE_S)
        astray = pair.step in JOINING and pair.where == "moving" and must_part(self.ats, pair)
        if late and pair.step in PARTING:
            self._break(pair, "centre")
        elif (late and pair.step in JOINING) or astray or self._awaited_too_long(pair):
            self.steps.failed(pair)
            self.part(pair)
        elif on_its_way and not self._both_call_at(pair):
            self.part(pair)
        elif pair.step == "coupled" or on_its_way:
            there = at_platform and self.handshake.in_place(pair, pair.leader)
            self._part_if_due(pair, parts_soon or there)

    def _both_call_at(self, pair: Pair) -> bool:
        return all(
            self.pairs.stop_of(train) == pair.place or self.calls_at(train, pair.place)
            for train in pair.trains
        )

    def _part_if_due(self, pair: Pair, parts_soon: bool) -> None:
        lives = [self.ats.lives[train].state for train in pair.trains]
        soon = self.journal.tick + BEFORE_SLEEP_TICKS
        sleepy = any(life.sleep_tick is not None and life.sleep_tick <= soon for life in lives)
        returned = any(life.work_state == "cleaning" for life in lives) and pair.has_run
        if not any(self.workings[train] for train in pair.trains):
            if sleepy or returned:
                self.part(pair)
        elif not parts_soon and must_part(self.ats, pair) and not self._arriving(pair):
            self.part(pair)
        elif pair.step == "coupled" and (stop := last_stop(self.ats, pair)):
            self.part(pair, stop)
        elif pair.step == "coupled" and "incident" in map(self.handshake.unfit, pair.trains):
            self._alarm(pair, "incident")  # both run on to the platform; SMTC 10.9.2
            stop = self.pairs.stop_of(pair.leader)
            self.part(pair, stop if stop in self.ats.platforms else None)

    def _arriving(self, pair: Pair) -> bool:
        """The leader has stopped, and the follower is about to stop behind it."""
        leader, follower = (self.units[train].state.doors for train in pair.trains)
        return bool(
            leader and not follower and self.pairs.stop_of(pair.follower) == leader.platform
        )

    def _awaited_too_long(self, pair: Pair) -> bool:
        working = self.workings[pair.leader]
        waits = working and working.waiting and working.waiting.blocker is Blocker.AWAITS_PARTNER
        if not waits or self.pairs.beside(pair.leader):
            pair.awaited_tick = None
            return False
        pair.awaited_tick = pair.awaited_tick or self.journal.tick
        return self.journal.tick - pair.awaited_tick > ticks(AWAITING_S)

    def _resting_place(self, pair: Pair) -> CouplingPlace:
        if all(self.ats.stabling.inside(t) and not self.workings[t] for t in pair.trains):
            return "depot"
        doors = [self.units[train].state.doors for train in pair.trains]
        platforms = {door and door.locked_tick is None and door.platform for door in doors}
        return "platform" if len(platforms) == 1 and all(platforms) else "moving"

    def _broken(self, pair: Pair) -> BreakCause | None:
        if pair.step == "part_ready":
            return None
        follower = self.units[pair.follower]
        age_s = (self.journal.tick - follower.belief.peer_tick) * TICK_S
        overtaken = follower.brake_cause == "leader" and age_s > OLDEST_S  # by its ageing curve
        if overtaken or not self.handshake.linked(pair):
            return "link"
        causes = (self.handshake.unfit(train) for train in pair.trains)
        return next((cause for cause in causes if cause and cause != "incident"), None)

    def _break(self, pair: Pair, cause: BreakCause) -> None:
        """The safe side: the follower stops unless it is far enough behind. The leader runs on if
        it can, which opens the gap.
        """
        follower = self.units[pair.follower]
        if not apart(follower) and not follower.brake_cause:
            self.ats.cabs[pair.follower].brake.apply("coupling_broken")
        for train in pair.trains:
            self.units[train].belief.pairing = Pairing.BROKEN
        self.stc.order(*pair.trains, PairOrder.UNCOUPLE)
        self.stc.grant(pair.follower, Reach.SHORT)
        self._alarm(pair, cause)
        self.steps.advance(pair, "broken")

    def _alarm(self, pair: Pair, cause: BreakCause) -> None:
        for train, other in pair.trains, pair.trains[::-1]:
            name, partner = self.steps.names[train], self.steps.names[other]
            self.steps.alarm(AlarmCode.COUPLING_BROKEN, name, partner=partner, cause=cause)

    def _separate(self, pair: Pair) -> None:
        """Each unit gets its own plan, by radio or through its driver (SMTC 10.9.3, 10.9.4)."""
        follower = self.units[pair.follower]
        if follower.brake_cause and not follower.standing:
            return
        waiting = False
        for train in pair.trains:
            unit, tracked = self.units[train], self.stc.tracked[train]
            driven = unit.state.mode in MANNED or not unit.state.life.ready
            if tracked.pair_order and (driven or self.ats.register.in_contact(train)):
                tracked.pair_order = PairOrder.NONE
                self._assign_plan(train)
            waiting |= not driven and unit.belief.pairing != Pairing.SINGLE
        if not waiting or self.steps.lasted_s(pair) > BROKEN_S:
            self._end(pair)

    def _assign_plan(self, train: int) -> None:
        working = self.workings[train]
        leg = working.legs[0] if working and working.legs else None
        self.journal.emit(
            Kind.PLAN_ASSIGNED,
            train=self.steps.names[train],
            trip=leg.trip if leg else None,
            destination=leg.calls[-1].place if leg else None,
        )

    def _end(self, pair: Pair) -> None:
        self.steps.end(pair)
        for train in pair.trains:
            self.units[train].belief.pairing = self.stc.tracked[train].pairing = 0
        self._keep_together(pair)

    def _keep_together(self, pair: Pair) -> None:
        """Tells both units what has changed for their running."""
        ats, leader = self.ats, self.units[pair.leader]
        led = self.pairs.leader_of(pair.follower) is not None
        closing = led and pair.step == "pre_established" and pair.where == "moving"
        if leader.state.waiting_kmh != (kmh := WAITING_KMH if closing else None):
            leader.state.waiting_kmh = kmh
            leader.set_level()
        back_m = self.pairs.stop_back_m(pair.follower)
        if led != pair.led or back_m != ats.atlas.rows.watches[pair.follower].stop_back_m:
            pair.led = led
            ats.skip_now(pair.follower)
        pair.has_run |= bool(leader.belief.measured_mps) and leader.state.life.ready
        for train in pair.trains:
            working = self.workings[train]
            if working and (working.phase is not Phase.RUNNING or not led):
                ats.proceed(train)
