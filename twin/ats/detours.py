"""Finds a standing train its next leg when the plan no longer fits where it is, or the line."""

from bisect import bisect_right
from collections.abc import Container, Sequence

from msgspec.structs import replace

from twin.ats.diversions import Diversions
from twin.ats.stabling import Stabling
from twin.ats.vacancies import STALE_S, Vacancies, Vacancy, from_next_trip
from twin.ats.working import DEPOT, Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.line.path import Footing
from twin.line.routes import Route
from twin.plan.duty import Call, Leg
from twin.plan.fleet import Fleet
from twin.plan.improvised import joined, legs_along, stop_on
from twin.plan.journeys import AGAINST_TRAFFIC_M
from twin.plan.pathfinder import Found, Target
from twin.plan.roster import start_edge
from twin.stc.locks import Locks

# Costs are in metres of ordinary running.
OTHER_PLATFORM_M, OTHER_TERMINUS_M = 300.0, 20_000.0
IN_THE_WAY_M = 5000.0  # a route against a standing train
PASSING_OVER_M = 1e7  # a route from a signal where the dispatcher has set another
# The longest that a train waits for a vacancy, with and without short turns.
TURNING_WAIT_S, WAIT_S = 900.0, 240.0


class Detours:
    def __init__(
        self,
        fleet: Fleet,
        locks: Locks,
        stabling: Stabling,
        diversions: Diversions,
        vacancies: Vacancies,
    ) -> None:
        self.fleet, self.atlas, self.graph = fleet, fleet.atlas, fleet.atlas.graph
        self.locks, self.journal = locks, locks.journal
        self.stabling, self.diversions, self.vacancies = stabling, diversions, vacancies

    def prepare(self, train: int, working: Working) -> Refusal | None:
        """Makes `legs[0]` a leg that starts where the train stands, or says why there is none."""
        legs = working.legs
        if legs and legs[0].in_depot:
            return None
        revise, working.revise = working.revise, None
        if working.destination is not None:
            return self._to_destination(train, working, bool(revise))
        if legs and self._fits(train, legs[0]):
            return None
        working.legs = from_next_trip(legs)
        self._cut(train, working)
        if not working.legs:
            self._fill_vacancy(train, working)
        return self._to_trip(train, working) if working.legs else self._home(train, working)

    def break_off(self, working: Working, edge: int) -> None:
        """Leaves of the present leg, and of its trip, only the calls still to make."""
        leg, place = working.legs[0], self.graph.place_at.get(edge)
        if leg.trip is None:
            working.legs = _improvised(from_next_trip(working.legs))
            return
        calls = leg.numbered()[working.call :]
        there = working.phase is Phase.STANDING and place and place.id == calls[0].place
        boarded = not (there and calls[0].number == 0)
        first = calls[0] if there else stop_on(self.graph, edge, empty=False)
        rest = replace(leg, routes=(), calls=(first, *calls[1:]), improvised=True, boarded=boarded)
        working.legs = joined([rest, *working.legs[1:]])

    def vacate(self, train: int, working: Working, kept: int) -> None:
        """Gives up all but the first legs."""
        self.vacancies.add(working.day, self.fleet.of_train[train].vehicle.id, working.legs[kept:])
        del working.legs[kept:]

    def rejoin(self, working: Working) -> None:
        """A train that was to turn short runs its trip on, if no other has taken the rest."""
        if not working.legs or working.legs[-1].ending != "curtailed" or self.diversions.sides:
            return
        last = working.legs[-1]
        for vacancy in self.vacancies:
            rest = vacancy.legs[0]
            if (vacancy.day, rest.trip, rest.number(0)) == (
                working.day,
                last.trip,
                last.number(-1) + 1,
            ):
                onward = replace(rest, routes=(), calls=(last.calls[-1], *rest.calls), boarded=True)
                legs = self.vacancies.take(vacancy)
                working.legs[-1:] = [replace(last, ending="continues"), onward, *legs[1:]]
                return

    def fits_train(self, train: int, legs: Sequence[Leg]) -> bool:
        usable = self.fleet.of_train[train].navigator.usable
        places = {call.place for leg in legs for call in leg.calls} & self.graph.places.keys()
        return all(self.graph.place_edges(place)[0] in usable for place in places)

    def find(
        self,
        train: int,
        targets: Sequence[Target],
        via: str | None = None,
        avoid: Container[int] = (),
        footing: Footing | None = None,
        boarded: bool = False,
    ) -> Found | None:
        """From where a train stands, around the diversions and the sections in `avoid`."""
        locks, path = self.locks, self.locks.paths[train]
        edge, start_m = footing or path.last_footing
        tracked, preset = self.atlas.world.tracked, self.atlas.table.routes.get(via or "")
        if via not in locks.presets:
            preset = None

        def toll(route: Route) -> float | None:
            if self.diversions.closes(route) or any(p.section in avoid for p in route.passages):
                return None
            if preset and route.signal == preset.signal and route is not preset:
                return PASSING_OVER_M
            met = any(
                other != train and tracked[other]["standing"]
                for passage in route.passages
                for other, index in locks.holders[passage.section]
                if not passage.lies and passage.conflicts(locks.paths[other].passages[index])
            )
            return IN_THE_WAY_M * met

        followed = bool(locks.followers(train, bisect_right(path.bounds_m, start_m + 0.01) - 1))
        finder = self.fleet.of_train[train].pathfinder
        return finder.find([edge], targets, toll, not (followed or preset), boarded)

    def _fits(self, train: int, leg: Leg) -> bool:
        here = start_edge(self.atlas, leg) // 2 == self.locks.paths[train].end // 2
        return bool(leg.routes) and here and not self.diversions.affects(leg)

    def _to_destination(self, train: int, working: Working, new: bool) -> Refusal | None:
        if working.legs and not new and self._fits(train, working.legs[0]):
            return None
        if working.legs and working.legs[0].boarded:
            self.curtailed(train, working, working.legs[0])
        working.legs = []
        place = working.destination
        if place is None or place == DEPOT:
            return self._home(train, working)
        if self.locks.paths[train].end in (edges := self.graph.place_edges(place)):
            return Refusal(Blocker.AT_DESTINATION, place)
        target, restrictions = dict.fromkeys(edges, 0.0), self.locks.restrictions
        blocked = {restrictions.sections[name] for name in restrictions.controls.blocked_sections}
        if found := self.find(train, [target], working.via, avoid=blocked):
            working.legs = legs_along(self.graph, self.locks.paths[train].end, found)
            return None
        return self._run_empty(train, working, target, place)

    def _home(self, train: int, working: Working) -> Refusal | None:
        depots = self.fleet.depots[self.fleet.of_train[train]]
        if not depots.is_gate_in(self.locks.paths[train].end):
            gates = dict.fromkeys(sorted(depots.gates_in), 0.0)
            return self._run_empty(train, working, gates, self.graph.place_at[min(gates)].id)
        working.legs = self.stabling.choose_berth(train) or []
        working.homeward = bool(working.legs)
        return None

    def _run_empty(self, train: int, working: Working, target: Target, name: str) -> Refusal | None:
        if not (found := self.find(train, [target], working.via)):
            return Refusal(Blocker.NO_WAY, name)
        working.legs = legs_along(self.graph, self.locks.paths[train].end, found)
        return None

    def _to_trip(self, train: int, working: Working) -> Refusal | None:
        """The way to the next trip's first station, and through its others."""
        trip, edge = working.legs[0], self.locks.paths[train].end
        calls = [call for call in trip.numbered() if call.place in self.graph.places]
        targets = [self._platforms(train, call) for call in calls]
        targets[-1] = self._platforms(train, calls[-1], OTHER_TERMINUS_M)
        if not (found := self.find(train, targets, working.via, boarded=trip.boarded)):
            if self.diversions.sections:
                return Refusal(Blocker.NO_WAY, calls[-1].place)
            self.vacate(train, working, 0)
            return self._home(train, working)
        working.legs[:1] = legs = legs_along(self.graph, edge, found, trip, calls)
        if not legs:  # it has come to the last station by the way
            self.curtailed(train, working, trip)
            return self.prepare(train, working)
        self.journal.emit(Kind.TRAIN_DIVERTED, train=self.locks.names[train], trip=trip.trip)
        return None

    def _platforms(self, train: int, call: Call, other_m: float = OTHER_PLATFORM_M) -> Target:
        """Any platform of the call's station will do, and the planned one best."""
        station = self.diversions.topology.station(call.place) or ""
        edges = self.fleet.of_train[train].navigator.platforms[station]
        return {e: other_m * (self.graph.place_at[e].id != call.place) for e in edges}

    def _cut(self, train: int, working: Working) -> None:
        """Under short turns a train keeps the part of its next trip that is on its own side."""
        sides = self.diversions.sides
        if sides is None or not working.legs:
            return
        trip, side = working.legs[0], self._side(train)
        calls, station = trip.numbered(), self.diversions.topology.station
        of_calls = [sides.get(station(call.place) or "") for call in calls]
        first = next((i for i, its in enumerate(of_calls) if its), None)
        if trip.boarded and first:  # it may carry on out of the closed stretch
            targets = [self._platforms(train, call) for call in calls[1 : first + 1]]
            found, finder = self.find(train, targets), self.fleet.of_train[train].pathfinder
            onward = found and None not in found.steps
            onward = found and onward and finder.wrong_way_m(found.routes) <= AGAINST_TRAFFIC_M
            of_calls[:first] = [side := of_calls[first]] * first if onward else of_calls[:first]
        elif trip.boarded:
            side = of_calls[0]
        kept = next(
            (i for i, its in enumerate(of_calls) if not its or its != (side or of_calls[0])),
            len(calls),
        )
        if kept == len(calls):
            return
        part = replace(trip, routes=(), improvised=True)
        rest = replace(part, calls=tuple(calls[max(kept, trip.boarded) :]), boarded=False)
        own = [replace(part, calls=tuple(calls[:kept]), ending="curtailed")] if kept > 1 else []
        if trip.boarded and not own:
            self.curtailed(train, working, trip)
        if kept or trip.boarded:
            working.legs[:1] = [*own, rest] if len(rest.calls) > 1 else own
        self.vacate(train, working, len(own))

    def _side(self, train: int) -> str | None:
        """That of the nearest station that is still served."""
        sides, platforms = (
            self.diversions.sides or {},
            self.fleet.of_train[train].navigator.platforms,
        )
        served = {edge: station for station in sides for edge in platforms[station]}
        if not (found := self.find(train, [dict.fromkeys(served, 0.0)])):
            return None
        return sides[served[found.routes[-1].exit if found.routes else self.locks.paths[train].end]]

    def _fill_vacancy(self, train: int, working: Working) -> None:
        """Takes the work on its own side that it can begin soonest, if that is not far off."""
        if not self.vacancies.waiting:
            return
        sides, station = self.diversions.sides, self.diversions.topology.station
        side, wait_s = (self._side(train), TURNING_WAIT_S) if sides is not None else (None, WAIT_S)
        run_s: dict[str, float] = {}
        choices: list[tuple[float, int, Vacancy, list[Leg]]] = []
        for order, vacancy in enumerate(self.vacancies):
            parts = self.diversions.parts(vacancy.legs[0])
            call = parts[0].calls[0] if parts else None
            if not call or (sides is not None and sides[station(call.place) or ""] != side):
                continue
            if call.place not in run_s:
                found = self.find(train, [self._platforms(train, call)])
                run_s[call.place] = found.rough_s if found else float("inf")
            spare_s, away_s = self.vacancies.spare_s(vacancy.day, parts[0]), run_s[call.place]
            in_time = -STALE_S <= spare_s - away_s <= wait_s
            if in_time and self.fits_train(train, vacancy.legs):
                choices.append((abs(spare_s - away_s) + away_s, order, vacancy, parts))
        if choices:
            *_, vacancy, parts = min(choices, key=lambda choice: choice[:2])
            working.day = vacancy.day
            working.legs = _improvised([*parts, *self.vacancies.take(vacancy)[1:]])
            if len(parts) > 1:
                self.vacate(train, working, 1)

    def curtailed(self, train: int, working: Working, trip: Leg) -> None:
        place = self.graph.place_at.get(self.locks.paths[train].end)
        station = self.diversions.topology.station(place.id) if place else None
        self.journal.emit(
            Kind.TRIP_CURTAILED, trip=trip.trip, train=self.locks.names[train], station=station
        )
        working.began = None


def _improvised(legs: list[Leg]) -> list[Leg]:
    return [replace(leg, improvised=True) for leg in legs[:1]] + legs[1:]
