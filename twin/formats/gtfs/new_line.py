"""A whole new line from one route of a feed, with that route's timetable."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from twin.errors import InputError
from twin.formats.gtfs import courses
from twin.formats.gtfs.choice import choose
from twin.formats.gtfs.feed import Feed, listing
from twin.formats.gtfs.globe import Position, to_plan
from twin.formats.gtfs.network import Network, Pattern, runs
from twin.formats.gtfs.stops import group_stops, read_stops
from twin.formats.gtfs.timetable import in_order, to_trips, unused_names, workable_services
from twin.formats.gtfs.trips import FeedTrip, read_trips
from twin.line.build.course import Plan
from twin.line.build.scheme import Arm, links
from twin.line.build.stations import MAX_GAP_KM, MAX_LENGTH_KM, MAX_STATIONS
from twin.line.build.tracing import along_m, track_length_m
from twin.line.check_values import vehicle_problems
from twin.line.model import Line, Station
from twin.line.vehicle import Vehicle
from twin.plan.provision import provide_line
from twin.timetable import Call, Timetable, Trip


class Imported(NamedTuple):
    line: Line
    timetable: Timetable
    notes: list[str]  # where the result differs from the feed


def line_from_gtfs(
    data: bytes, route: str | None, date: datetime.date | None, vehicle: Vehicle
) -> Imported:
    if problems := vehicle_problems(vehicle):
        raise InputError(problems)
    feed = Feed(data)
    choice = choose(feed, route, date)
    found = read_trips(feed, choice.trips)
    by_stop = group_stops(feed, read_stops(feed, found), found)
    whole = to_trips(feed, found, {stop: station.id for stop, station in by_stop.items()})
    stations = {station.id: station for station in by_stop.values()}
    if len(stations) > MAX_STATIONS:
        cause = f"has {len(stations)} stations, and a line has at most {MAX_STATIONS}"
        raise InputError.at(f"route {choice.route}", cause)

    notes: list[str] = []
    if coupled := [trip.id for trip in whole if trip.coupling]:
        notes.append(f"Platforms are built for one unit, so these run alone: {listing(coupled)}")
        whole = [replace(trip, coupling=None) for trip in whole]
    parts = list(_one_way_trips(whole, found, notes))
    patterns: dict[Pattern, list[str]] = defaultdict(list)
    samples: dict[tuple[Pattern, str], FeedTrip] = {}
    # Direction 0, or else the first trip, sets the way that km rises.
    for trip, source in sorted(parts, key=lambda part: part[1].row.get("direction_id") == "1"):
        pattern = tuple(call.station for call in trip.calls)
        patterns[pattern].append(trip.id)
        samples.setdefault((pattern, source.row.get("shape_id")), source)
    positions = np.array([(station.lat, station.lon) for station in stations.values()])
    origin: Position = tuple(positions[list(stations).index(max(patterns, key=len)[0])])
    plan = dict(zip(stations, to_plan(positions, origin).tolist(), strict=True))
    network = Network(patterns, plan)
    trunk = network.scheme(stations)

    shapes = courses.read_shapes(feed, {shape for _, shape in samples if shape}, origin)
    drawn: dict[courses.Link, Plan] = {}
    for pattern, shape in sorted(samples, key=lambda sample: len(sample[0]), reverse=True):
        path = network.paths[pattern]
        if shape in shapes and not all(link in drawn for link in pairwise(path)):
            for (one, other), piece in courses.along_shape(shapes[shape], path, plan):
                drawn.setdefault((one, other), piece)
                drawn.setdefault((other, one), piece[::-1])
    calls = [[(by_stop[c.stop].id, c.row) for c in trip.stop_times] for trip in samples.values()]
    _set_courses(trunk, drawn, courses.stated_lengths_m(calls, plan), plan, notes)

    timetable = in_order(workable_services([trip for trip, _ in parts], notes))
    id = re.sub(r"[^a-z0-9]+", "-", choice.route.lower()).strip("-") or "line"
    line, timetable = provide_line(trunk, timetable, vehicle, notes, id=id, name=choice.name)
    return Imported(line, timetable, notes)


def _one_way_trips(
    trips: Sequence[Trip], sources: Sequence[FeedTrip], notes: list[str]
) -> Iterator[tuple[Trip, FeedTrip]]:
    """A trip that runs out and back becomes one trip each way."""
    taken, cut = {trip.id: trip for trip in trips}, []
    for trip, source in zip(trips, sources, strict=True):
        first, *others = runs(tuple(call.station for call in trip.calls))
        if not others:
            yield trip, source
            continue
        cut.append(trip.id)
        calls = list(trip.calls)
        for turn in (part.start for part in others):
            if calls[turn].arrival_s is None and calls[turn].departure_s is None:
                cause = f"it turns back at {calls[turn].station}, which has no time; add one"
                raise InputError.at(f"trip {trip.id}", cause)
        spares = unused_names(trip.id, taken)
        for part in (first, *others):
            start, *middle, end = calls[part]
            if part.start:
                start = Call(start.station, None, start.departure_s or start.arrival_s)
            if part.stop < len(calls):
                end = Call(end.station, end.arrival_s or end.departure_s, None)
            id = next(spares) if part.start else trip.id
            yield replace(trip, id=id, calls=(start, *middle, end)), source
    if cut:
        notes.append(f"Trips that run out and back are cut where they turn: {listing(cut)}")


def _set_courses(
    trunk: Arm,
    drawn: Mapping[courses.Link, Plan],
    stated_m: Mapping[courses.Link, float],
    plan: Mapping[str, complex],
    notes: list[str],
) -> None:
    pairs = [(before.station, site) for before, site, _ in links(trunk)]
    previous: dict[str, Station] = {site.station.id: before for before, site in pairs}
    onward = {before.id: site.station for before, site in reversed(pairs)}
    undrawn = []
    for start, site in pairs:
        end = site.station
        link = start.id, end.id
        if (course := drawn.get(link)) is None:
            undrawn.append("–".join(link))
            around = previous.get(start.id, start), start, end, onward.get(end.id, end)
            course = courses.through_stops([plan[each.id] for each in around], stated_m.get(link))
        site.course, site.gap_m = course, round(track_length_m(course))
        if link not in drawn and link in stated_m:
            site.gap_m = round(
                np.clip(stated_m[link], abs(course[-1] - course[0]), along_m(course)[-1])
            )
        if site.gap_m > MAX_GAP_KM * 1000:
            cause = f"is {site.gap_m / 1000:.0f} km from {start.id}, more than {MAX_GAP_KM:g} km"
            raise InputError.at(f"stop {end.id}", f"{cause}; check its stop_lat and stop_lon")
    if sum(site.gap_m for _, site in pairs) > MAX_LENGTH_KM * 1000:
        raise InputError.at("route", f"is longer than {MAX_LENGTH_KM:g} km")
    if undrawn:
        where = f" for {listing(undrawn)}" if drawn else ""
        notes.append(f"The feed has no usable shape{where}, so the line curves through the stops")
