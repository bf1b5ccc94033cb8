"""Another carrier's feed, as arrivals and departures at the stops beside a line's stations."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import get_close_matches

import numpy as np

from twin.errors import InputError, Problem, ProblemCode
from twin.formats.gtfs.choice import choose
from twin.formats.gtfs.feed import Feed
from twin.formats.gtfs.globe import apart_m
from twin.formats.gtfs.stops import Stop
from twin.formats.gtfs.trips import FeedTrip, read_trips
from twin.formats.sheets.names import StationNames
from twin.formats.table import fold
from twin.line.model import Line
from twin.proposals.goals import LONGEST_NAME, Connection

MOST_LISTED = 5000


def feed_connections(
    data: bytes,
    line: Line,
    route: str | None,
    date: datetime.date | None,
    chosen: Mapping[str, str],
    near_m: float,
) -> tuple[list[Connection], list[tuple[str, str, str | None]]]:
    """Also each stop's id, name and station. Without `route`, every route counts."""
    feed = Feed(data)
    columns = "stop_name", "stop_lat", "stop_lon", "parent_station"
    rows = feed.by_id("stops.txt", ["stop_id"], columns)
    stops = {id: Stop(row, rows.get(row.get("parent_station"), row)) for id, row in rows.items()}
    stations = _chosen(stops, line, chosen) if chosen else _nearby(stops, line, near_m)
    trips = choose(feed, route, date, every_route=True).trips
    times = feed.rows("stop_times.txt", ["stop_id", "trip_id"], only=stations)
    calling = {row.get("trip_id") for row in times}
    found = read_trips(feed, {id: row for id, row in trips.items() if id in calling})
    feed.check()
    connections = [each for trip in found for each in _of_trip(trip, stations)]
    listed: dict[str, tuple[str, str, str | None]] = {}
    for id, stop in sorted(stops.items(), key=lambda item: item[0] not in stations):
        parent = stop.parent.get("stop_id")
        listed.setdefault(parent, (parent, stop.name, stations.get(id)))
    return connections, list(listed.values())[:MOST_LISTED]


def _chosen(stops: Mapping[str, Stop], line: Line, chosen: Mapping[str, str]) -> dict[str, str]:
    """A stop is named by its own id or name, or by those of its parent."""
    by_id, by_name = defaultdict(list), defaultdict(list)
    for id, stop in stops.items():
        for key in {id, stop.parent.get("stop_id")}:
            by_id[key].append(id)
        for key in {fold(stop.name), fold(stop.own.get("stop_name"))}:
            by_name[key].append(id)
    names, stations, problems = StationNames(line), dict[str, str](), []
    for name, station in chosen.items():
        ids, found = by_id.get(name) or by_name.get(fold(name)), names.matches(station)
        if not ids:
            near = get_close_matches(fold(name), by_name, n=1)
            where = (
                f"stops.txt, which has {stops[by_name[near[0]][0]].name}" if near else "stops.txt"
            )
            problems.append(
                Problem.about("stops", ProblemCode.UNKNOWN_ID, value=name[:80], name=where)
            )
        elif len(found) != 1:
            code, params = names.fault(station)
            problems.append(Problem.about("stops", code, **params))
        else:
            stations |= dict.fromkeys(ids, found[0])
    if problems:
        raise InputError(problems)
    return stations


def _nearby(stops: Mapping[str, Stop], line: Line, near_m: float) -> dict[str, str]:
    """The nearest station within reach. Where either has no position, one of the same name."""
    placed = {
        s.id: (s.lat, s.lon) for s in line.stations if s.lat is not None and s.lon is not None
    }
    names, stations = StationNames(line), {}
    for id, stop in stops.items():
        position, named = stop.position, names.matches(stop.name)
        distances = [(apart_m(position, at), s) for s, at in placed.items()] if position else []
        if distances and min(distances)[0] <= near_m:
            stations[id] = min(distances)[1]
        elif len(named) == 1 and not (position and named[0] in placed):
            stations[id] = named[0]
    return stations


def _of_trip(trip: FeedTrip, stations: Mapping[str, str]) -> Iterator[Connection]:
    """Where it calls at several stops of one station in a row, the first and the last count."""
    calls, name = trip.stop_times, f"{trip.row.get('route_id')} {trip.id}"[:LONGEST_NAME]
    known = [(i, call.time_s) for i, call in enumerate(calls) if call.time_s is not None]
    numbers, times_s = np.array(known).T
    about_s = np.interp(np.arange(len(calls)), numbers, times_s).round().astype(int).tolist()
    at = [stations.get(call.stop) for call in calls]
    for i, (call, station) in enumerate(zip(calls, at, strict=True)):
        if station and i and at[i - 1] != station and call.row.get("drop_off_type") != "1":
            yield Connection(station, "arrival", call.arrival_s or about_s[i], name)
        if (
            station
            and at[i + 1 : i + 2] not in ([], [station])
            and call.row.get("pickup_type") != "1"
        ):
            yield Connection(station, "departure", about_s[i], name)
