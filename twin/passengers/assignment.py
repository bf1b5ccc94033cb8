"""Passengers on a plan that runs perfectly: the rules of a twin, with no engine."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from msgspec import Struct

from twin.demand import Demand, PassengerTotals, StationCrowd
from twin.line.formations import train_types
from twin.line.graph import Graph
from twin.line.model import Line
from twin.passengers.arrivals import Seeds
from twin.passengers.choice import Choice, Network
from twin.passengers.crowds import Crowds, capacity_of, no_crowds
from twin.plan.duty import Roster

CLOSING_S = 3600.0  # after the last planned arrival, nobody waits any longer
LONGEST_WAITS_S = 1800.0  # of one journey; whoever came earlier than that is taken to have arrived


class PlannedTrip(NamedTuple):
    id: str
    capacity: float
    calls: list[tuple[str, float, float]]  # the station, the arrival and the departure


class Hop(Struct):
    """A trip from one stop to the next."""

    trip: str
    station: str
    to_station: str
    departure_s: float
    passengers: float
    capacity: float
    left_behind: float
    exchanged: float = 0.0  # people off and on at `station`


class Assignment(Struct):
    totals: PassengerTotals
    stations: list[StationCrowd]
    hops: list[Hop]  # in the order of departure


def planned_trips(line: Line, roster: Roster) -> Iterator[PlannedTrip]:
    station_of = {platform.id: platform.station for platform in line.platforms}
    capacities = {vehicle.id: capacity_of(vehicle) for vehicle in train_types(line)}
    for duty in roster.duties:
        for leg in duty.trips:
            stops = (call for call in leg.calls if call.stops and call.place in station_of)
            calls = [(station_of[call.place], call.arrival_s, call.departure_s) for call in stops]
            yield PlannedTrip(leg.trip or "", capacities[duty.vehicle], calls)


class _Day:
    """Nobody enters before `from_s`."""

    def __init__(
        self,
        graph: Graph,
        roster: Roster,
        demand: Demand,
        seeds: Seeds,
        day: int,
        from_s: float,
        until_s: float,
    ) -> None:
        self.network, self.trips = Network(graph), list(planned_trips(graph.line, roster))
        runs = [([c[0] for c in t.calls], t.calls[0][2], t.calls[-1][1]) for t in self.trips]
        self.choice = Choice(self.network, runs)
        state = no_crowds(self.network, demand, 0, day, from_s)
        state.seeds = list(seeds)
        closing_s = max((end_s for *_, end_s in runs), default=0.0) + CLOSING_S
        self.crowds, self.hops = Crowds(self.network, state, closing_s), list[Hop]()
        self._stops = [tuple(self.network.index[name] for name in names) for names, *_ in runs]
        self._exchanged = [0.0] * len(self.trips)  # at the present call of each
        self._events = sorted(
            (
                (t, leaves, number, call)
                for number, trip in enumerate(self.trips)
                if trip.calls[0][1] <= until_s and trip.calls[-1][2] >= from_s
                for call, (_, *times_s) in enumerate(trip.calls)
                for leaves, t in enumerate(times_s)
                if t >= from_s and call != (len(trip.calls) - 1 if leaves else 0)
            ),
            reverse=True,
        )

    def run_to(self, until_s: float) -> PassengerTotals:
        crowds, events = self.crowds, self._events
        while events and events[-1][0] <= until_s:
            t, leaves, number, call = events.pop()
            trip, here = self.trips[number], self._stops[number][call]
            onward = self._stops[number][call + 1 :]
            if not leaves:
                stays = self.choice.stays(here, onward)
                self._exchanged[number] = crowds.alight(number, here, stays, t)
            if not onward:
                continue
            wanted, queue = self.choice.boards(here, onward, t, False), crowds.state.queues[here]
            before = queue.left_behind
            self._exchanged[number] += crowds.board(
                number, here, wanted, trip.capacity, t, bool(leaves)
            )
            if leaves:
                stations = trip.calls[call][0], trip.calls[call + 1][0]
                load = crowds.on_board(number), trip.capacity, queue.left_behind - before
                self.hops.append(Hop(trip.id, *stations, t, *load, self._exchanged[number]))
        return crowds.totals(min(until_s, crowds.closing_s + 1))


def assign(
    line: Line,
    roster: Roster,
    demand: Demand,
    seed: int | None = None,
    from_s: float = 0.0,
    until_s: float = inf,
) -> Assignment:
    """Without a seed, people come at the mean rate. Nobody comes before `from_s`."""
    day = _Day(
        Graph(line), roster, demand, [] if seed is None else [(0.0, seed)], 0, from_s, until_s
    )
    totals = day.run_to(until_s)
    return Assignment(totals, day.crowds.stations(min(until_s, day.crowds.closing_s + 1)), day.hops)


def planned_time_s(
    graph: Graph, roster: Roster, crowds: Crowds, from_s: float, until_s: float
) -> float:
    """The waiting and riding of these crowds between two times, had the plan been kept."""
    legs = [leg for duty in roster.duties for leg in duty.trips]
    longest_s = max((leg.calls[-1].arrival_s - leg.calls[0].departure_s for leg in legs), default=0)
    state, first_s = crowds.state, from_s - longest_s - LONGEST_WAITS_S
    day = _Day(graph, roster, state.demand, state.seeds, state.day, first_s, until_s)
    first, last = day.run_to(from_s), day.run_to(until_s)
    return last.waiting_s + last.riding_s - first.waiting_s - first.riding_s
