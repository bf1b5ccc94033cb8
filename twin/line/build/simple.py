"""A whole double-track line from a list of stations."""

import math
from collections.abc import Sequence
from itertools import pairwise

from twin.errors import InputError, Problem
from twin.line.build import course, parts
from twin.line.build.railway import MAX_TRAINS, Railway, with_spares
from twin.line.build.scheme import DOWN, UP, Arm, Site, add_crossovers, add_siding
from twin.line.build.stations import station_problems
from twin.line.check import check_line
from twin.line.check_values import vehicle_problems
from twin.line.geometry import speed_zones
from twin.line.model import Line, Station
from twin.line.vehicle import Vehicle

MIN_HEADWAY_S, MAX_HEADWAY_S = 60.0, 7200.0

# A generous estimate of the round trip, to size the fleet.
USABLE_ACCELERATION_MPS2 = 0.65
STOPPING_ALLOWANCE_S = 8.0
RECOVERY_MARGIN = 1.1
LAYOVER_S = 200.0


def build_line(
    stations: Sequence[Station],
    *,
    vehicles: Sequence[Vehicle],
    id: str = "line",
    name: str = "",
    name_zh: str = "",
    headway_s: float = 120,
    pairs: bool = False,
) -> Line:
    """Turnbacks behind both terminals, crossovers, sidings, and a depot beyond the first station.

    The fleet is of the first vehicle, and large enough to run at `headway_s`. With `pairs`, each
    platform and berth takes two coupled units.
    """
    if not vehicles:
        raise InputError.at("vehicles", "a line needs a vehicle")
    if not MIN_HEADWAY_S <= headway_s <= MAX_HEADWAY_S:
        cause = f"must be from {MIN_HEADWAY_S:g} to {MAX_HEADWAY_S:g} seconds, not {headway_s:g}"
        raise InputError.at("headway", cause)
    vehicle = vehicles[0]
    if problems := vehicle_problems(vehicle):
        raise InputError(problems)
    span_m = parts.span_for([vehicle], pairs)
    station_m = parts.station_length_m(span_m)
    if problems := station_problems(stations, station_m):
        raise InputError(problems)

    chainages = [round(abs(station.km - stations[0].km) * 1000, 1) for station in stations]
    gaps_m = [end - start for start, end in pairwise([0.0, *chainages])]
    trunk = Arm([Site(*each) for each in zip(stations, gaps_m, strict=True)])
    for site in add_crossovers(trunk, span_m)[::2]:
        add_siding(trunk, site, UP, span_m)
    if stations[0].lat is None:
        alignment = course.invented(chainages, station_m)
    else:
        straights_m = [(s.straight_m(DOWN, span_m), s.straight_m(UP, span_m)) for s in trunk.sites]
        alignment = course.fitted(chainages, course.projected(stations), straights_m)
    railway = Railway(trunk, vehicle, alignment, pairs)
    trains = _fleet_size(railway.line(id=id, trains=0), headway_s)
    line = railway.line(id=id, name=name, name_zh=name_zh, trains=trains)
    if problems := check_line(line):
        if stations[0].lat is not None:
            cause = "a line through them would cross itself or bend too sharply"
            problems.insert(0, Problem("stations", f"{cause}; correct or leave out lat and lon"))
        raise InputError(problems)
    return line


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
    trains = with_spares(running)
    if trains > MAX_TRAINS:
        cause = f"{headway_s:g} s needs {trains} trains, and the depot holds at most {MAX_TRAINS}"
        raise InputError.at("headway", cause)
    return trains
