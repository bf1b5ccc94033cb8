"""Which of the model's trains does the work of each real vehicle, and how far that has got."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from math import inf
from typing import NamedTuple

from msgspec import Struct

from twin.ats.working import Working
from twin.engine import Twin
from twin.line.formations import follower_offset_m
from twin.plan.duty import Leg
from twin.shadow.courses import Course, Courses
from twin.shadow.vehicles import Progress, Vehicle
from twin.timetable import DAY_S

AROUND = 3  # legs either side of the expected one, as a turnback lies between two trips
NEAR_M = 1500.0  # a vehicle without a known trip is taken for a train of the model this near


class PairingState(Struct):
    present: dict[int, Leg] = {}  # of each train of the model
    previous: dict[int, Leg] = {}  # it may be a little ahead of its vehicle


class Work(NamedTuple):
    """A leg of a train. `number` is 0 for the one that it is on, and -1 for the one before."""

    train: int
    number: int
    leg: Leg
    day: int


class Pairing:
    def __init__(self, engine: Twin, state: PairingState) -> None:
        self.engine, self.state, self.courses = engine, state, Courses(engine.atlas)
        self.units, self.workings = engine.units, engine.supervision.state.workings
        self.graph, self.index = engine.atlas.graph, engine.desk.orders.trains
        self.trips: dict[str, Work] = {}

    def survey(self, now_s: float) -> None:
        """Finds who has each trip. Yesterday's may still run, under the same ids as today's."""
        state, self.trips = self.state, {}
        for train, working in enumerate(self.workings):
            leg = working.legs[0] if working and working.legs else None
            if (old := state.present.get(train)) and old != leg:
                state.previous[train] = state.present.pop(train)
            if leg:
                state.present[train] = leg
            elif not working:
                state.previous.pop(train, None)
            for work in self.legs(train, -1, 4 * AROUND):
                if (trip := work.leg.trip) is not None:
                    other = self.trips.get(trip, work)
                    self.trips[trip] = min(work, other, key=lambda one: _away_s(one, now_s))

    def legs(self, train: int, first: int, last: int) -> Iterator[Work]:
        if working := self.workings[train]:
            if first < 0 and train in self.state.previous:
                yield Work(train, -1, self.state.previous[train], working.day)
            for number in range(max(first, 0), min(last + 1, len(working.legs))):
                yield Work(train, number, working.legs[number], working.day)

    def host(self, unit: int) -> int:
        """The train that a unit is part of."""
        return self.units[unit].host.index

    def in_front(self, unit: int) -> bool:
        host = self.units[unit].host
        mate_ahead = bool(host.mate and self.engine.atlas.rows.bodies[host.index].mate_ahead)
        return mate_ahead != (unit == host.index)

    def back_m(self, unit: int) -> float:
        """How far short of the marks it stops."""
        host, pairs = self.units[unit].host, self.engine.supervision.pairs
        if not self.in_front(unit):
            return host.vehicle.length_m - self.units[unit].own_vehicle.length_m
        leader = pairs.leader_of(host.index)
        return 0.0 if leader is None else follower_offset_m(self.units[leader].vehicle)

    def course(self, train: int, leg: Leg) -> Course:
        return self.courses.of(leg, self.units[train].host.vehicle_index)

    def working(self, vehicle: Vehicle) -> Working | None:
        return None if vehicle.train is None else self.workings[self.host(vehicle.train)]

    def number(self, vehicle: Vehicle) -> int | None:
        """Of the leg that a vehicle is on, among those of its train."""
        if vehicle.train is None or vehicle.progress is None:
            return None
        works = self.legs(self.host(vehicle.train), -1, 4 * AROUND)
        return next((work.number for work in works if work.leg == vehicle.progress.leg), None)

    def expected(self, vehicle: Vehicle) -> list[Work]:
        """The legs that it may be on, the likeliest first."""
        work = self.trips.get(vehicle.trip or "")
        if work:
            train, number = work.train, work.number
        elif vehicle.train is not None:
            train, number = self.host(vehicle.train), self.number(vehicle) or 0
        else:
            return []
        works = self.legs(train, number - AROUND, number + AROUND)
        return sorted(
            (one for one in works if one.leg.routes),
            key=lambda one: (abs(one.number - number - 0.1), one.number),
        )

    def locate(self, vehicle: Vehicle) -> None:
        """Sets its progress, on the legs of its own train."""
        old, vehicle.progress = vehicle.progress, None
        if vehicle.train is None:
            return
        train = self.host(vehicle.train)
        works = [work for work in self.expected(vehicle) if work.train == train]
        named = vehicle.trip in self.trips
        for work in works:
            course = self.course(train, work.leg)
            at_m = course.place_m(vehicle.spot)
            if at_m is None and named and work is works[0]:
                at_m = course.abreast_m(vehicle.spot)
            if at_m is not None and not self._goes_on(vehicle, work, at_m, works):
                astray = vehicle.spot.edge not in course.starts_m
                vehicle.progress = Progress(work.leg, work.day, at_m, astray)
                break
        else:
            if works and (at_m := self.course(train, works[0].leg).abreast_m(vehicle.spot)):
                vehicle.progress = Progress(works[0].leg, works[0].day, at_m, astray=True)
        if old and vehicle.progress and old.leg == vehicle.progress.leg:
            vehicle.progress.stop, vehicle.progress.left = old.stop, old.left

    def pair_by_trip(self, vehicles: Collection[Vehicle], fresh_s: float) -> list[Vehicle]:
        """Returns those whose train has changed. A train goes to the one on its nearest trip."""
        changed, claims, named = [], [], Counter(vehicle.trip for vehicle in vehicles)
        for vehicle in vehicles:
            work = self.trips.get(vehicle.trip or "")
            units = [] if vehicle.train is None else [vehicle.train]
            if work:
                units = self._units_for(vehicle, work, named[vehicle.trip] > 1)
            number = abs(work.number) if work else inf
            rank = vehicle.seen_s < fresh_s, number, vehicle.train not in units[:1]
            claims.append((rank, units, vehicle))
        taken: set[int | None] = set()
        for _, units, vehicle in sorted(claims, key=lambda claim: claim[0]):
            taken.add(unit := next((unit for unit in units if unit not in taken), None))
            if unit != vehicle.train:
                vehicle.train = unit
                changed.append(vehicle)
        return changed

    def pair_by_place(self, choices: Iterable[tuple[Vehicle, list[int]]]) -> Iterator[Vehicle]:
        """Gives vehicles one of their units each: that of their own name, or else the nearest."""
        found = []
        for vehicle, units in choices:
            own = self.index.get(vehicle.name)
            apart = ((self._apart_m(vehicle, unit, unit == own), unit) for unit in units)
            found += [(unit != own, m, unit, vehicle) for m, unit in apart if m <= NEAR_M]
        taken = set()
        for *_, unit, vehicle in sorted(found, key=lambda one: one[:2]):
            if vehicle.train is None and unit not in taken:
                vehicle.train = unit
                taken.add(unit)
                yield vehicle

    def in_depot(self, edge: int) -> bool:
        return self.engine.atlas.sectors.in_depot(self.graph.section[edge])

    def _units_for(self, vehicle: Vehicle, work: Work, shared: bool) -> list[int]:
        """The best first. Of two coupled units, one that alone names the trip is in front."""
        own = self.index.get(vehicle.name)

        def rank(unit: int) -> tuple[bool, ...]:
            stays = unit == vehicle.train and (shared or work.number != 0)
            return not (shared and unit == own), not stays, not self.in_front(unit)

        return sorted((unit.index for unit in self.units[work.train].units), key=rank)

    def _apart_m(self, vehicle: Vehicle, unit: int, own: bool) -> float:
        host = self.units[unit].host
        edge = self.engine.atlas.rows.bodies[host.index].edge
        if self.in_depot(vehicle.spot.edge) and self.in_depot(edge) and own:
            return 0.0
        apart_m, front_m = inf, host.belief.front_m - self.back_m(unit)
        for work in self.legs(host.index, -own, 1):
            course = self.course(host.index, work.leg) if work.leg.routes else None
            if course and (at_m := course.place_m(vehicle.spot)) is not None:
                on_it = work.number == 0 and self.engine.locks.paths[host.index] is course.path
                near_m = (
                    abs(at_m - front_m) if on_it else NEAR_M if edge == course.path.start else inf
                )
                apart_m = min(apart_m, 0.0 if own else near_m)
        return apart_m

    def _goes_on(self, vehicle: Vehicle, work: Work, at_m: float, works: list[Work]) -> bool:
        """Whether it is at the end of a leg, where the next begins without a change of ends."""
        course = self.course(work.train, work.leg)
        if at_m < course.path.last_start_m or not (vehicle.standing or at_m > course.marks_m[-1]):
            return False
        onward = (one for one in works if one.number == work.number + 1)
        return any(self.course(one.train, one.leg).path.start == course.path.end for one in onward)


def _away_s(work: Work, now_s: float) -> float:
    return abs(work.leg.calls[0].departure_s + DAY_S * work.day - now_s)
