"""Which train does which work once the plan is upset: trips cut short, taken over or swapped."""

from typing import cast

from msgspec.structs import replace

from twin.ats.reports import LATE_S
from twin.ats.vacancies import STALE_S, Vacancies, Vacancy
from twin.ats.ways import Ways
from twin.ats.working import Working
from twin.events import Kind
from twin.kernel.state import ticks
from twin.plan.duty import Leg
from twin.plan.improvised import improvised
from twin.plan.journeys import AGAINST_TRAFFIC_M
from twin.plan.roster import start_edge

# The longest that a train waits for a vacancy, with and without short turns.
TURNING_WAIT_S, WAIT_S = 900.0, 240.0
LINGER_S = 120.0


class Sharing:
    def __init__(self, ways: Ways, vacancies: Vacancies, workings: list[Working | None]) -> None:
        self.ways, self.vacancies, self.workings = ways, vacancies, workings
        self.fleet, self.locks, self.diversions = ways.fleet, ways.locks, ways.diversions
        self.atlas, self.graph, self.journal = ways.atlas, ways.graph, ways.locks.journal

    def vacate(self, train: int, working: Working, kept: int) -> None:
        """Gives up all but the first legs."""
        self.vacancies.add(working.day, self.fleet.of_unit[train].vehicle.id, working.legs[kept:])
        del working.legs[kept:]

    def rejoin(self, working: Working) -> None:
        """A train that was to turn short runs its trip on, if no other has taken the rest."""
        if not working.legs or working.legs[-1].ending != "curtailed" or self.diversions.sides:
            return
        last = working.legs[-1]
        for vacancy in self.vacancies:
            rest = vacancy.legs[0]
            same = vacancy.day == working.day and rest.trip == last.trip
            if same and rest.number(0) == last.number(-1) + 1:
                onward = replace(rest, routes=(), calls=(last.calls[-1], *rest.calls), boarded=True)
                legs = self.vacancies.take(vacancy)
                working.legs[-1:] = [replace(last, ending="continues"), onward, *legs[1:]]
                return

    def cut(self, train: int, working: Working) -> None:
        """Under short turns a train keeps the part of its next trip that is on its own side."""
        sides = self.diversions.sides
        if sides is None or not working.legs:
            return
        trip, side = working.legs[0], self.ways.side(train)
        calls, station = trip.numbered(), self.diversions.topology.station
        of_calls = [sides.get(station(call.place) or "") for call in calls]
        if not self.diversions.cuts(trip) and (trip.boarded or of_calls[0] in (side, None)):
            return
        first = next((i for i, its in enumerate(of_calls) if its), None)
        if trip.boarded and first:  # it may carry on out of the closed stretch
            targets = [self.ways.platforms(train, call) for call in calls[1 : first + 1]]
            found, finder = self.ways.find(train, targets), self.fleet.of_train[train].pathfinder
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

    def fill_vacancy(self, train: int, working: Working) -> None:
        """Takes the work on its own side that it can begin soonest, if that is not far off."""
        if not self.vacancies.waiting:
            return
        sides, station = self.diversions.sides, self.diversions.topology.station
        side = None if sides is None else self.ways.side(train)
        run_s: dict[str, float] = {}
        choices: list[tuple[float, int, Vacancy, list[Leg]]] = []
        for order, vacancy in enumerate(self.vacancies):
            parts = self.diversions.parts(vacancy.legs[0])
            call = parts[0].calls[0] if parts else None
            if not call or (
                sides is not None and sides.get(station(call.place) or "", side) != side
            ):
                continue
            if call.place not in run_s:
                found = self.ways.find(train, [self.ways.platforms(train, call)])
                run_s[call.place] = found.rough_s if found else float("inf")
            spare_s, away_s = self.vacancies.spare_s(vacancy.day, parts[0]), run_s[call.place]
            wait_s = WAIT_S if sides is None else self._room_s(station(call.place))
            in_time = -STALE_S <= spare_s - away_s <= wait_s
            if in_time and self.ways.fits_train(train, vacancy.legs):
                choices.append((abs(spare_s - away_s) + away_s, order, vacancy, parts))
        if choices:
            *_, vacancy, parts = min(choices, key=lambda choice: choice[:2])
            working.day = vacancy.day
            working.legs = improvised([*parts, *self.vacancies.take(vacancy)[1:]])
            if len(parts) > 1:
                self.vacate(train, working, 1)

    def lingers(self, train: int, working: Working) -> bool:
        """Where trains turn short, work may fall vacant as the trains beyond come to a stop."""
        station = self._station_at(train)
        turning = (d.stations for d in self.diversions.controls.diversions if d.by == "short_turns")
        lately = self.journal.tick < working.arrived_tick + ticks(LINGER_S)
        return lately and any(station in stations for stations in turning)

    def curtailed(self, train: int, working: Working, trip: Leg) -> None:
        station = self._station_at(train)
        self.journal.emit(
            Kind.TRIP_CURTAILED, trip=trip.trip, train=self.locks.names[train], station=station
        )
        working.began = None

    def _station_at(self, train: int) -> str | None:
        place = self.graph.place_at.get(self.locks.paths[train].end)
        return self.diversions.topology.station(place.id) if place else None

    def _room_s(self, station: str | None) -> float:
        """How long a train can wait at a station before the next that turns there is due."""
        due_s = [TURNING_WAIT_S]
        for other in self.workings:
            if (
                other
                and other.on_its_path
                and (other.revise or other.legs[0].ending == "curtailed")
            ):
                now_s = self.journal.time_s(self.journal.tick, other.day)
                calls = other.legs[0].calls[other.call + 1 :]
                due_s += [
                    c.arrival_s - now_s
                    for c in calls
                    if self.diversions.topology.station(c.place) == station
                ]
        return max(min(due_s), WAIT_S)

    def keep_order(self, train: int, working: Working) -> None:
        """A train about to start a trip swaps duties with one behind it that is overdue there.

        No train can overtake, so one that has lost its place in line would stay late for good.
        """
        own, timers = working.legs[0], self.fleet.of_train
        latest_s = min(
            own.calls[0].departure_s, self.journal.time_s(self.journal.tick, working.day) - LATE_S
        )
        overdue = []
        for other, theirs in enumerate(self.workings):
            if (
                theirs
                and theirs.day == working.day
                and timers[other] is timers[train]
                and other != train
            ):
                legs = theirs.legs
                at = next((i for i in range(theirs.under_way(), len(legs)) if legs[i].trip), None)
                if at is None or legs[at].improvised or legs[at].calls[0].departure_s >= latest_s:
                    continue
                if start_edge(self.atlas, legs[at]) == start_edge(self.atlas, own):
                    overdue.append((legs[at].calls[0].departure_s, other, at))
        if overdue:
            _, other, at = min(overdue)
            legs = cast(Working, self.workings[other]).legs
            working.legs, legs[at:] = legs[at:], working.legs
