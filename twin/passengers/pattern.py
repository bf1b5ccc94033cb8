"""A generated day that fits a timetable, and any demand as a table."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from twin.demand import Demand, Flow, Pattern
from twin.line.graph import Graph
from twin.line.model import Line
from twin.passengers.arrivals import Numbers, curves
from twin.passengers.assignment import planned_trips
from twin.passengers.choice import Network
from twin.plan.duty import Roster
from twin.timetable import DAY_S

BUSIEST_LOAD = 0.75  # of the places offered in an hour between two stations
EARLY_S = 300  # before the first train
EARLIEST_END_S = 1800  # before the usual last train; one branch may close far sooner
PERIOD_S = 900


def fitting(line: Line, roster: Roster) -> Pattern:
    """It lasts while the whole line is served, and loads the busiest hour to `BUSIEST_LOAD`."""
    network = Network(Graph(line))
    offers: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for trip in planned_trips(line, roster):
        for (start, _, departure_s), (end, *_) in pairwise(trip.calls):
            offers[network.index[start], network.index[end]].append((departure_s, trip.capacity))
    if not offers:
        return Pattern(0.0)
    firsts_s, lasts_s = ([pick(times)[0] for times in offers.values()] for pick in (min, max))
    from_s, usual_last_s = max(float(np.median(firsts_s)) - EARLY_S, 0), float(np.median(lasts_s))
    until_s = max(min(lasts_s), usual_last_s - EARLIEST_END_S)
    served = {station for hop in offers for station in hop}
    unit = Pattern(
        1.0,
        from_s=int(from_s // 60 * 60),
        until_s=int(min(max(until_s // 60 * 60, from_s + 60), 2 * DAY_S)),
        weights={name: 0.0 for i, name in enumerate(network.ids) if i not in served},
    )
    hours_s = np.linspace(
        unit.from_s, unit.until_s, max((unit.until_s - unit.from_s) // 3600, 1) + 1
    )
    journeys = _journeys(network, Demand(pattern=unit), hours_s.tolist())
    stops, room = network.stops, []
    for (here, there), offered in offers.items():
        if stops[here, there] == 1:
            on_the_way = stops[:, here, None] + 1 + stops[there] == stops
            times_s, places = np.array(offered).T
            offer = np.histogram(times_s, hours_s, weights=places)[0]
            load = (journeys * on_the_way).sum(axis=(1, 2))
            room += (offer / np.maximum(load, 1e-12))[(offer > 0) & (load > 0)].tolist()
    return replace(unit, passengers=float(f"{BUSIEST_LOAD * min(room, default=0.0):.2g}"))


def flows_of(line: Line, demand: Demand, period_s: int = PERIOD_S) -> list[Flow]:
    """Its table, after its pattern's mean numbers in periods, to a hundredth."""
    flows, network = [], Network(Graph(line))
    if pattern := demand.pattern:
        first_s = (pattern.from_s // period_s + 1) * period_s
        bounds_s = [pattern.from_s, *range(first_s, pattern.until_s, period_s), pattern.until_s]
        journeys = _journeys(network, Demand(pattern=pattern), bounds_s).round(2)
        ids = network.ids
        flows = [
            Flow(ids[o], ids[d], bounds_s[n], bounds_s[n + 1], float(journeys[n, o, d]))
            for n, o, d in np.argwhere(journeys).tolist()
        ]
    return [*flows, *demand.flows]


def _journeys(network: Network, demand: Demand, bounds_s: list[int]) -> Numbers:
    """The mean numbers, by period, origin and destination."""
    made = curves(network, demand)
    return np.diff([[curve.at(t).by_destination for curve in made] for t in bounds_s], axis=0)
