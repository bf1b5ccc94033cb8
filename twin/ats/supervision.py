"""Takes each train through its legs and calls, to the timetable (SMTC 10.4 to 10.6, CJJ 5.3).

`proceed` does whatever a train's state allows and then waits, on a timer or on the interlocking.
Calling it too often does no harm.
"""

from collections.abc import Sequence

from msgspec import Struct

from twin.ats.loading import load_after_call
from twin.ats.routing import RouteSetter
from twin.ats.stabling import Stabling
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import AlarmCode, Kind
from twin.journal import Due, Journal
from twin.kernel.atlas import Atlas
from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.onboard.doors import closing_ticks
from twin.onboard.unit import Unit
from twin.plan.duty import CHANGE_ENDS_S, EXCHANGE_S, Leg
from twin.plan.roster import start_edge
from twin.stc.interlocking import Interlocking
from twin.stc.register import Register

WAKING_S = 30.0
RETRY_S = 1.0
LATE_S = 120.0  # DB61 B.2


class SupervisionState(Struct):
    seed: int
    workings: list[Working | None]
    held: list[str] = []  # platforms
    started: list[str] = []  # today's trips
    blocked: list[int] = []  # the trains that wait on the interlocking, the longest waiting first


class Supervision:
    def __init__(
        self,
        atlas: Atlas,
        journal: Journal,
        state: SupervisionState,
        units: Sequence[Unit],
        register: Register,
        interlocking: Interlocking,
        router: RouteSetter,
        stabling: Stabling,
    ) -> None:
        self.atlas, self.journal, self.state, self.units = atlas, journal, state, units
        self.register, self.interlocking = register, interlocking
        self.router, self.stabling = router, stabling
        self.platforms = {platform.id: platform for platform in atlas.line.platforms}

    def start_duty(self, train: int, day: int, legs: list[Leg]) -> None:
        ready_tick = self.journal.tick + ticks(WAKING_S)
        working = Working(day, legs, ready_tick=ready_tick, turned_tick=self.journal.tick)
        self.state.workings[train] = working
        self.units[train].wake()
        self._wait_until(train, working, ready_tick)

    def registered(self, train: int) -> None:
        self.register.enter(train)
        self._working(train).phase = Phase.BETWEEN_LEGS
        self.proceed(train)

    def proceed(self, train: int) -> None:
        working = self.state.workings[train]
        if working is None:
            return
        if working.phase is Phase.WAKING and self.journal.tick >= working.ready_tick:
            self.units[train].call_in()
        if working.phase is Phase.BETWEEN_LEGS:
            self._begin_leg(train, working)
        refusal = None
        if working.phase is Phase.STANDING:
            refusal = self._stand(train, working)
        if working.phase is Phase.RUNNING:
            refusal = self.router.set_routes(train, working)
        working.waiting = refusal
        blocked = self.state.blocked
        if refusal and train not in blocked:
            blocked.append(train)
        elif not refusal and train in blocked:
            blocked.remove(train)

    def timer(self, train: int) -> None:
        working = self.state.workings[train]
        if working and working.due_tick == self.journal.tick:
            working.due_tick = None
            self.proceed(train)

    def retry_blocked(self) -> None:
        while self.interlocking.changed:
            self.interlocking.changed = False
            for train in self.state.blocked[:]:
                self.proceed(train)

    def reported_standing(self, train: int) -> None:
        if working := self.state.workings[train]:
            self.router.stood(train, working)

    def passed_timing_point(self, train: int) -> None:
        working = self._working(train)
        working.call += 1
        self._note_delay(train, working, working.legs[0].calls[working.call].arrival_s)
        self._send(train, working)

    def arrived(self, train: int) -> None:
        working, unit = self._working(train), self.units[train]
        leg = working.legs[0]
        working.call = working.next_stop()
        working.phase, working.ready_tick = Phase.STANDING, self.journal.tick
        call, ends = leg.calls[working.call], working.call == len(leg.calls) - 1
        self._note_delay(train, working, call.arrival_s)
        if ends:
            del working.legs[0]
            working.phase = Phase.BETWEEN_LEGS
        if platform := self.platforms.get(call.place):
            self._report_call(Kind.ARRIVAL, unit, working, leg, platform, call.arrival_s)
            if leg.trip is not None:
                self._open_doors(unit, working, platform)
        if ends and leg.trip is not None:
            self.journal.emit(
                Kind.TRIP_COMPLETED,
                trip=leg.trip,
                train=unit.id,
                service_day=working.day,
                delay_s=round(working.delay_s, 1),
                missed_stop=working.missed_stop,
            )
            self.journal.clear_alarm(AlarmCode.TRAIN_LATE, unit.id)
            working.missed_stop = False
        self.proceed(train)

    def set_back(self, train: int) -> None:
        """Takes back a leg of which no route is locked yet. Its path's axis stays the same."""
        path = self.atlas.path(self.interlocking.paths[train].start)
        self.interlocking.begin(train, path)
        self.units[train].read_map(path)
        self._working(train).phase = Phase.BETWEEN_LEGS

    def hold(self, platform: str) -> None:
        if platform not in self.state.held:
            self.state.held.append(platform)
            self.journal.emit(Kind.PLATFORM_HELD, platform=platform)
            self.journal.raise_alarm(AlarmCode.PLATFORM_HELD, platform)
            self._revisit(platform)

    def release(self, platform: str) -> Refusal | None:
        if platform not in self.state.held:
            return Refusal(Blocker.NOT_HELD, platform)
        self.state.held.remove(platform)
        self.journal.emit(Kind.PLATFORM_RELEASED, platform=platform)
        self.journal.clear_alarm(AlarmCode.PLATFORM_HELD, platform)
        self._revisit(platform)
        return None

    def _revisit(self, platform: str) -> None:
        for train, _ in self.interlocking.holders[self.atlas.graph.place_section(platform)][:]:
            self.proceed(train)

    def _working(self, train: int) -> Working:
        working = self.state.workings[train]
        assert working is not None
        return working

    def _wait_until(self, train: int, working: Working, tick: int) -> None:
        if working.due_tick != tick:
            working.due_tick = tick
            self.journal.remind(tick, Due.TRAIN, train)

    def _open_doors(self, unit: Unit, working: Working, platform: Platform) -> None:
        if unit.open_doors(platform) and (doors := unit.state.doors):
            working.ready_tick = doors.open_tick + ticks(EXCHANGE_S) + closing_ticks(platform)
            self.journal.clear_alarm(AlarmCode.STOP_MISSED, unit.id)
        else:  # it runs on to the next station (SMTC 10.5.2)
            working.missed_stop = True
            error_m = round(unit.stop_error_m, 2)
            self.journal.raise_alarm(
                AlarmCode.STOP_MISSED, unit.id, platform=platform.id, error_m=error_m
            )

    def _begin_leg(self, train: int, working: Working) -> None:
        """Takes the next leg, or the way to a berth, or goes to sleep there."""
        unit, old = self.units[train], self.interlocking.paths[train]
        ready = self.register.standing_at_end(train, old) and not unit.brake_cause
        if ready and not working.legs:
            if working.homeward:
                self._sleep(train, working)
                return
            working.legs = self.stabling.choose_berth(train) or []
            working.homeward = bool(working.legs)
        if ready and working.legs:
            leg = working.legs[0]
            path = self.atlas.path(start_edge(self.atlas, leg), leg.routes)
            if not self.interlocking.begin(train, path):
                self.register.change_path(train, old, path)
                unit.change_path(old, path)
                if path.start != old.end:
                    working.turned_tick = self.journal.tick + ticks(CHANGE_ENDS_S)
                marks = ((self.atlas.graph.place_at[edge].id, at_m) for edge, at_m in path.marks)
                working.marks_m = [next(m for at, m in marks if at == c.place) for c in leg.calls]
                working.phase, working.call, working.overlap_spent = Phase.STANDING, 0, None
                working.gate_m = working.marks_m[0]
                if leg.trip is not None and not unit.state.doors:
                    self._open_doors(unit, working, self.platforms[leg.calls[0].place])
                return
        self._wait_until(train, working, self.journal.tick + ticks(RETRY_S))

    def _sleep(self, train: int, working: Working) -> None:
        self.interlocking.release_overlap(train)
        self.register.leave(train)
        self.units[train].sleep()
        self.journal.clear_alarm(AlarmCode.STOP_MISSED, self.units[train].id)
        self.stabling.state.rested.append(train)
        self.state.workings[train] = None

    def _stand(self, train: int, working: Working) -> Refusal | None:
        """Route, doors, departure (SMTC 10.6.1). Returns what the train waits for, but for time."""
        unit, now = self.units[train], self.journal.tick
        call = working.legs[0].calls[working.call]
        platform, doors = self.platforms.get(call.place), unit.state.doors
        if platform and call.place in self.state.held:
            if doors and doors.locked_tick is not None:
                self._open_doors(unit, working, platform)
            return Refusal(Blocker.PLATFORM_HELD, call.place)

        planned = self.journal.tick_at(call.departure_s, working.day)
        leave = max(planned, working.ready_tick, working.turned_tick)
        close = leave - closing_ticks(platform) if platform and doors else leave
        if working.gate_m == working.marks_m[working.call]:
            if now < (call_route := min(close, leave - self.router.lead_ticks(train))):
                self._wait_until(train, working, call_route)
                return None
            working.gate_m = working.marks_m[working.next_stop()]
        refusal = self.router.set_routes(train, working)
        if self.interlocking.claims[train].routed:
            self.stabling.left(train)
        if now < close:
            self._wait_until(train, working, close)
            return refusal
        if blocker := self._departure_blocker(train, working, refusal):
            return blocker
        if platform and (locked := unit.close_doors(platform)) is not None:
            self._wait_until(train, working, locked)
        elif now < leave:
            self._wait_until(train, working, leave)
        else:
            self._depart(train, working, platform)
        return refusal

    def _departure_blocker(
        self, train: int, working: Working, refusal: Refusal | None
    ) -> Refusal | None:
        if self.units[train].brake_cause:
            return Refusal(Blocker.EMERGENCY_BRAKE, self.units[train].id)
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        if claim.cleared and path.exit_m(claim.cleared - 1) > working.marks_m[working.call]:
            return None  # the starting signal has cleared
        for passage in path.passages[path.reach[claim.cleared] : path.reach[claim.routed]]:
            if (switch := self.interlocking.unproved(passage)) is not None:
                return Refusal(Blocker.SWITCH_MOVING, self.atlas.line.switches[switch].id)
        return refusal

    def _depart(self, train: int, working: Working, platform: Platform | None) -> None:
        unit, leg = self.units[train], working.legs[0]
        departure_s = leg.calls[working.call].departure_s
        self._note_delay(train, working, departure_s)
        if leg.trip is None:
            unit.board(0.0, 0.0)
        else:
            seed, day = self.state.seed, working.day
            unit.board(*load_after_call(seed, day, leg.trip, working.call, departure_s))
            if working.call == 0:
                self.journal.emit(Kind.TRIP_STARTED, trip=leg.trip, train=unit.id)
                if day == self.journal.state.day:
                    self.state.started.append(leg.trip)
        if platform:
            self._report_call(Kind.DEPARTURE, unit, working, leg, platform, departure_s)
        working.phase = Phase.RUNNING
        self._send(train, working)

    def _send(self, train: int, working: Working) -> None:
        """A late train is given a time that it cannot meet, and so runs flat out."""
        due_s = working.legs[0].calls[working.call + 1].arrival_s
        self.units[train].run(
            working.marks_m[working.next_stop()],
            working.marks_m[working.call + 1],
            self.journal.tick_at(due_s, working.day),
        )

    def _note_delay(self, train: int, working: Working, planned_s: float) -> None:
        trip, name = working.legs[0].trip, self.units[train].id
        working.delay_s = 0.0
        if trip is not None:
            working.delay_s = self.journal.time_s(self.journal.tick, working.day) - planned_s
        if working.delay_s >= LATE_S:
            delay_s = round(working.delay_s)
            self.journal.raise_alarm(AlarmCode.TRAIN_LATE, name, trip=trip, delay_s=delay_s)
        else:
            self.journal.clear_alarm(AlarmCode.TRAIN_LATE, name)

    def _report_call(
        self, kind: Kind, unit: Unit, working: Working, leg: Leg, platform: Platform, plan_s: float
    ) -> None:
        self.journal.emit(
            kind,
            train=unit.id,
            trip=leg.trip,
            call=working.call,
            station=platform.station,
            platform=platform.id,
            planned_s=round(self.journal.time_s(self.journal.tick_at(plan_s, working.day)), 1),
        )
