"""Takes each train through its legs and calls, to the timetable (SMTC 10.4 to 10.6, CJJ 5.3).

`proceed` does whatever a train's state allows and then waits, on a timer or on the interlocking.
Calling it too often does no harm.
"""

from collections.abc import Callable, Sequence

from msgspec import Struct

from twin.ats.alignment import align
from twin.ats.departures import RETRY_S, Departures
from twin.ats.detours import Detours
from twin.ats.dwell import Dwell
from twin.ats.pairs import Pair
from twin.ats.reports import Reports
from twin.ats.routing import RouteSetter
from twin.ats.standing import Standing
from twin.ats.washing import Washing
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import AlarmCode
from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.modes import MANNED
from twin.onboard.life import Life
from twin.onboard.outfit import Caller
from twin.onboard.unit import DRIVER_REACTION_S, Unit
from twin.plan.duty import CHANGE_ENDS_S, Leg
from twin.plan.improvised import marks_m
from twin.plan.roster import start_edge

READY_S = 30.0  # from being given a duty to setting off
RETHINK_S = 10.0
REVISING_S = 60.0  # a train that cannot take a new way where it stands then tries further on
ASIDE_S = 60.0  # a train that was sent out of the way stays there this long


class SupervisionState(Struct):
    seed: int
    workings: list[Working | None]
    started: list[str] = []  # today's trips
    blocked: list[int] = []  # the trains that wait on the interlocking, the longest waiting first
    pairs: list[Pair] = []


class Supervision:
    def __init__(
        self,
        state: SupervisionState,
        lives: Sequence[Life],
        standing: Standing,
        router: RouteSetter,
        dwell: Dwell,
        detours: Detours,
    ) -> None:
        self.state, self.lives, self.standing, self.units = state, lives, standing, standing.units
        self.cabs = [life.cab for life in lives]
        self.router, self.dwell, self.regulation = router, dwell, dwell.regulation
        self.detours, self.washing = detours, Washing(detours.stabling)
        self.register, self.interlocking = standing.register, standing.interlocking
        self.atlas, self.journal, self.stabling = detours.atlas, detours.journal, detours.stabling
        self.platforms, self.pairs = dwell.platforms, router.pairs
        self.reports = Reports(self.journal, self.platforms, state.started)
        self.departures = Departures(lives, router, dwell, self.washing, self.reports)
        self.platform_of, self.powerless = self.departures.platform_of, self.departures.powerless
        self.on_stabled: Callable[[int], None] = lambda train: None
        detours.wash_first, self.stabling.follower_of = self._wash_first, self.pairs.follower_of
        detours.ways.astride = lambda train: self.units[train].state.astride

    def start_duty(self, train: int, day: int, legs: list[Leg], by: Caller = "plan") -> Working:
        ready_tick = self.journal.tick + ticks(READY_S)
        working = Working(day, legs, ready_tick=ready_tick, turned_tick=self.journal.tick)
        self.state.workings[train] = working
        self.lives[train].wake(by)
        self.departures.wait_until(train, working, ready_tick)
        return working

    def registered(self, train: int) -> None:
        self.register.enter(train)
        self.cabs[train].review()

    def jogged(self, train: int) -> None:
        self.units[train].set_direction(backwards=False)
        self.lives[train].step()
        self.proceed(train)

    def proceed(self, train: int) -> None:
        working = self.state.workings[train]
        if working is None or not self.lives[train].state.ready:
            return
        if working.phase is Phase.WAKING and self.journal.tick >= working.ready_tick:
            working.phase = Phase.BETWEEN_LEGS
        if working.aligning:
            self._align(train, working)
            return
        if working.halt_m is not None:
            self.departures.review_halt(train, working)
        if working.doors_order is not None:
            self._move_doors(train, working)
        if working.rescuing:  # it cannot change ends, so it keeps to its way
            working.revise = None
        if working.revise and working.on_its_path and not working.legs[0].in_depot:
            self._revise(train, working)
        refusal = self._begin_leg(train, working) if working.phase is Phase.BETWEEN_LEGS else None
        if working.phase is Phase.STANDING:
            refusal = self.departures.stand(train, working)
        if working.phase is Phase.RUNNING:
            refusal = self.router.set_routes(train, working)
        working.waiting = refusal
        if refusal and refusal.blocker is Blocker.WRONG_ROUTE and working.via != refusal.subject:
            working.via = refusal.subject
            working.revise = None if working.rescuing else "next_signal"
        if working.revise and working.on_its_path:
            self.departures.wait_until(train, working, self.journal.tick + ticks(RETRY_S))
        blocked, waits = self.state.blocked, refusal and working.on_its_path
        if waits and train not in blocked:
            blocked.append(train)
        elif not waits and train in blocked:
            blocked.remove(train)
        if self.state.pairs and (follower := self.pairs.follower_of(train)) is not None:
            self.proceed(follower)

    def timer(self, train: int) -> None:
        working = self.state.workings[train]
        if working and working.due_tick == self.journal.tick:
            working.due_tick = None
            self.proceed(train)

    def retry_blocked(self) -> None:
        interlocking = self.interlocking
        while interlocking.touched or interlocking.changed:
            touched = None if interlocking.changed else interlocking.touched
            interlocking.touched, interlocking.changed = set(), False
            for train in self.state.blocked[:]:
                working = self.state.workings[train]
                if not (working and self.router.still_waits(train, working, touched)):
                    self.proceed(train)

    def reported_standing(self, train: int) -> None:
        if working := self.state.workings[train]:
            self.router.stood(train, working)

    def passed_timing_point(self, train: int) -> None:
        working, name = self._working(train), self.units[train].id
        working.call += 1
        self.reports.passed(name, working)
        self._left_the_open_line(name)
        self.departures.send(train, working)

    def arrived(self, train: int) -> None:
        """It has come to rest at what it takes for the end of its run."""
        working = self._working(train)
        if working.halt_m is not None:
            return
        if self.washing.stop_before_m(train, working) is not None:
            self.washing.enter(self.lives[train], working)
            self.departures.send(train, working)
            return
        working.aligning = True
        self.proceed(train)

    def skip_now(self, train: int) -> None:
        """A running train's next stop may have changed."""
        working = self.state.workings[train]
        if working and working.phase is Phase.RUNNING and not working.aligning:
            self.departures.send(train, working)
            self.proceed(train)

    def set_back(self, train: int) -> None:
        """Takes back a leg of which no route is locked yet. Its path's axis stays the same."""
        path = self.atlas.path(self.interlocking.paths[train].start)
        self.interlocking.begin(train, path)
        self.units[train].read_map(path, self.interlocking.limits(train))
        self._working(train).phase = Phase.BETWEEN_LEGS

    def break_off(self, train: int) -> bool:
        """Ends a standing train's path where it stands, if it can. Returns whether it has."""
        working, footing = self._working(train), self.standing.footing(train)
        if footing is None or working.rescuing:
            return False
        if working.on_its_path:
            if self.units[train].at_mark and working.phase is Phase.RUNNING:
                return False
            stop_m = working.marks_m[working.next_stop()]
            if footing.start_m < stop_m < footing.start_m + self.atlas.graph.length_m[footing.edge]:
                return False
            self.detours.break_off(working, footing.edge)
        self.units[train].halt()
        self.standing.take_path(train, footing, self.atlas.path(footing.edge))
        self.router.give_up(train)
        self._left_the_open_line(self.units[train].id)
        working.phase, working.aside = Phase.BETWEEN_LEGS, 0
        return True

    def routes_released(self, train: int) -> None:
        self.router.give_up(train)
        if working := self.state.workings[train]:
            working.overlap_spent = None
            if working.on_its_path and not self.interlocking.claims[train].routed:
                self.router.improvising(train)
            self.proceed(train)

    def _align(self, train: int, working: Working) -> None:
        unit, leg = self.units[train], working.legs[0]
        platform = self.platforms.get(leg.calls[working.next_stop()].place)
        outcome = align(self.cabs[train], working, platform) if platform else "stopped"
        if platform:
            unit.state.misjudged_m = 0.0
        if outcome == "wait":
            self.departures.wait_until(train, working, self.journal.tick + ticks(RETRY_S))
            return
        working.aligning = False
        if outcome == "run":
            self.departures.send(train, working)
        else:
            self._stopped(train, working, platform)
        self.proceed(train)

    def _stopped(self, train: int, working: Working, platform: Platform | None) -> None:
        unit, leg, now = self.units[train], working.legs[0], self.journal.tick
        working.call = working.next_stop()
        working.phase, working.ready_tick, working.arrived_tick = Phase.STANDING, now, now
        if working.jogs:
            unit.state.failing_jogs = 0
        self.reports.arrived(unit.id, working)
        self._left_the_open_line(unit.id)
        sent_to, here = working.destination, leg.calls[working.call].place
        runs_on = leg.trip is None if sent_to is None else sent_to != here  # SMTC 10.12.2
        carries = leg.trip is not None or working.rescuing
        if platform and carries and self._open_doors(unit, working, platform):
            self.dwell.arrived(unit, working, platform, runs_on)
        if unit.state.mode in MANNED:
            working.ready_tick += ticks(DRIVER_REACTION_S)
        if working.call == len(leg.calls) - 1:
            self.reports.ended(unit.id, working)
            del working.legs[0]
            working.phase = Phase.BETWEEN_LEGS
            if working.aside == 1:
                working.ready_tick += ticks(ASIDE_S)
            working.aside = max(working.aside - 1, 0)
            self._change_service(train, working, leg)
        self.cabs[train].arrived(platform is not None, runs_on)

    def _change_service(self, train: int, working: Working, ended: Leg) -> None:
        """At a transfer track, a turnback or a siding (SMTC 10.4, 10.13)."""
        life = self.lives[train]
        if ended.trip is None and not self.stabling.inside(train):
            if any(leg.trip is not None for leg in working.legs):
                life.set_work_state("service")
            elif life.state.work_state == "service" or not ended.in_depot:
                life.set_work_state("out_of_service")

    def _move_doors(self, train: int, working: Working) -> None:
        unit, platform = self.units[train], self.platform_of(train)
        if platform and working.doors_order:
            self.dwell.open(unit, working, platform)
        elif platform and (locked := self.dwell.close(unit, working, platform)) is not None:
            self.departures.wait_until(train, working, locked)

    def _wash_first(self, train: int, working: Working) -> bool:
        """A train that finds the plant taken is washed on its next return."""
        legs = self.stabling.to_wash(train) if self.units[train].state.outfit.wash_due else None
        if isinstance(legs, list):
            working.legs = legs
            self.washing.begin(working)
        return isinstance(legs, list)

    def _revise(self, train: int, working: Working) -> None:
        """With passengers, a train waits for a platform unless something else has stopped it."""
        at_stop = working.phase is Phase.STANDING or working.held_short
        stopped = at_stop or working.waiting or self.interlocking.claims[train].bar
        # Two routes set by hand can each lead a train to the other, over and over.
        if stopped and self.journal.tick >= working.revised_tick + ticks(RETHINK_S):
            self.standing.give_back_barred(train)
            if self.break_off(train):
                working.revised_tick = self.journal.tick
            elif self.units[train].standing_s > REVISING_S:
                working.revise = "next_stop"

    def _left_the_open_line(self, name: str) -> None:
        if self.regulation.reached(name):
            self.interlocking.changed = True

    def _working(self, train: int) -> Working:
        working = self.state.workings[train]
        assert working is not None
        return working

    def _open_doors(self, unit: Unit, working: Working, platform: Platform) -> bool:
        """A train that cannot open them runs on to the next station (SMTC 10.5.2)."""
        if self.dwell.open(unit, working, platform):
            self.journal.clear_alarm(AlarmCode.STOP_MISSED, unit.id)
            return True
        working.missed_stop = True
        if not unit.at_mark:  # else it has only lost its position
            error_m = round(unit.stop_error_m, 2)
            self.journal.raise_alarm(
                AlarmCode.STOP_MISSED, unit.id, platform=platform.id, error_m=error_m
            )
        return False

    def _begin_leg(self, train: int, working: Working) -> Refusal | None:
        """Takes the next leg, or the way to a berth, or ends its duty there."""
        refusal, retry_s = None, RETRY_S
        if self.standing.at_end(train):
            in_wash = working.wash in ("entering", "washing")
            if in_wash and not self.washing.go_on(self.lives[train], working):
                self.departures.wait_until(train, working, self.journal.tick + ticks(RETRY_S))
                return Refusal(Blocker.WASHING, self.units[train].id)
            if working.homeward and not working.legs:
                self.stable(train)
                return None
            if refusal := self.detours.prepare(train, working):
                retry_s = RETHINK_S
            elif working.legs and not (refusal := self._take_leg(train, working)):
                return None
        self.departures.wait_until(train, working, self.journal.tick + ticks(retry_s))
        return refusal

    def _take_leg(self, train: int, working: Working) -> Refusal | None:
        unit, old, leg = self.units[train], self.interlocking.paths[train], working.legs[0]
        path = self.atlas.path(start_edge(self.atlas, leg), leg.routes)
        if refusal := self.standing.take_path(train, old.last_footing, path):
            return refusal
        if leg.improvised or leg.in_depot:
            self.router.improvising(train)
        if path.start != old.end:
            working.turned_tick = self.journal.tick + ticks(CHANGE_ENDS_S)
        working.marks_m = marks_m(path, leg, unit.belief.front_m, unit.vehicle.length_m)
        working.phase, working.call, working.overlap_spent = Phase.STANDING, 0, None
        working.gate_m = working.marks_m[0]
        platform = self.platforms.get(leg.calls[0].place)
        if platform and leg.trip is not None:
            if not unit.state.doors and working.doors_order is None:
                self._open_doors(unit, working, platform)
            self.dwell.boarding.exchange(unit, working, platform)
        return None

    def stable(self, train: int) -> None:
        if self.register.silent(train):
            path = self.interlocking.paths[train]
            self.standing.take_path(train, path.last_footing, self.atlas.path(path.end))
        self.interlocking.release_overlap(train)
        self.cabs[train].stable()
        self.journal.clear_alarm(AlarmCode.STOP_MISSED, self.units[train].id)
        self.stabling.state.rested.append(train)
        self.state.workings[train] = None
        outfit = self.units[train].state.outfit
        outfit.hold_for, outfit.clear_order, outfit.fire_order = None, False, False
        self.on_stabled(train)
