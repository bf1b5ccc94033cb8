"""A whole double-track line from a list of stations."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from twin.errors import InputError, Problem
from twin.line.build import course, depot, parts
from twin.line.build.alignment import Alignment, Spot
from twin.line.build.layout import Layout
from twin.line.build.stations import station_problems
from twin.line.check import check_line
from twin.line.check_values import vehicle_problems
from twin.line.geometry import speed_zones
from twin.line.model import Line, Station
from twin.line.vehicle import Vehicle

MIN_HEADWAY_S, MAX_HEADWAY_S = 60.0, 7200.0
MAX_TRAINS = 1000
CROSSOVERS_EVERY = 3  # stations
ROOM_FOR_CROSSOVERS_M = 400.0

# A generous estimate of the round trip, to size the fleet.
USABLE_ACCELERATION_MPS2 = 0.65
STOPPING_ALLOWANCE_S = 8.0
RECOVERY_MARGIN = 1.1
LAYOVER_S = 200.0
SPARE_SHARE, LEAST_SPARES = 0.1, 2


def build_line(
    stations: Sequence[Station],
    *,
    vehicles: Sequence[Vehicle],
    id: str = "line",
    name: str = "",
    name_zh: str = "",
    headway_s: float = 120,
) -> Line:
    """Turnbacks behind both terminals, crossovers, and a depot beyond the first station.

    The fleet is of the first vehicle, and large enough to run at `headway_s`.
    """
    if not vehicles:
        raise InputError.at("vehicles", "a line needs a vehicle")
    if not MIN_HEADWAY_S <= headway_s <= MAX_HEADWAY_S:
        cause = f"must be from {MIN_HEADWAY_S:g} to {MAX_HEADWAY_S:g} seconds, not {headway_s:g}"
        raise InputError.at("headway", cause)
    vehicle = vehicles[0]
    if problems := vehicle_problems(vehicle):
        raise InputError(problems)
    span_m = parts.span_for([vehicle])
    station_m = parts.station_length_m(span_m)
    if problems := station_problems(stations, station_m):
        raise InputError(problems)

    chainages = [round(abs(station.km - stations[0].km) * 1000, 1) for station in stations]
    if stations[0].lat is None:
        alignment = course.invented(chainages, station_m)
    else:
        alignment = course.fitted(chainages, course.projected(stations), station_m)
    layout, codes = Layout(), _codes(stations)
    first = _main_line(layout, alignment, stations, codes, chainages, span_m)
    name = name or f"{stations[0].name} – {stations[-1].name}"
    bare = layout.line(id=id, name=name, stations=stations, vehicles=[vehicle], trains=[])
    fleet = [(vehicle, _fleet_size(bare, headway_s))]
    trains = depot.depot_terminal(layout, codes[0], first.turned(), fleet)
    line = layout.line(
        id=id, name=name, name_zh=name_zh, stations=stations, vehicles=[vehicle], trains=trains
    )
    if problems := check_line(line):
        if stations[0].lat is not None:
            cause = "a line through them would cross itself or bend too sharply"
            problems.insert(0, Problem("stations", f"{cause}; correct or leave out lat and lon"))
        raise InputError(problems)
    return line


def _codes(stations: Sequence[Station]) -> list[str]:
    """What the ids of each station's equipment start with: its own id, if all of them are plain."""
    ids = [station.id for station in stations]
    if all(re.fullmatch(r"[A-Za-z0-9_]{1,12}", id) and id != depot.CODE for id in ids):
        return ids
    return [f"S{number:02}" for number in range(1, len(ids) + 1)]


def _main_line(
    layout: Layout,
    alignment: Alignment,
    stations: Sequence[Station],
    codes: Sequence[str],
    chainages: Sequence[float],
    span_m: float,
) -> Spot:
    """Everything from the first platforms to the far turnback. Returns where it starts."""
    half_m = parts.station_length_m(span_m) / 2
    entries = [Spot(alignment, chainage).moved(-half_m) for chainage in chainages]
    at = parts.platforms(layout, codes[0], stations[0].id, entries[0], span_m)
    last_crossovers = 0
    for index in range(1, len(stations)):
        code, entry = codes[index], entries[index]
        due = last_crossovers + CROSSOVERS_EVERY <= index < len(stations) - 1
        if due and at.distance_m(entry) >= ROOM_FOR_CROSSOVERS_M:
            entry, last_crossovers = parts.crossovers_before(layout, code, entry), index
        parts.plain_line(layout, f"{codes[index - 1]}~{code}", at, entry)
        at = parts.platforms(layout, code, stations[index].id, entries[index], span_m)
    parts.tail_tracks(layout, codes[-1], at, span_m)
    return entries[0]


def _fleet_size(line: Line, headway_s: float) -> int:
    vehicle = line.vehicles[0]
    top_mps = min(vehicle.max_speed_kmh, parts.LINE_KMH) / 3.6
    rate = min(USABLE_ACCELERATION_MPS2, vehicle.max_acceleration_mps2, vehicle.service_brake_mps2)
    one_way_s = LAYOVER_S + sum(station.dwell_s for station in line.stations)
    for before, after in pairwise(line.stations):
        distance_m = abs(after.km - before.km) * 1000
        peak_mps = min(top_mps, math.sqrt(rate * distance_m))
        running_s = distance_m / peak_mps + peak_mps / rate + STOPPING_ALLOWANCE_S
        one_way_s += RECOVERY_MARGIN * running_s
    lost_in_curves_s = sum(
        (end - start) * max(0.0, 1 / limit_mps - 1 / min(top_mps, segment.limit_kmh / 3.6))
        for segment in line.segments
        for start, end, limit_mps in speed_zones(line, segment)
    )
    running = math.ceil((2 * one_way_s + RECOVERY_MARGIN * lost_in_curves_s) / headway_s)
    trains = running + max(LEAST_SPARES, math.ceil(SPARE_SHARE * running))
    if trains > MAX_TRAINS:
        cause = f"{headway_s:g} s needs {trains} trains, and the depot holds at most {MAX_TRAINS}"
        raise InputError.at("headway", cause)
    return trains
