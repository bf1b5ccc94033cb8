"""A timetable as a GTFS feed."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence

import msgspec
import numpy as np

from twin.errors import InputError, ProblemCode
from twin.formats.gtfs.choice import WEEKDAYS
from twin.formats.gtfs.globe import Globe
from twin.formats.gtfs.ids import COUPLING_COLUMNS, ONLY_COLUMN, SERVICE_COLUMN, feed_id
from twin.formats.gtfs.timetable import in_order, overlapping
from twin.line.graph import Graph, is_forward
from twin.line.model import Line
from twin.line.routes import RouteTable
from twin.plan.journeys import Navigator
from twin.timetable import Timetable, Trip, clock_text

METRO = 1  # route_type
EVERY_DAY = "daily"
FIRST_DATE, LAST_DATE = "20200101", "20991231"
AGENCY_URL = "https://example.org/"  # GTFS demands one, and a line has none

Table = Iterable[Sequence[object]]


def write_gtfs(timetable: Timetable, line: Line, timezone: str = "UTC") -> bytes:
    """One route that runs every day, with a stop for each station. It reads back unchanged."""
    if not timetable.trips:
        raise InputError.of(ProblemCode.NO_TRIPS)
    trips, globe, route = in_order(timetable.trips).trips, Globe(line), feed_id(line.id)
    shapes = _shapes(line, globe, dict.fromkeys(map(_stations, trips)))
    shape_ids = {stations: f"shape-{number}" for number, stations in enumerate(shapes, 1)}
    tables: dict[str, Table] = {
        "agency": [
            ("agency_id", "agency_name", "agency_url", "agency_timezone"),
            (route, _plain(line.name), AGENCY_URL, timezone),
        ],
        "routes": [
            ("route_id", "agency_id", "route_short_name", "route_long_name", "route_type"),
            (route, route, "", _plain(line.name), METRO),
        ],
        "calendar": [
            ("service_id", *WEEKDAYS, "start_date", "end_date"),
            (EVERY_DAY, *[1] * len(WEEKDAYS), FIRST_DATE, LAST_DATE),
        ],
        "stops": [
            ("stop_id", "stop_name", "stop_lat", "stop_lon"),
            *(
                (feed_id(s.id), _plain(s.name), *globe.position(globe.centres[s.id]))
                for s in line.stations
            ),
        ],
        "trips": _trips(trips, line, shape_ids),
        "stop_times": _stop_times(trips),
    }
    if shapes:
        tables["shapes"] = [
            ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"),
            *(
                (shape_ids[stations], number, *position)
                for stations, positions in shapes.items()
                for number, position in enumerate(positions, 1)
            ),
        ]
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, rows in tables.items():
            text = io.StringIO()
            csv.writer(text).writerows(rows)
            # A ZipInfo has a fixed date, so the same timetable gives the same bytes.
            member = zipfile.ZipInfo(f"{name}.txt")
            member.external_attr = 0o644 << 16
            archive.writestr(member, text.getvalue(), zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _plain(name: str) -> str:
    return " ".join(name.split())


def _stations(trip: Trip) -> tuple[str, ...]:
    return tuple(call.station for call in trip.calls)


def _trips(trips: Sequence[Trip], line: Line, shapes: dict[tuple[str, ...], str]) -> Table:
    stations, no_block = {station.id: station for station in line.stations}, overlapping(trips)
    columns = "trip_id", "trip_headsign", "direction_id", "shape_id", "block_id", SERVICE_COLUMN
    coupled = COUPLING_COLUMNS if any(trip.coupling for trip in trips) else {}
    yield "route_id", "service_id", *columns, *coupled.values()
    for trip in trips:
        first, last = (stations[trip.calls[end].station] for end in (0, -1))
        service = feed_id(trip.service)
        written = msgspec.to_builtins(trip.coupling) or {}
        yield (
            *(feed_id(line.id), EVERY_DAY, feed_id(trip.id), _plain(last.name)),
            *(int(last.km < first.km), shapes.get(_stations(trip), "")),
            *(("", service) if trip.service in no_block else (service, "")),
            *(feed_id(written.get(name, "")) for name in coupled),
        )


def _stop_times(trips: Sequence[Trip]) -> Iterator[Sequence[object]]:
    columns = "arrival_time", "departure_time", "timepoint", ONLY_COLUMN
    yield "trip_id", "stop_sequence", "stop_id", *columns
    for trip in trips:
        id = feed_id(trip.id)
        for number, call in enumerate(trip.calls, 1):
            times_s = {"arrival": call.arrival_s, "departure": call.departure_s}
            given = {name: clock_text(s) for name, s in times_s.items() if s is not None}
            texts = list(given.values()) or [""]
            only = next(iter(given)) if len(given) == 1 else ""
            yield id, number, feed_id(call.station), texts[0], texts[-1], int(bool(given)), only


def _shapes(
    line: Line, globe: Globe, patterns: Iterable[tuple[str, ...]]
) -> dict[tuple[str, ...], list[tuple[float, float]]]:
    """The track under each pattern of calls that a train can run."""
    graph = Graph(line)
    table = RouteTable(graph)
    navigator = Navigator(table, min(vehicle.length_m for vehicle in line.vehicles))
    shapes = {}
    for stations in patterns:
        if ways := navigator.trip_ways(stations):
            moves = min(ways.values()).moves
            routes = (table.routes[route] for move in moves for route in move.routes)
            edges = [moves[0].start, *(edge for route in routes for edge in route.edges)]
            points = [
                complex(east, north)
                for number, edge in enumerate(edges)
                for east, north, _ in graph.segment(edge).points[:: 1 if is_forward(edge) else -1][
                    bool(number) :
                ]
            ]
            shapes[stations] = globe.positions(np.array(points))
    return shapes
