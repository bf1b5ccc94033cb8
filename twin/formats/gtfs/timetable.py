"""A feed as a timetable."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import get_args
from urllib.parse import unquote

from msgspec import convert
from msgspec.structs import replace

from twin.errors import ProblemCode
from twin.formats.gtfs.choice import choose
from twin.formats.gtfs.feed import Feed, Row, listing
from twin.formats.gtfs.ids import COUPLING_COLUMNS
from twin.formats.gtfs.stops import match_stops, read_stops
from twin.formats.gtfs.trips import FeedTrip, read_trips
from twin.line.model import Line
from twin.plan.coupling_checks import coupling_faults, missing_leaders
from twin.timetable import Call, Coupling, CouplingKind, CouplingPlace, Timetable, Trip

POSITIONING_S = 600  # beyond the longest trip, for a train to get to another station empty
_CHOICES = {"how": get_args(CouplingKind)} | dict.fromkeys(
    ("joins", "parts"), get_args(CouplingPlace)
)


def gtfs_timetable(
    data: bytes, line: Line, route: str | None = None, date: datetime.date | None = None
) -> Timetable:
    """One route on one service day, as the timetable of an existing line."""
    feed = Feed(data)
    found = read_trips(feed, choose(feed, route, date).trips)
    ours = any(trip.ours for trip in found)
    trips = to_trips(feed, found, match_stops(feed, read_stops(feed, found), line, ours))
    return in_order(trips if ours else workable_services(trips, []))


def in_order(trips: Sequence[Trip]) -> Timetable:
    return Timetable(tuple(sorted(trips, key=lambda trip: trip.start_s)))


def to_trips(feed: Feed, found: Sequence[FeedTrip], stations: Mapping[str, str]) -> list[Trip]:
    """One for each of `found`, with its block as its service. Raises all the feed's problems."""
    trips, rows = [], {trip.id: trip.row for trip in found}
    uses = Counter(trip.id for trip in found)
    for trip in found:
        calls: list[Call] = []
        for stop, arrival_s, departure_s, _ in trip.stop_times:
            call = Call(stations.get(stop, stop), arrival_s, departure_s)
            if calls and calls[-1].station == call.station:
                call = _merged(calls.pop(), call)
            calls.append(call)
        if len(calls) < 2:
            feed.report(ProblemCode.ONE_CALL, trip.row, "trip_id", trip=trip.id)
        if uses[trip.id] > 1 and rows[trip.id] is not trip.row:
            other = f"row {rows[trip.id].number}"
            feed.report(ProblemCode.DUPLICATE_TRIP, trip.row, "trip_id", trip=trip.id, other=other)
        coupling = _coupling(feed, trip.row, stations)
        trips.append(Trip(trip.id, tuple(calls), trip.block, coupling))
    feed.check()
    for faulty, fault in (missing_leaders(trips) | coupling_faults(trips)).items():
        if fault.code:
            feed.report(fault.code, rows[faulty.id], COUPLING_COLUMNS["how"], **fault.params)
    feed.check()
    return trips


def _coupling(feed: Feed, row: Row, stations: Mapping[str, str]) -> Coupling | None:
    given = {name: cell for name, column in COUPLING_COLUMNS.items() if (cell := row.get(column))}
    if not given:
        return None
    for name, choices in _CHOICES.items():
        if (value := given.get(name, "" if name == "how" else "platform")) not in choices:
            column = COUPLING_COLUMNS[name]
            feed.report(ProblemCode.BAD_VALUE, row, column, value=value, example=choices[0])
            return None
    ids = {name: stations.get(given[name], given[name]) for name in given.keys() & {"join", "part"}}
    return convert(given | ids | {"leader": unquote(given.get("leader", ""))}, Coupling)


def overlapping(trips: Sequence[Trip]) -> set[str]:
    """The services that are in two places at once."""
    return {
        service
        for service, chain in _services(trips).items()
        if any(after.start_s < before.end_s for before, after in pairwise(chain))
    }


def workable_services(trips: Sequence[Trip], notes: list[str]) -> list[Trip]:
    """Dissolves a block that overlaps itself, and cuts one where its train leaves the route."""
    services, dissolved = _services(trips), overlapping(trips)
    reach_s = max(trip.end_s - trip.start_s for trip in trips) + POSITIONING_S
    names: dict[str, str] = {}
    cut: dict[str, None] = {}
    for block, chain in services.items():
        name, spares = block, unused_names(block, services)
        for before, after in pairwise(chain) if block not in dissolved else ():
            elsewhere = after.calls[0].station != before.calls[-1].station
            if elsewhere and after.start_s - before.end_s < reach_s:
                name, cut[block] = next(spares), None
            names[after.id] = name
    if dissolved:
        blocks = listing(sorted(dissolved))
        notes.append(f"Blocks whose trips overlap are left to supervision: {blocks}")
    if cut:
        notes.append(f"Blocks that go on from another station are cut there: {listing(list(cut))}")
    return [
        replace(t, service="" if t.service in dissolved else names.get(t.id, t.service))
        for t in trips
    ]


def unused_names(name: str, taken: Mapping[str, object]) -> Iterator[str]:
    return (f"{name}.{number}" for number in count(2) if f"{name}.{number}" not in taken)


def _services(trips: Sequence[Trip]) -> dict[str, list[Trip]]:
    services = defaultdict(list)
    for trip in in_order(trips).trips:
        if trip.service:
            services[trip.service].append(trip)
    return services


def _merged(first: Call, second: Call) -> Call:
    times_s = [s for c in (first, second) for s in (c.arrival_s, c.departure_s) if s is not None]
    return Call(first.station, min(times_s, default=None), max(times_s, default=None))
