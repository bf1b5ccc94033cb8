"""Follows the real vehicles from report to report."""

from math import inf

import numpy as np
from msgspec import Struct, field

from twin.engine import Twin
from twin.shadow import reckoning
from twin.shadow.courses import point_at
from twin.shadow.equipment import Equipment
from twin.shadow.matching import Matcher
from twin.shadow.pairing import AROUND, Pairing, PairingState
from twin.shadow.reports import Sighting
from twin.shadow.vehicles import Vehicle
from twin.timetable import DAY_S

MOST_VEHICLES = 200
FORGOTTEN_S = 900.0  # after its last report
PRESENT_S = 10.0  # a report that is further ahead of the model cannot be compared with it
STILL_M = 3.0  # a vehicle that reports no speed, and has moved less, stands
MEAN_SPEED_S = 10.0  # over a longer time, the mean says too little about its speed now
SLIP_M = 50.0  # a greater correction is shown at once


class TrackingState(Struct):
    vehicles: dict[str, Vehicle] = {}
    pairing: PairingState = field(default_factory=PairingState)
    taken: int = 0
    outdated: int = 0
    doubted: int = 0


class Tracking:
    def __init__(
        self, engine: Twin, state: TrackingState, equipment: Equipment, stale_s: float
    ) -> None:
        self.engine, self.state, self.equipment, self.stale_s = engine, state, equipment, stale_s
        self.graph, self.vehicles = engine.atlas.graph, state.vehicles
        self.pairing, self.matcher = Pairing(engine, state.pairing), Matcher(self.graph)
        self._top_mps = max(vehicle.max_speed_kmh for vehicle in engine.line.vehicles) / 3.6

    def fresh(self, now_s: float) -> list[Vehicle]:
        return [one for one in self.vehicles.values() if now_s - one.seen_s <= self.stale_s]

    def take(self, sightings: list[tuple[float, Sighting]], now_s: float) -> None:
        """Each with its time on the twin's clock."""
        self.pairing.survey(now_s)
        seen: dict[str, Vehicle] = {}
        for seen_s, sighting in sorted(sightings, key=lambda one: one[0]):
            if vehicle := self._see(sighting, seen_s, now_s):
                seen[vehicle.name] = vehicle
        self._pair(now_s, seen)

    def review(self, now_s: float, joining: bool) -> None:
        """Forgets the vehicles that have gone, and pairs those whose trains have changed."""
        for vehicle in list(self.vehicles.values()):
            age_s, stabled = now_s - vehicle.seen_s, self.pairing.in_depot(vehicle.way[-1])
            stabled = stabled or self.pairing.in_depot(vehicle.spot.edge)
            if age_s > (self.stale_s if stabled else max(FORGOTTEN_S, 2 * self.stale_s)):
                del self.vehicles[vehicle.name]
        self.pairing.survey(now_s)
        self._pair(now_s, {}, joining)

    def gap_m(self, vehicle: Vehicle, now_s: float) -> float | None:
        """How far its train in the model is ahead: along their leg, or else in a straight line."""
        if vehicle.train is None:
            return None
        pairing, graph = self.pairing, self.graph
        host, number = pairing.units[vehicle.train].host, pairing.number(vehicle)
        working, progress = pairing.working(vehicle), vehicle.progress
        run_m = vehicle.outlook.at(min(now_s, vehicle.seen_s + self.stale_s))[0]
        if number == 0 and progress and working and working.on_its_path:
            rear_m = 0.0 if pairing.in_front(vehicle.train) else pairing.back_m(vehicle.train)
            return float(host.belief.front_m) - rear_m - progress.at_m - run_m
        body = self.engine.atlas.world.bodies[host.index]
        index, along_m = place_on(graph.length_m, vehicle.way, vehicle.way_m + run_m)
        model = point_at(graph, int(body["edge"]), np.array([body["along_m"]]))
        apart_m = np.linalg.norm(model - point_at(graph, vehicle.way[index], np.array([along_m])))
        return float(apart_m) * (-1 if (number or 0) > 0 else 1)

    def _see(self, sighting: Sighting, seen_s: float, now_s: float) -> Vehicle | None:
        state, vehicle = self.state, self.vehicles.get(sighting.vehicle)
        if vehicle and seen_s <= vehicle.seen_s:
            state.outdated += 1
            return None
        if vehicle is None and len(self.vehicles) >= MOST_VEHICLES:
            state.doubted += 1
            return None
        new = Vehicle(sighting.vehicle, seen_s, [], None, seen_s, sighting.trip)
        if vehicle:
            new.train, new.progress, new.way = vehicle.train, vehicle.progress, vehicle.way
            new.shown_as, new.interval_s = vehicle.shown_as, seen_s - vehicle.seen_s
        works = self.pairing.expected(new)[:AROUND]
        course = {e for one in works for e in self.pairing.course(one.train, one.leg).starts_m}
        before = vehicle.spots if vehicle else ()
        new.spots, reached = self.matcher.follow(before, new.interval_s, sighting.spots, course)
        if vehicle and not reached and not vehicle.doubted:  # the next one will tell
            vehicle.doubted = True
            state.doubted += 1
            return None
        new.speed_mps = sighting.speed_mps
        if vehicle:
            self._carry_over(vehicle, new, now_s)
        elif new.speed_mps is None and new.spot.edge in self.graph.place_at:
            new.speed_mps = 0.0
        state.taken += 1
        self.vehicles[new.name] = new
        return new

    def _carry_over(self, old: Vehicle, new: Vehicle, now_s: float) -> None:
        run_m = self.matcher.run_m(old.spot, new.spot)
        if new.speed_mps is None:
            if run_m < STILL_M or (run_m == inf and new.spot.edge in self.graph.place_at):
                new.speed_mps = 0.0
            elif new.interval_s <= MEAN_SPEED_S and run_m < inf:
                new.speed_mps = min(run_m / new.interval_s, self._top_mps)
            elif new.spot.edge in self.graph.place_at:
                mark_m = self.graph.stop_mark_m(new.spot.edge)
                new.speed_mps = 0.0 if abs(new.spot.along_m - mark_m) < 3 * STILL_M else None
        if new.speed_mps is not None and old.speed_mps is not None:
            new.gaining = new.speed_mps > old.speed_mps + 0.1 * min(new.interval_s, 5.0)
        if new.standing and old.standing and run_m < SLIP_M / 2:
            new.since_s = old.since_s
        elif new.standing:
            expected_s = (
                min(old.outlook.arrives_s.values(), default=inf) if not old.standing else inf
            )
            new.since_s = min(max(expected_s, old.seen_s), new.seen_s)
        if old.way:  # how far beyond the new report it is being shown
            new.slip_m, new.slip_s = old.shown_m(now_s, self.stale_s)[0] - old.way_m - run_m, now_s

    def _pair(self, now_s: float, seen: dict[str, Vehicle], joining: bool = False) -> None:
        pairing, reported = self.pairing, set(seen)
        changed = pairing.pair_by_trip(self.vehicles.values(), now_s - self.stale_s)
        seen |= {vehicle.name: vehicle for vehicle in changed}
        loose = [v for v in self.fresh(now_s) if v.train is None and v.trip not in pairing.trips]
        choices = [(vehicle, self._free_units(vehicle, now_s)) for vehicle in loose]
        seen |= {vehicle.name: vehicle for vehicle in pairing.pair_by_place(choices)}
        for vehicle in self.fresh(now_s) if joining else ():
            if vehicle.train is not None and pairing.number(vehicle) is None:
                seen[vehicle.name] = vehicle
        for vehicle in seen.values():
            self._reckon(vehicle, now_s)
            if vehicle.name in reported:
                vehicle.slip_m -= vehicle.outlook.at(now_s)[0]
            if vehicle.name not in reported or not abs(vehicle.slip_m) < SLIP_M:
                vehicle.slip_m = 0.0
        self._lend_units()

    def _free_units(self, vehicle: Vehicle, now_s: float) -> list[int]:
        """Those that may be this vehicle, now or when the model has run up to its report."""
        pairing, taken = self.pairing, {one.train for one in self.vehicles.values()}
        awake = (u.index for u in pairing.units if u.host.state.life.awake)
        free = [unit for unit in awake if unit not in taken]
        if vehicle.seen_s <= now_s + PRESENT_S:
            return free
        return [unit for unit in free if self._yet_to_start(pairing.host(unit), vehicle.seen_s)]

    def _yet_to_start(self, train: int, then_s: float) -> bool:
        """Whether a train between trips has one next that no later one is reported ahead of."""
        works = list(self.pairing.legs(train, 0, AROUND))
        work = next((one for one in works if one.leg.trip is not None), None)
        if work is None or work.number == 0:
            return False
        first, last = work.leg.calls[0], work.leg.calls[-1]
        reported = (one.progress.leg.calls[0] for one in self.vehicles.values() if one.progress)
        before_s = [call.departure_s for call in reported if call.place == first.place]
        due = last.arrival_s + DAY_S * work.day >= then_s
        return due and first.departure_s > max(before_s, default=inf)

    def _reckon(self, vehicle: Vehicle, now_s: float) -> None:
        pairing, until_s = self.pairing, vehicle.seen_s + self.stale_s
        pairing.locate(vehicle)
        progress, unit, course = vehicle.progress, vehicle.train, None
        if progress and unit is not None:
            course, back_m = pairing.course(unit, progress.leg), pairing.back_m(unit)
            reckoning.note_stop(vehicle, progress, course, back_m)
            vehicle.outlook = reckoning.along_course(vehicle, progress, course, back_m, until_s)
        ahead_m = vehicle.outlook.runs_m[-1] if course else (vehicle.speed_mps or 0) * self.stale_s
        reckoning.lay_way(self.graph, vehicle, course, self.equipment.lies(), ahead_m + SLIP_M)
        if course is None:
            brake_mps2 = self.engine.line.vehicles[0].service_brake_mps2
            vehicle.outlook = reckoning.freely(self.graph, vehicle, brake_mps2, until_s)

    def _lend_units(self) -> None:
        """A vehicle that the model lacks is shown as a sleeping unit, its own if possible."""
        units, vehicles = self.pairing.units, self.vehicles.values()
        paired = {vehicle.train for vehicle in vehicles}
        spare = [u.index for u in units if u.index not in paired and not u.host.state.life.awake]
        loose = [vehicle for vehicle in vehicles if vehicle.train is None]
        had = {vehicle.name: vehicle.shown_as for vehicle in loose}
        for vehicle in vehicles:
            vehicle.shown_as = vehicle.train
        for wishes in self.pairing.index, had, None:
            for vehicle in (one for one in loose if one.shown_as is None and spare):
                wish = spare[-1] if wishes is None else wishes.get(vehicle.name)
                if wish is not None and wish in spare:
                    spare.remove(wish)
                    vehicle.shown_as = wish


def place_on(lengths_m: list[float], way: list[int], at_m: float) -> tuple[int, float]:
    """Which edge of a way a place is on, and how far along that. It stays within the way."""
    for index, edge in enumerate(way):
        if at_m <= lengths_m[edge]:
            return index, max(at_m, 0.0)
        at_m -= lengths_m[edge]
    return len(way) - 1, lengths_m[way[-1]]
