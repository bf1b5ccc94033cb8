"""Keeps each of the model's trains in step with its vehicle, by orders of supervision alone.

No train is moved by hand, so ATP and the interlocking stay sound. Every order lapses unless it is
given again, so a copy of the engine runs on freely, and that is the forecast.
"""

from math import inf

import numpy as np

from twin.ats.working import Phase, Working
from twin.commands import ReleaseBrake, ReleasePlatform
from twin.kernel.state import NEVER, TICK_S, ticks
from twin.modes import RELEASES, Release
from twin.shadow.courses import AT_STOP_M, SLOWEST_MPS, STARTING_S, Course
from twin.shadow.pairing import Pairing
from twin.shadow.vehicles import Progress, Vehicle
from twin.timetable import DAY_S

LAPSE_S = 30.0  # so a forecast takes a train that stands unexplained to stand this much longer
FREQUENT_S = 3.0  # with reports this frequent, the model waits to see its vehicle leave
AHEAD_M = 120.0  # the model halts when it is this far ahead of a moving vehicle
HALTING_S, HALTING_MPS2 = 2.0, 0.7


class Steering:
    def __init__(self, pairing: Pairing) -> None:
        self.pairing, self.engine = pairing, pairing.engine
        self.ats, self.journal = self.engine.supervision, self.engine.journal

    @property
    def now_s(self) -> float:
        return self.journal.tick * TICK_S

    def steer(self, vehicles: list[Vehicle]) -> None:
        """Of the vehicles whose reports are fresh."""
        pairing, steered = self.pairing, set()
        for vehicle in vehicles:
            number, working = pairing.number(vehicle), pairing.working(vehicle)
            if number is None or vehicle.train is None or not (working and vehicle.progress):
                continue
            train = pairing.host(vehicle.train)
            if not pairing.in_front(vehicle.train) or self.ats.pairs.leader_of(train) is not None:
                continue
            steered.add(train)
            if working.phase is Phase.RUNNING:
                self._run(train, working, vehicle, vehicle.progress, number)
            elif working.phase is Phase.STANDING:
                leaves_s = self._leaves_s(working, vehicle, vehicle.progress, number)
                if self._gives_way(train, working, vehicle, vehicles):
                    leaves_s = inf
                self._stand(train, working, leaves_s)
        for train, working in enumerate(pairing.workings):
            if working and train not in steered and working.wait_tick > self.journal.tick:
                working.wait_tick = NEVER
                self.ats.proceed(train)
            cause = working and pairing.units[train].brake_cause
            if cause and RELEASES[cause] is Release.ORDER:  # the model has no dispatcher
                self.engine.apply(ReleaseBrake(pairing.units[train].id))
        self.ats.retry_blocked()

    def _leaves_s(
        self, working: Working, vehicle: Vehicle, progress: Progress, number: int
    ) -> float | None:
        """When the vehicle leaves, or left, the stop where the model stands. None for on time."""
        assert vehicle.train is not None
        call, outlook = working.call, vehicle.outlook
        course = self.pairing.course(vehicle.train, progress.leg)
        if number < 0:
            turning = call == 0 and progress.at_m >= course.path.last_start_m
            due_s = working.legs[0].calls[0].departure_s + DAY_S * working.day
            return max(due_s, self._unseen_s(vehicle)) if turning else inf
        if number == 0 and call == progress.stop and call in outlook.leaves_s:
            return max(outlook.leaves_s[call], self._unseen_s(vehicle))
        if number == 0:
            beyond = progress.left >= call or progress.at_m > course.marks_m[call] + AT_STOP_M
            if call == progress.stop or not beyond:
                return outlook.leaves_s.get(call, inf)
        if vehicle.seen_s <= self.now_s:
            return -inf
        # The model is running up to a report from the future. It takes on lateness at the last
        # moment, as any sooner it would hold up trains that are on time.
        last = max(i for i in course.stops if i == 0 or course.marks_m[i] < progress.at_m)
        late_s = _late_s(vehicle, progress, course, last)
        if late_s > 0 and (vehicle.standing or (number, call) != (0, last)):
            return None
        return working.legs[0].calls[call].departure_s + DAY_S * working.day + late_s

    def _unseen_s(self, vehicle: Vehicle) -> float:
        frequent = 0 < vehicle.interval_s <= FREQUENT_S
        return vehicle.seen_s + STARTING_S + vehicle.interval_s * frequent

    def _gives_way(
        self, train: int, working: Working, vehicle: Vehicle, vehicles: list[Vehicle]
    ) -> bool:
        """Whether a train that really went first at the junction ahead is yet to do so."""
        calls, own = working.legs[0].calls, vehicle.progress
        if not own or own.leg != working.legs[0] or vehicle.seen_s <= self.now_s + LAPSE_S:
            return False
        stop = working.next_stop()
        past_m = own.at_m - working.marks_m[stop]
        for other in vehicles:
            theirs, their_working = other.progress, self.pairing.working(other)
            if other.train is None or not (theirs and their_working) or other is vehicle:
                continue
            places = [call.place for call in theirs.leg.calls]
            if calls[stop].place not in places[1:]:
                continue
            there = places.index(calls[stop].place, 1)
            course = self.pairing.course(other.train, theirs.leg)
            ahead = theirs.at_m - course.marks_m[there] > max(past_m, -AT_STOP_M)
            swapped = theirs.leg.calls[there].arrival_s > calls[stop].arrival_s
            if ahead and swapped and places[there - 1] != calls[stop - 1].place:
                number = self.pairing.number(other) or 0
                front_m = self.pairing.units[other.train].host.belief.front_m
                halfway_m = (course.marks_m[there - 1] + course.marks_m[there]) / 2
                if number > 0 or (number == 0 and front_m < halfway_m):
                    return True
        return False

    def _stand(self, train: int, working: Working, leaves_s: float | None) -> None:
        now = self.journal.tick
        before = working.wait_tick, working.go_now, working.ready_tick
        if leaves_s is not None and leaves_s <= self.now_s:
            working.wait_tick, working.go_now = NEVER, True
            working.ready_tick = min(working.ready_tick, now)
            working.turned_tick = min(working.turned_tick, now)
            place = working.legs[0].calls[working.call].place
            if place in self.ats.regulation.state.held and leaves_s == -inf:
                self.engine.apply(ReleasePlatform(place))
        elif leaves_s is None:
            working.wait_tick = NEVER
        else:
            working.wait_tick, working.go_now = ticks(min(leaves_s, self.now_s + LAPSE_S)), False
            if leaves_s == inf:
                self._give_back_route(train, working)
        # A later time needs no new look: the pending one will find it.
        if working.wait_tick < before[0] or (working.go_now, working.ready_tick) != before[1:]:
            self.ats.proceed(train)

    def _give_back_route(self, train: int, working: Working) -> None:
        """The real train was held before it had one, and others have crossed its way since."""
        locks, name = self.engine.locks, self.pairing.units[train].id
        claim, passed = locks.claims[train], locks.passed(train)
        if claim.routed > passed and not claim.withdrawal and not working.legs[0].in_depot:
            waits = (other.waiting for other in self.pairing.workings if other)
            if any(refusal and refusal.train == name for refusal in waits):
                working.gate_m = working.marks_m[working.call]
                self.ats.standing.manual.withdraw(train, passed)

    def _run(
        self, train: int, working: Working, vehicle: Vehicle, progress: Progress, number: int
    ) -> None:
        if working.aligning or working.wash or working.legs[0].in_depot:
            return
        belief, stop = self.pairing.units[train].belief, working.next_stop()
        front_m, speed_mps = belief.front_m, belief.speed_mps
        real_m = progress.at_m + vehicle.outlook.at(self.now_s)[0]
        if number:
            real_m = inf * number
        due_s = working.legs[0].calls[stop].arrival_s + DAY_S * working.day
        arrives_s = vehicle.outlook.arrives_s.get(stop) if number == 0 else None
        # Time lost by a halt is hard to make up, so it runs slowly instead where that will do.
        crawls_s = self.now_s + (working.marks_m[stop] - front_m) / SLOWEST_MPS
        early = front_m - real_m > AHEAD_M and (arrives_s is None or crawls_s < arrives_s)
        halt_m = None
        if early or (vehicle.outlook.stuck and number <= 0):
            soonest_m = front_m + speed_mps * (HALTING_S + speed_mps / (2 * HALTING_MPS2))
            halt_m = max(real_m, min(soonest_m, working.halt_m or inf))
            if halt_m > working.marks_m[stop] - AT_STOP_M:
                halt_m = None
        if arrives_s is None:
            arrives_s = due_s + working.shift_ticks * TICK_S
            if real_m > front_m and vehicle.seen_s <= self.now_s:
                arrives_s = min(arrives_s, self.now_s)
        shift = ticks(arrives_s - due_s)
        moved = abs((halt_m or 0.0) - (working.halt_m or 0.0)) > AT_STOP_M
        working.wait_tick = NEVER if halt_m is None else self.journal.tick + ticks(LAPSE_S)
        if moved or abs(shift - working.shift_ticks) > ticks(1.5):
            working.halt_m, working.shift_ticks = halt_m, shift
            self.ats.departures.send(train, working)
            self.ats.proceed(train)


def _late_s(vehicle: Vehicle, progress: Progress, course: Course, last: int) -> float:
    """Against its timetable, taking it to have run as planned since the stop `last`."""
    calls, day_s = course.leg.calls, DAY_S * progress.day
    if progress.stop is not None:
        call = calls[progress.stop]
        early_s = min(vehicle.seen_s - day_s - call.arrival_s, 0.0)
        return early_s or max(vehicle.seen_s - day_s - call.departure_s, 0.0)
    onward = course.stop_after(max(progress.at_m, course.marks_m[last])) or len(calls) - 1
    from_m, left_s = course.marks_m[last], calls[last].departure_s
    to_m = max(course.marks_m[onward], from_m + 1.0)
    times_s, places_m, _ = course.run(from_m, 0.0, to_m, calls[onward].arrival_s - left_s)
    taken_s = STARTING_S + float(np.interp(progress.at_m, places_m, times_s))
    return vehicle.seen_s - taken_s - day_s - left_s
