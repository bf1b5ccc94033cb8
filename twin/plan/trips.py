"""Completes a timetable's trips: a vehicle, the ways it can take, and both times at every call."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

from twin.errors import InputError, Problem, ProblemCode
from twin.line.formations import pair_length_m
from twin.line.graph import is_forward
from twin.line.model import Line
from twin.plan.coupling_checks import coupling_faults
from twin.plan.duty import Call, Leg
from twin.plan.journeys import Move, Way
from twin.plan.running import Timer
from twin.timetable import DAY_S, Timetable, Trip

LEAST_DWELL_S = 20.0  # what a default dwell shrinks to when the running time is short
SLOWEST_RUN = 2.5  # times the least running time


@dataclass(eq=False)
class Run:
    """A trip being planned. Its first and last platform stay open until its turns are."""

    trip: Trip
    timer: Timer
    ways: dict[tuple[int, int], Way]
    times_s: list[tuple[float, float]]  # arrival and departure, call by call
    least_runs_s: Sequence[float] = ()  # from each call to the next
    committed: Leg | None = None  # of a train on duty: its last leg that cannot change
    _made: tuple[tuple[Move, ...], Leg] | None = None

    @property
    def departure_s(self) -> float:
        return self.times_s[0][1]

    @property
    def arrival_s(self) -> float:
        return self.times_s[-1][0]

    @property
    def likely_arrival_s(self) -> float:
        """Earlier than planned if the last hop has more time than ATO can use up."""
        if self.committed or not self.least_runs_s:
            return self.arrival_s
        return min(self.arrival_s, self.times_s[-2][1] + SLOWEST_RUN * self.least_runs_s[-1])

    def ends(self, side: int) -> dict[int, float]:
        """The edges still open at the first (0) or last (1) station, each with its extra cost."""
        costs_m: dict[int, float] = {}
        for edges, way in self.ways.items():
            costs_m[edges[side]] = min(way.cost_m, costs_m.get(edges[side], way.cost_m))
        return costs_m

    def settle(self, side: int, edge: int) -> None:
        self.ways = {edges: way for edges, way in self.ways.items() if edges[side] == edge}

    def copy(self) -> "Run":
        return replace(self)

    def leg(self) -> Leg:
        if self.committed:
            return self.committed
        moves = min(self.ways.values()).moves
        if self._made is None or self._made[0] is not moves:
            self._made = moves, self._leg_over(moves)
        return self._made[1]

    def _leg_over(self, moves: tuple[Move, ...]) -> Leg:
        places = self.timer.atlas.graph.place_at
        edges = [moves[0].start, *(move.end for move in moves)]
        calls = (Call(places[e].id, *times) for e, times in zip(edges, self.times_s, strict=True))
        routes = tuple(route for move in moves for route in move.routes)
        return Leg(self.trip.id, is_forward(moves[0].start), routes, tuple(calls))


def _times_s(
    trip: Trip, dwells_s: Sequence[float], runs_s: Sequence[float]
) -> list[tuple[float, float]]:
    """A call with one time, or the same time twice, gets the station's dwell before it leaves."""
    leaves: list[float | None] = []
    for call, dwell_s in zip(trip.calls, dwells_s, strict=True):
        if call.departure_s is not None:
            leaves.append(call.departure_s)
        else:
            leaves.append(None if call.arrival_s is None else call.arrival_s + dwell_s)
    last = trip.calls[-1]
    end_s = last.arrival_s if last.arrival_s is not None else last.departure_s
    leaves[-1] = None if end_s is None else end_s + dwells_s[-1]

    # Calls without a time share the time between their neighbours in proportion.
    least_s = [0.0, *accumulate(r + d for r, d in zip(runs_s, dwells_s[1:], strict=True))]
    known = [(i, leave_s) for i, leave_s in enumerate(leaves) if leave_s is not None]
    departures_s = [known[0][1]]
    for (first, from_s), (final, to_s) in pairwise(known):
        pace = (to_s - from_s) / (least_s[final] - least_s[first])
        departures_s += [from_s + pace * (s - least_s[first]) for s in least_s[first + 1 : final]]
        departures_s.append(to_s)
    final, to_s = known[-1]
    departures_s += [to_s + s - least_s[final] for s in least_s[final + 1 :]]

    times_s: list[tuple[float, float]] = []
    for i, (call, departure_s) in enumerate(zip(trip.calls, departures_s, strict=True)):
        arrival_s = departure_s - dwells_s[i]
        if call.arrival_s is not None and call.arrival_s != call.departure_s:
            arrival_s = call.arrival_s
        elif 0 < i < len(trip.calls) - 1:
            earliest_s = min(times_s[-1][1] + runs_s[i - 1], departure_s - LEAST_DWELL_S)
            arrival_s = max(arrival_s, earliest_s)
        times_s.append((float(arrival_s), float(departure_s)))
    return times_s


def _stations(trip: Trip) -> list[str]:
    return [call.station for call in trip.calls]


def _fault(
    trip: Trip, known: frozenset[str], counts: Counter[str], shortest: Timer
) -> Problem | None:
    stations, place = _stations(trip), f"trip {trip.id}"
    if not trip.id or counts[trip.id] > 1:
        return Problem.about(place, ProblemCode.TRIP_UNNUMBERED)
    if unknown := [station for station in stations if station not in known]:
        return Problem.about(place, ProblemCode.TRIP_OFF_THE_LINE, station=unknown[0])
    if len(stations) < 2:
        return Problem.about(place, ProblemCode.TRIP_TOO_SHORT)
    if trip.calls[0].arrival_s is None and trip.calls[0].departure_s is None:
        return Problem.about(place, ProblemCode.TRIP_UNTIMED)
    times_s = [
        s for call in trip.calls for s in (call.arrival_s, call.departure_s) if s is not None
    ]
    if times_s != sorted(times_s):
        return Problem.about(place, ProblemCode.TRIP_BACKWARDS)
    if times_s[0] < 0 or times_s[-1] >= 2 * DAY_S:
        return Problem.about(place, ProblemCode.TRIP_OUT_OF_DAY)
    if repeated := [one for one, two in pairwise(stations) if one == two]:
        return Problem.about(place, ProblemCode.TRIP_STANDS_STILL, station=repeated[0])
    if not shortest.navigator.trip_ways(stations):
        origin, destination = shortest.navigator.broken_hop(stations)
        return Problem.about(
            place, ProblemCode.TRIP_NO_ROUTE, origin=origin, destination=destination
        )
    return None


def trip_faults(line: Line, timetable: Timetable, timers: Sequence[Timer]) -> dict[Trip, Problem]:
    """The trips that cannot be run at all, and why."""
    known = frozenset(station.id for station in line.stations)
    counts = Counter(trip.id for trip in timetable.trips)
    faults = ((trip, _fault(trip, known, counts, timers[-1])) for trip in timetable.trips)
    return coupling_faults(timetable.trips) | {trip: fault for trip, fault in faults if fault}


def plan_runs(line: Line, timetable: Timetable, timers: Sequence[Timer]) -> list[Run]:
    """In order of departure. Each service gets the longest vehicle that fits all its platforms.

    Where it runs as one of a virtual pair, two such vehicles must fit them.
    """
    if faults := trip_faults(line, timetable, timers):
        raise InputError(faults.values())
    dwell_s = {station.id: station.dwell_s for station in line.stations}
    runs, shared = [], _shared_stations(timetable)
    by_service = sorted(timetable.trips, key=lambda trip: trip.service)
    for service, group in groupby(by_service, lambda trip: trip.service):
        for trips in [list(group)] if service else ([trip] for trip in group):
            serving = [t for t in timers if all(_serves(t, timers[-1], trip) for trip in trips)]
            single = next(
                (t for t in serving if all(_pairs_up(t, trip, shared) for trip in trips)),
                serving[-1],
            )
            for trip in trips:
                timer = _formation_for(trip, serving) or single
                ways = timer.navigator.trip_ways(_stations(trip))
                runs_s = [timer.move_s(move) for move in min(ways.values()).moves]
                dwells_s = [dwell_s[call.station] for call in trip.calls]
                runs.append(Run(trip, timer, ways, _times_s(trip, dwells_s, runs_s), runs_s))
    _share_platforms(runs)
    return sorted(runs, key=lambda run: (run.departure_s, run.trip.id))


def _serves(timer: Timer, shortest: Timer, trip: Trip) -> bool:
    """Whether this vehicle can take the best way of the trip, and not only some detour."""
    stations = _stations(trip)
    best = min(shortest.navigator.trip_ways(stations).values())
    return any(way.moves == best.moves for way in timer.navigator.trip_ways(stations).values())


def _shared_stations(timetable: Timetable) -> dict[str, set[str]]:
    """By trip, the stations at which it stands with a virtual partner."""
    shared: dict[str, set[str]] = {}
    for trip in timetable.trips:
        plan, stations = trip.coupling, _stations(trip) if trip.coupling else []
        if plan and plan.join in stations and plan.part in stations:
            first = stations.index(plan.join) + (plan.joins == "moving")
            for name in trip.id, plan.leader:
                shared.setdefault(name, set()).update(
                    stations[first : stations.index(plan.part) + 1]
                )
    return shared


def _share_platforms(runs: Sequence[Run]) -> None:
    """Where a pair starts or ends a trip together, neither chooses another platform to turn."""
    followers = [run for run in runs if run.trip.coupled_calls]
    by_trip = {run.trip.id: run for run in runs} if followers else {}
    for run in followers:
        plan = run.trip.coupling
        if not (plan and (leader := by_trip.get(plan.leader))):
            continue
        for side, station, where in (0, plan.join, plan.joins), (1, plan.part, plan.parts):
            for one in leader, run:
                if where != "moving" and one.trip.calls[-side].station == station:
                    costs_m = one.ends(side)
                    one.settle(side, min(costs_m, key=lambda edge: (costs_m[edge], edge)))


def _pairs_up(timer: Timer, trip: Trip, shared: dict[str, set[str]]) -> bool:
    graph, length_m = timer.atlas.graph, pair_length_m(timer.vehicle, timer.vehicle)
    return all(
        any(graph.fits(edge, length_m) for edge in timer.navigator.platforms[station])
        for station in shared.get(trip.id, ())
    )


def _formation_for(trip: Trip, timers: Sequence[Timer]) -> Timer | None:
    """For a mechanical trip, the longest formation of two like units that can work it."""
    if not trip.coupling or trip.coupling.how != "mechanical":
        return None
    doubled = (timer.coupled_to(timer) for timer in timers)
    return next(
        (
            t
            for t in doubled
            if t.navigator.berth_edges("stabling") and _serves(t, timers[-1], trip)
        ),
        None,
    )
