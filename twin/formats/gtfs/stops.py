"""Which station each stop is: one of an existing line, or one made from the feed."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

from twin.errors import ProblemCode
from twin.formats.gtfs.feed import Feed, Row
from twin.formats.gtfs.globe import apart_m
from twin.formats.gtfs.trips import FeedTrip
from twin.formats.sheets.names import StationNames
from twin.formats.table import fold
from twin.line.model import Line, Station

SAME_NAME_M = 500.0  # two stops of one name are two stations if they are further apart
SAME_PLACE_M = 100.0
_COLUMNS = "stop_name", "stop_lat", "stop_lon", "parent_station"
_PLATFORM = re.compile(
    r"(?<=\w)[\s,(（–-]+((north|south|east|west|in|out)bound( platform)?|[nsew]b"
    r"|(platform|track|gleis|quai|voie|and[eé]n) ?\w{1,3})[)）]?$|[(（]?[上下]行[)）]?$",
    re.IGNORECASE,
)


class Stop(NamedTuple):
    """A stop that trips call at, and its parent station, or itself again if it has none."""

    own: Row
    parent: Row

    @property
    def name(self) -> str:
        if self.parent is not self.own and self.parent.get("stop_name"):
            return self.parent.get("stop_name")
        name = self.own.get("stop_name")
        return _PLATFORM.sub("", name) or name or self.own.get("stop_id")

    @property
    def position(self) -> tuple[float, float] | None:
        for row in (self.own, self.parent):
            try:
                lat, lon = (float(row.get(c).replace(",", ".")) for c in ("stop_lat", "stop_lon"))
            except ValueError:
                continue
            if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon):
                return lat, lon
        return None


def read_stops(feed: Feed, trips: Sequence[FeedTrip]) -> dict[str, Stop]:
    """The stops that the trips call at."""
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in feed.rows("stops.txt", ["stop_id"], _COLUMNS):
        rows[row.get("stop_id")].append(row)
    stops = {}
    for id, call in {call.stop: call for trip in trips for call in trip.stop_times}.items():
        if id not in rows:
            feed.report(ProblemCode.UNKNOWN_ID, call.row, "stop_id", value=id, name="stops.txt")
            continue
        own = parent = rows[id][0]
        for again in rows[id][1:]:
            feed.agree(own, again)
        for _ in range(2):  # a boarding area has a platform, and that has a station
            if above := parent.get("parent_station"):
                parent = rows.get(above, [parent])[0]
        stops[id] = Stop(own, parent)
    return stops


def match_stops(feed: Feed, stops: dict[str, Stop], line: Line, ours: bool) -> dict[str, str]:
    """The id of the line's station for each stop: by id, by parent, by name, or else by place."""
    names, stations = StationNames(line), {station.id: station for station in line.stations}
    matched = {}
    for id, stop in stops.items():
        if ours and unquote(id) in stations:
            matched[id] = unquote(id)
            continue
        ids = id, stop.parent.get("stop_id"), stop.own.get("parent_station")
        by_id = [each for each in ids if each in stations][:1]
        spellings = filter(None, (stop.name, stop.own.get("stop_name"), *ids))
        by_name = next(filter(None, map(names.matches, spellings)), ())
        # An id that the name contradicts may be the same by chance, as plain numbers often are.
        found = by_id if by_id and by_id[0] in by_name else sorted({*by_id, *by_name})
        if len(found) != 1:
            among = [stations[each] for each in found] or line.stations
            found = _nearest(stop, among, SAME_NAME_M if found else SAME_PLACE_M) or found
        if len(found) == 1:
            matched[id] = found[0]
        elif found:
            which = {"value": stop.name, "stations": " or ".join(found)}
            feed.report(ProblemCode.AMBIGUOUS_STATION, stop.own, "stop_name", **which)
        else:
            code, params = names.fault(stop.name)
            feed.report(code, stop.own, "stop_name", **params)
    return matched


def group_stops(
    feed: Feed, stops: dict[str, Stop], trips: Sequence[FeedTrip]
) -> dict[str, Station]:
    """A new station for each stop. Stops share one by parent, by name, or by facing each other."""
    patterns = {frozenset(call.stop for call in trip.stop_times) for trip in trips}
    positions = {}
    for id, stop in stops.items():
        if position := stop.position:
            positions[id] = position
        else:
            value = f"{stop.own.get('stop_lat')}, {stop.own.get('stop_lon')}"
            example = "17.4965, 78.3730"
            feed.report(ProblemCode.BAD_VALUE, stop.own, "stop_lat", value=value, example=example)
    feed.check()
    families: dict[str, list[str]] = defaultdict(list)
    for id in sorted(stops):
        families[stops[id].parent.get("stop_id")].append(id)

    def together(one: list[str], other: list[str]) -> bool:
        distance_m = apart_m(positions[one[0]], positions[other[0]])
        if fold(stops[one[0]].name) == fold(stops[other[0]].name):
            return distance_m <= SAME_NAME_M
        return distance_m <= SAME_PLACE_M and not any(
            pattern.intersection(one) and pattern.intersection(other) for pattern in patterns
        )

    groups: dict[str, list[str]] = {}
    # A real parent station comes first, so that it gives the group its id.
    for key, family in sorted(families.items(), key=lambda item: item[0] in item[1]):
        first = next((id for id, group in groups.items() if together(group, family)), key)
        groups.setdefault(first, []).extend(family)
    stations: dict[str, Station] = {}
    for id, group in groups.items():
        lat, lon = (round(sum(positions[s][i] for s in group) / len(group), 7) for i in (0, 1))
        station = Station(id=id, name=" ".join(stops[group[0]].name.split()), lat=lat, lon=lon)
        stations |= dict.fromkeys(group, station)
    return stations


def _nearest(stop: Stop, stations: Sequence[Station], within_m: float) -> list[str]:
    position = stop.position
    distances = [
        (apart_m(position, (station.lat, station.lon)), station.id)
        for station in stations
        if position and station.lat is not None and station.lon is not None
    ]
    distance_m, id = min(distances, default=(math.inf, ""))
    return [id] if distance_m <= within_m else []
