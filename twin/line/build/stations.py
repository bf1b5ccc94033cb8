"""What a list of stations must be for a line to be built through it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from twin.errors import Problem
from twin.line.build.course import projected
from twin.line.check_values import fault, field_faults
from twin.line.model import Station

MAX_STATIONS = 300
MAX_GAP_KM = 100.0
MAX_LENGTH_KM = 1000.0
SHORTEST_PLAIN_LINE_M = 100.0
# How far the distance by km may differ from the straight line between two stations' coordinates.
LEAST_DETOUR, MOST_DETOUR = 0.8, 2.5


def station_problems(stations: Sequence[Station], station_m: float) -> list[Problem]:
    """`station_m` is the length of track that each station takes up."""
    if not 2 <= len(stations) <= MAX_STATIONS:
        cause = f"a line needs from 2 to {MAX_STATIONS} stations, not {len(stations)}"
        return [Problem("stations", cause)]
    return (
        list(_value_problems(stations))
        or list(_spacing_problems(stations, station_m + SHORTEST_PLAIN_LINE_M))
        or list(_coordinate_problems(stations))
    )


def _value_problems(stations: Sequence[Station]) -> Iterator[Problem]:
    for station_id, uses in Counter(station.id for station in stations).items():
        if uses > 1:
            yield Problem(f"station {station_id}", f"the id is used {uses} times")
    located = any(station.lat is not None or station.lon is not None for station in stations)
    for station in stations:
        yield from (fault(station, cause) for cause in field_faults(station))
        for name, value in (("lat", station.lat), ("lon", station.lon)):
            if value is None and located:
                yield fault(station, f"has no {name}; give lat and lon for every station or none")


def _spacing_problems(stations: Sequence[Station], least_m: float) -> Iterator[Problem]:
    rises = sum(after.km > before.km for before, after in pairwise(stations))
    sense = 1 if 2 * rises >= len(stations) - 1 else -1
    for before, after in pairwise(stations):
        place, gap_m = f"station {after.id}", round(sense * (after.km - before.km) * 1000, 3)
        if gap_m < 0:
            cause = f"km {after.km:g} is out of order after {before.id} at km {before.km:g}"
            yield Problem(place, f"{cause}; list the stations in their order along the line")
        elif gap_m < least_m:
            cause = f"is {gap_m:g} m from {before.id}; stations must be {least_m:g} m apart or more"
            yield Problem(place, cause)
        elif gap_m > MAX_GAP_KM * 1000:
            cause = f"is {gap_m / 1000:g} km from {before.id}, more than {MAX_GAP_KM:g} km"
            yield Problem(place, f"{cause}; give km in kilometres, not metres")
    if abs(stations[-1].km - stations[0].km) > MAX_LENGTH_KM:
        yield Problem("stations", f"the line is longer than {MAX_LENGTH_KM:g} km")


def _coordinate_problems(stations: Sequence[Station]) -> Iterator[Problem]:
    if stations[0].lat is None:
        return
    for (before, start), (after, end) in pairwise(zip(stations, projected(stations), strict=True)):
        by_km, direct_km = abs(after.km - before.km), abs(end - start) / 1000
        if not LEAST_DETOUR * direct_km <= by_km <= MOST_DETOUR * direct_km:
            cause = (
                f"is {by_km:.3f} km from {before.id} by km but {direct_km:.3f} km by lat and lon"
            )
            yield Problem(f"station {after.id}", f"{cause}; correct one, or leave out lat and lon")
