"""Mechanical coupling, step by step, with the way back from each (SMTC 10.19, WP 5.9)."""

from twin.ats.orders import Orders
from twin.ats.pairs import Pair
from twin.ats.working import DEPOT, Phase
from twin.commands import Refusal
from twin.coupling.berthing import Berthing, permits_coupling
from twin.coupling.joint import Joint
from twin.coupling.rescue import Rescue
from twin.coupling.steps import Steps
from twin.coupling.uncoupling import Uncoupling
from twin.events import AlarmCode, Kind
from twin.kernel.state import NONE, Reach, ticks
from twin.line.graph import opposite
from twin.onboard.unit import Unit

SELF_TEST_S = 15.0
ARRIVING_S = 3600.0  # for either unit to come to the place
CLOSING_S, CLOSING_MPS = 60.0, 3.0  # WP 5.9.1, and more at this speed if the way is long
STOPPED_SHORT_M = 40.0  # of the end of its authority


class Mechanical:
    def __init__(self, steps: Steps, orders: Orders) -> None:
        ats = self.ats = steps.ats
        self.steps, self.stc, self.orders, self.journal = steps, steps.stc, orders, ats.journal
        self.units, self.workings, self.stabling = ats.units, ats.state.workings, ats.stabling
        self.joint, self.rescue = Joint(ats, steps.stc), Rescue(ats)
        self.berthing = Berthing(steps)
        self.uncoupling = Uncoupling(self.berthing, self.joint)

    def couple(self, pair: Pair) -> None:
        self.steps.begin(pair)
        if pair.rescue:
            casualty, rescuer = (self.steps.names[train] for train in pair.trains)
            self.journal.raise_alarm(AlarmCode.RESCUE, casualty, None, rescuer=rescuer)
            self.berthing.report_rescue(pair, "started")
            return
        for train in pair.trains:
            self.berthing.reserve(pair, train)

    def part(self, pair: Pair, place: str | None = None) -> Refusal | None:
        """Here if that is permitted, or else at `place` or in the depot. Or calls it off."""
        if not self.units[pair.follower].mate:
            self._call_off(pair)
            return None
        here = self.berthing.resting_at(pair.follower)
        if not (here and place in (None, here) and permits_coupling(self.ats.atlas.graph, here)):
            if refusal := self.orders.send(pair.follower, place):
                return refusal
            self.ats.proceed(pair.follower)
        self.berthing.order_parting(pair)
        return None

    def review(self, pair: Pair) -> None:
        if host := self.units[pair.follower] if self.units[pair.follower].mate else None:
            self._review_train_data(pair, host)
        match pair.step:
            case "ordered":
                self._check(pair)
            case "checked":
                self._approach(pair)
            case "closing":
                self._close(pair)
            case "self_test":
                self._test(pair)
            case "coupled":
                self._work(pair)
            case "part_ordered" if host:
                self.uncoupling.prepare(pair)
            case "part_ordered":
                self._withdraw(pair)
            case _:
                self.uncoupling.split(pair)

    def _check(self, pair: Pair) -> None:
        leader = pair.leader
        states = [self.ats.lives[train].state for train in pair.trains[pair.rescue :]]
        there = pair.rescue or self.berthing.resting_at(leader) == pair.place
        ready = there and all(state.ready for state in states) and self.units[leader].standing
        if ready and (pair.rescue or self._draw_up(leader)):
            if not pair.rescue and not self._send_up(pair):
                self._fail(pair)
                return
            self.berthing.hold(leader, True)
            self.steps.advance(pair, "checked")
        elif any(s.stage == "failed" for s in states) or self.steps.lasted_s(pair) > ARRIVING_S:
            self._fail(pair)

    def _draw_up(self, train: int) -> bool:
        """The leader faces the buffer stop, and stands on that mark. Returns whether it does."""
        unit, path = self.units[train], self.ats.interlocking.paths[train]
        if self.ats.atlas.graph.onward[path.end]:
            if self.ats.standing.at_end(train):
                inward = self.ats.atlas.path(opposite(path.end))
                self.ats.standing.take_path(train, path.last_footing, inward)
            return False
        unit.belief.stop_m = mark_m = path.marks[-1][1]
        if not unit.at_mark and unit.belief.end_m > mark_m and not unit.brake_cause:
            unit.jog(mark_m)
        return unit.at_mark

    def _send_up(self, pair: Pair) -> bool:
        """Gives the follower its way into the leader's place. Returns whether there is one."""
        train, place = pair.follower, pair.place or ""
        stabled = self.workings[train] is None
        if stabled:
            self.stabling.state.rested.append(train)
        if not self.stabling.inside(pair.leader):
            sent = not self.orders.send(train, place)
        elif sent := stabled or not self.orders.send(train, None):
            self.stabling.state.chosen[train] = place
            if stabled:
                self.stabling.take(train)
                self.ats.start_duty(train, self.journal.state.day, [], "remote").destination = DEPOT
        self.ats.proceed(train)
        return sent

    def _approach(self, pair: Pair) -> None:
        """The follower first stops at the end of its ordinary authority (WP 5.9.1)."""
        train, interlocking = pair.follower, self.ats.interlocking
        count = self.stc.routes_over(train, pair.leader)
        if self._stopped_behind(pair) and count is not None:
            if interlocking.claims[train].routed < count:
                interlocking.lock_routes(train, count)
            if interlocking.claims[train].cleared >= count:
                self.ats.atlas.rows.bodies[train].coupler_to = pair.leader
                self.stc.grant(train, Reach.COUPLER)
                self.steps.advance(pair, "closing")
                rear_m = self.stc.rear_on(train, pair.leader) or 0.0
                far_m = (
                    interlocking.paths[train].exits_m[count]
                    if self.ats.register.silent(pair.leader)
                    else rear_m
                )
                way_s = max(far_m - self.units[train].belief.front_m, 0.0) / CLOSING_MPS
                pair.tested_tick = self.journal.tick + ticks(CLOSING_S + way_s)
                return
        if self.steps.lasted_s(pair) > ARRIVING_S or self.units[train].state.mode != "FAM":
            self._fail(pair)

    def _stopped_behind(self, pair: Pair) -> bool:
        unit, working = self.units[pair.follower], self.workings[pair.follower]
        near = unit.belief.end_m - unit.belief.front_m < STOPPED_SHORT_M
        running = working is not None and working.phase is Phase.RUNNING and not unit.brake_cause
        nearest = self.stc.tracked[pair.follower].nearest == pair.leader
        return bool(running and near and nearest and unit.standing)

    def _close(self, pair: Pair) -> None:
        unit, body = self.units[pair.follower], self.ats.atlas.rows.bodies[pair.follower]
        if body.met_mps and unit.standing:
            self._couplers_met(pair, round(body.met_mps, 2))
        elif not body.met_mps and self.journal.tick > (pair.tested_tick or 0):
            self._fail(pair)

    def _couplers_met(self, pair: Pair, speed_mps: float) -> None:
        ats, (mate, train) = self.ats, pair.trains
        leader, name = (self.steps.names[unit] for unit in pair.trains)
        self.journal.emit(Kind.COUPLERS_MET, train=name, leader=leader, speed_mps=speed_mps)
        self._disarm(pair)
        self.stc.forget(mate, train)
        for unit in pair.trains[: 1 + pair.rescue]:
            self._give_up_work(unit)
        self.workings[mate] = None
        self.joint.join(pair)
        ats.router.give_up(mate)
        ats.state.blocked[:] = [other for other in ats.state.blocked if other != mate]
        self.stabling.give_up_berths(mate)
        if not pair.rescue and self.stabling.inside(train):
            self.stabling.state.berths[pair.place or ""] = train
        ats.cabs[train].review()
        self.steps.advance(pair, "self_test")

    def _give_up_work(self, train: int) -> None:
        """A rescuer keeps only the leg that it is on, and that is no longer a trip."""
        if not (working := self.workings[train]):
            return
        sharing = self.ats.detours.sharing
        sharing.vacate(train, working, working.under_way())
        if working.legs and working.legs[0].trip is not None:
            sharing.curtailed(train, working, working.legs[0])
        self.ats.regulation.reached(self.steps.names[train])
        self.journal.clear_alarm(AlarmCode.TRAIN_LATE, self.steps.names[train])
        self.units[train].halt()
        working.revise, working.tour, working.rescuing = None, [], True

    def _test(self, pair: Pair) -> None:
        if self.steps.lasted_s(pair) < SELF_TEST_S:
            return
        train = pair.follower
        sound = not any("coupler" in self.units[unit].state.failed for unit in pair.trains)
        if not sound and not pair.rescue:  # a dead unit needs only the mechanical head
            self.steps.failed(pair)
            self.berthing.order_parting(pair)
        elif pair.rescue and not self._push(pair):
            return
        else:
            self.steps.advance(pair, "coupled")
        self.berthing.hold(train, False)

    def _push(self, pair: Pair) -> bool:
        """Waits for a refuge, if the one that there was has been taken."""
        train, working = pair.follower, self.workings[pair.follower]
        push = self.rescue.plan(train, pair.leader, self.ats.interlocking.claims[train].routed)
        if isinstance(push, Refusal) or not working:
            return False
        self.rescue.set_off(pair, working, push)
        self.berthing.report_rescue(pair, "pushing")
        return True

    def _work(self, pair: Pair) -> None:
        """A rescue ends at its refuge, and a planned formation after its duty."""
        working, here = self.workings[pair.follower], self.berthing.resting_at(pair.follower)
        pair.has_run |= bool(working and any(leg.trip is not None for leg in working.legs))
        if here and (here == pair.refuge or (pair.planned and pair.has_run and not working)):
            self.berthing.order_parting(pair)

    def _fail(self, pair: Pair) -> None:
        self.steps.failed(pair)
        self._call_off(pair)

    def _call_off(self, pair: Pair) -> None:
        """Before the couplers meet. A follower that is closing up is stopped first."""
        train = pair.follower
        if self.ats.atlas.rows.bodies[train].met_mps:
            return
        if pair.step == "closing":
            self.berthing.hold(train, True)
        self.berthing.order_parting(pair)

    def _withdraw(self, pair: Pair) -> None:
        """A follower with a route into the leader's place ends its run behind it, and leaves."""
        ats, (leader, train) = self.ats, pair.trains
        unit, working = self.units[train], self.workings[train]
        if unit.state.held:
            if not unit.standing:
                return
            if ats.atlas.rows.bodies[train].met_mps:  # it could not stop in time
                self._couplers_met(pair, ats.atlas.rows.bodies[train].met_mps)
                return
        self._disarm(pair)
        path, claim = ats.interlocking.paths[train], ats.interlocking.claims[train]
        bound = not pair.rescue and working is not None and working.on_its_path
        bound = bound and path.end == ats.interlocking.paths[leader].end
        if unit.state.held:
            self.berthing.hold(train, False)
        if working and bound and (claim.routed == len(path.routes) or working.legs[0].in_depot):
            if not (self._stopped_behind(pair) and ats.register.standing_at_end(train, path)):
                return
            unit.halt()
            unit.belief.stop_m = unit.belief.front_m
            working.legs, working.phase, working.homeward = [], Phase.BETWEEN_LEGS, False
            working.destination = DEPOT
            self.berthing.share_place(pair.place or "", self.units[leader], unit)
        elif (
            working
            and not pair.rescue
            and pair.place in (working.destination, self.stabling.state.chosen.get(train))
        ):
            self.stabling.state.chosen.pop(train, None)
            self.orders.send(train, None)
        elif (
            working
            and not pair.rescue
            and working.homeward
            and working.legs
            and working.legs[-1].calls[-1].place == pair.place
        ):
            return  # it has yet to begin its last move there
        self.steps.end(pair)
        self.berthing.hold(leader, False)
        for other in pair.trains:
            if not self.workings[other] and other not in self.stabling.state.rested:
                ats.stable(other)
            ats.proceed(other)
        if pair.rescue:
            self.berthing.report_rescue(pair, "ended")

    def _disarm(self, pair: Pair) -> None:
        body = self.ats.atlas.rows.bodies[pair.follower]
        body.coupler_to, body.met_mps = NONE, 0.0
        self.stc.grant(pair.follower, Reach.SHORT)

    def _review_train_data(self, pair: Pair, host: Unit) -> None:
        """After a part of the carried unit has failed, or has been repaired."""
        self.joint.load_train_data(pair)
        if self.ats.atlas.rows.bodies[host.index].vehicle != host.vehicle_row:
            self.ats.interlocking.on_limits(host.index)
        if host.mate and (host.mate.state.failed or host.brake_cause):
            self.ats.cabs[host.index].review()
