"""When a standing train may leave, and what it is told as it does (SMTC 10.6)."""

from bisect import bisect_left
from collections.abc import Sequence

from twin.ats.dwell import Dwell
from twin.ats.reports import Reports
from twin.ats.routing import RouteSetter
from twin.ats.washing import Washing
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Due
from twin.kernel.state import NEVER, ticks
from twin.line.model import Platform
from twin.onboard.doors import closing_ticks
from twin.onboard.life import Life

RETRY_S = 1.0


class Departures:
    def __init__(
        self,
        lives: Sequence[Life],
        router: RouteSetter,
        dwell: Dwell,
        washing: Washing,
        reports: Reports,
    ) -> None:
        self.lives, self.router, self.dwell, self.washing = lives, router, dwell, washing
        self.reports, self.pairs, self.units = reports, router.pairs, router.pairs.units
        self.interlocking, self.atlas, self.stabling = (
            router.interlocking,
            router.atlas,
            washing.stabling,
        )
        self.journal, self.regulation, self.platforms = (
            dwell.journal,
            dwell.regulation,
            dwell.platforms,
        )

    def platform_of(self, train: int) -> Platform | None:
        """The one at which a train has ended its run."""
        working, path = self.pairs.workings[train], self.interlocking.paths[train]
        return self.dwell.platform_of(self.units[train], working, path) if working else None

    def leave_tick(self, train: int, working: Working) -> int:
        """Of a standing train. A virtual pair keeps its leader's times."""
        leave, led = NEVER, self.pairs.leader_of(train) is not None
        for one, follows in (working, led), (self.pairs.beside(train), not led):
            if one is None:
                continue
            starts = one.legs[0].trip is not None and one.legs[0].number(one.call) == 0
            due = self.regulation.due_tick(one) if starts or not follows else NEVER
            leave = max(leave, due, one.ready_tick, one.turned_tick, one.wait_tick)
        return leave

    def powerless(self, train: int) -> Refusal:
        """Why a train has no traction."""
        if self.lives[train].cab.parts.traction_cut:
            return Refusal(Blocker.TRACTION_CUT, self.units[train].id)
        path, front_m = self.interlocking.paths[train], self.units[train].belief.front_m
        section = self.atlas.graph.section[path.edges[path.edge_index(front_m)]]
        return Refusal(Blocker.NO_POWER, self.atlas.sectors.supply_of[section])

    def wait_until(self, train: int, working: Working, tick: int) -> None:
        if working.due_tick is None or not self.journal.tick < working.due_tick <= tick:
            working.due_tick = tick
            self.journal.remind(tick, Due.TRAIN, train)

    def stand(self, train: int, working: Working) -> Refusal | None:
        """Route, doors, departure (SMTC 10.6.1). Returns what the train waits for, but for time."""
        unit, now = self.units[train], self.journal.tick
        platform = self.platform_of(train)
        kept = platform and self.dwell.keeps(unit, working, platform)
        working.kept = bool(kept or unit.brake_cause)
        if platform and kept:
            carries = working.legs[0].trip is not None or unit.state.doors
            if carries and working.doors_order is None:
                self.dwell.open(unit, working, platform)
            return kept

        doors = unit.state.doors
        leave = self.leave_tick(train, working)
        close = leave - closing_ticks(platform) if platform and doors else leave
        if working.gate_m == working.marks_m[working.call]:
            if now < (call_route := min(close, leave - self.router.lead_ticks(train))):
                self.wait_until(train, working, call_route)
                return None
            working.gate_m = working.marks_m[working.next_stop()]
        refusal = self.router.set_routes(train, working)
        if self.interlocking.claims[train].routed:
            self.stabling.left(train)
        if now < close:
            self.wait_until(train, working, close)
            return refusal
        blocker = self._departure_blocker(train, working, refusal)
        if blocker := blocker or self.pairs.awaits(train, closed=False):
            return blocker
        if platform and working.clearing == "planned":
            self.dwell.cleared(unit, working, platform, "staff")
        if platform and (locked := self.dwell.close(unit, working, platform)) is not None:
            self.wait_until(train, working, locked)
        elif now < leave:
            self.wait_until(train, working, leave)
        elif blocker := self.pairs.awaits(train, closed=True):
            return blocker
        else:
            self._depart(train, working)
        return refusal

    def send(self, train: int, working: Working) -> None:
        """A late train is given a time that it cannot meet, and so runs flat out."""
        unit = self.units[train]
        self.regulation.skip_ahead(working, unit.must_stop)
        calls, stop = working.legs[0].calls, working.next_stop()
        working.gate_m = working.marks_m[stop]
        back_m = self.atlas.rows.watches[train].stop_back_m = self.pairs.stop_back_m(train)
        stop_m = self.washing.stop_before_m(train, working) or working.gate_m - back_m
        due_tick = self.journal.tick_at(calls[working.call + 1].arrival_s, working.day)
        if self.pairs.leader_of(train) is not None:
            due_tick = NEVER
        if working.halt_m is not None:
            stop_m, due_tick = min(working.halt_m, stop_m), NEVER
        unit.run(
            stop_m,
            min(working.marks_m[working.call + 1], stop_m),
            due_tick + working.shift_ticks,
            (unit.state.misjudged_m + unit.drift_m) * (calls[stop].place in self.platforms),
        )

    def review_halt(self, train: int, working: Working) -> None:
        """An order to halt lapses by itself, so that a fork of a shadow twin runs on."""
        running = working.phase is Phase.RUNNING
        if running and self.journal.tick < working.wait_tick:
            self.wait_until(train, working, working.wait_tick)
            return
        working.halt_m = None
        if running:
            self.send(train, working)

    def _departure_blocker(
        self, train: int, working: Working, refusal: Refusal | None
    ) -> Refusal | None:
        unit = self.units[train]
        if unit.brake_cause:
            return Refusal(Blocker.EMERGENCY_BRAKE, unit.id)
        if unit.emergency and working.legs[0].trip is None:
            return Refusal(Blocker.TRAIN_EMERGENCY, unit.id)
        if unit.belief.power_lost == 1.0:
            self.wait_until(train, working, self.journal.tick + ticks(RETRY_S))
            return self.powerless(train)
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        if no_start := self.interlocking.restrictions.imposed.no_start:
            end = bisect_left(path.bounds_m, working.marks_m[working.next_stop()])
            ahead = (no_start.get(p.section) for p in path.passages[claim.released : end])
            if barred := next(filter(None, ahead), None):
                return barred
        if claim.cleared and path.exits_m[claim.cleared - 1] > working.marks_m[working.call]:
            if self.pairs.leader_of(train) is not None:  # the starting signal has cleared
                return None
            locks = self.interlocking.locks
            here = bisect_left(path.bounds_m, working.marks_m[working.call]) - 1
            held = claim.released <= here < claim.held
            behind = (
                [locks.names[other] for other, _ in locks.followers(train, here)] if held else []
            )
            return self.regulation.too_many_between(working, behind)
        if working.held_short:
            return claim.bar or Refusal(Blocker.NO_WAY, working.legs[0].calls[-1].place)
        return claim.bar or refusal

    def _depart(self, train: int, working: Working) -> None:
        unit, leg = self.units[train], working.legs[0]
        call = leg.calls[working.call]
        if leg.in_depot:
            self.journal.emit(Kind.HORN, train=unit.id)
            self.lives[train].set_work_state("depot_run")
        elif leg.trip is not None:
            self.lives[train].set_work_state("service")
        self.dwell.boarding.depart(unit, working)
        self.reports.departed(unit.id, working)
        self.regulation.departed(unit.id, working)
        unit.set_hop_level(self.regulation.controls.running_levels.get(call.place, 100))
        unit.set_off()
        working.phase, working.jogs = Phase.RUNNING, 0
        working.clearing = working.doors_order = None
        self.send(train, working)
