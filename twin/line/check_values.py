"""Checks that need no track graph: ids, references and the range of every number."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec import Struct

from twin.errors import Problem
from twin.line.element import Element
from twin.line.model import Line, Place, Segment
from twin.line.vehicle import Vehicle

MAX_LENGTH_M = 200_000.0
MAX_COORDINATE_M = 50_000_000.0

# The least and greatest value of each field, in whichever element has it.
RANGES: Mapping[str, tuple[float, float]] = {
    "lateral_acceleration_mps2": (0.1, 5),
    "overlap_m": (0, 1000),
    "delay_s": (0, 5),
    "frequency_ghz": (0.4, 100),
    "bandwidth_mhz": (1, 400),
    "reserved_share": (0.02, 0.9),
    "train_antenna_m": (1.5, 100),
    "train_loss_db": (0, 100),
    "noise_dbm": (-150, -50),
    "reach_m": (100, 50_000),
    "shadowing_db": (0, 20),
    "shadowing_m": (5, 2000),
    "hysteresis_db": (0, 30),
    "time_to_trigger_s": (0, 10),
    "handover_s": (0, 5),
    "failure_s": (0.1, 60),
    "attach_s": (0, 60),
    "east_m": (-MAX_COORDINATE_M, MAX_COORDINATE_M),
    "north_m": (-MAX_COORDINATE_M, MAX_COORDINATE_M),
    "level_m": (-MAX_COORDINATE_M, MAX_COORDINATE_M),
    "mast_m": (2, 200),
    "power_dbm": (-30, 70),
    "peak_load": (0, 10),
    "km": (-100_000, 100_000),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "dwell_s": (1, 3600),
    "door_open_s": (0.1, 60),
    "door_close_s": (0.1, 60),
    "throw_s": (0.1, 600),
    "length_m": (1, MAX_LENGTH_M),
    "from_m": (0, MAX_LENGTH_M),
    "to_m": (0, MAX_LENGTH_M),
    "offset_m": (0, MAX_LENGTH_M),
    "limit_kmh": (5, 600),
    "cars": (1, 50),
    "width_m": (0.5, 5),
    "height_m": (0.5, 10),
    "mass_t": (0.1, 10_000),
    "payload_t": (0, 10_000),
    "capacity": (0, 10_000),
    "rotating_mass_factor": (1, 2),
    "max_speed_kmh": (5, 220),
    "max_acceleration_mps2": (0.05, 5),
    "service_brake_mps2": (0.05, 5),
    "emergency_brake_mps2": (0.05, 10),
    "brake_delay_s": (0, 2.8),
    "brake_build_up_s": (0, 10),
    "traction_cut_off_s": (0, 10),
    "emergency_build_up_s": (0, 10),
    "brake_noise": (0, 0.08),
    "odometry_noise": (0, 0.006),  # three of these stay within the 2% that ATP allows for
    "traction_efficiency": (0.05, 1),
    "regeneration_efficiency": (0, 1),
    "levitation_kw_per_t": (0, 100),
    "auxiliary_kw": (0, 10_000),
}
# The kind of element that each referring field names.
REFERENCES = {
    "segment": "segment",
    "toe": "segment",
    "normal": "segment",
    "reverse": "segment",
    "station": "station",
    "vehicle": "vehicle",
    "berth": "berth",
    "user_plane": "user_plane",
    "backhaul": "backhaul",
    "site": "site",
}
NEVER_EMPTY = ("id", "name", "start", "end", "section")


def kind_of(struct: type[Struct]) -> str:
    """Such as `buffer stop`."""
    return re.sub(r"(?<=.)([A-Z])", r" \1", struct.__name__).lower()


def fault(element: Element | Vehicle, cause: str) -> Problem:
    return Problem(f"{kind_of(type(element))} {element.id}".rstrip(), cause)


def value_problems(line: Line) -> Iterator[Problem]:
    lists: dict[str, Sequence[Element | Vehicle]] = {
        name: elements
        for name in line.__struct_fields__
        if isinstance(elements := getattr(line, name), tuple | list)
    }
    yield from (Problem("line", cause) for cause in field_faults(line))
    for name in ("vehicles", "trains", "segments"):
        if not lists[name]:
            yield Problem("line", f"has no {name}")
    if len(line.stations) < 2:
        yield Problem("line", "needs at least two stations")
    ids = {name: Counter(element.id for element in elements) for name, elements in lists.items()}
    for name, elements in lists.items():
        for element in {e.id: e for e in elements if ids[name][e.id] > 1}.values():
            yield fault(element, f"the id is used {ids[name][element.id]} times")
        for element in elements:
            yield from (fault(element, cause) for cause in _element_faults(element, ids))
    for berth in line.berths:
        if berth.id in ids["platforms"]:
            yield fault(berth, "a platform has the same id")


def vehicle_problems(vehicle: Vehicle) -> list[Problem]:
    return [fault(vehicle, cause) for cause in _element_faults(vehicle, {})]


def _element_faults(element: Element | Vehicle, ids: Mapping[str, Counter[str]]) -> Iterator[str]:
    yield from field_faults(element)
    for field, kind in REFERENCES.items():
        target = getattr(element, field, None)
        if target is not None and target not in ids[f"{kind}s"]:
            yield f"{field}: there is no {kind.replace('_', ' ')} {target!r}"
    if isinstance(element, Vehicle):
        yield from _vehicle_faults(element)
    elif isinstance(element, Segment):
        yield from _segment_faults(element)
    elif isinstance(element, Place) and element.from_m >= element.to_m:
        yield "from_m must be less than to_m"


def field_faults(struct: Struct) -> Iterator[str]:
    for field in struct.__struct_fields__:
        value = getattr(struct, field)
        if field in NEVER_EMPTY and not value.strip():
            yield f"{field} is empty"
        elif field in RANGES and value is not None:
            least, most = RANGES[field]
            if not least <= value <= most:
                yield f"{field} must be from {least:g} to {most:g}, not {value}"


def _vehicle_faults(vehicle: Vehicle) -> Iterator[str]:
    curve = vehicle.traction_kmh_n
    if not all(0 <= number < 1e9 for pair in curve for number in pair):
        yield "traction_kmh_n must hold finite numbers that are not negative"
    elif any(before[0] >= after[0] for before, after in pairwise(curve)):
        yield "the speeds in traction_kmh_n must increase"
    elif not curve or curve[0][1] <= vehicle.resistance_n[0]:
        yield "traction_kmh_n must start with a force greater than the resistance at rest"
    if not all(0 <= number < 1e9 for number in vehicle.resistance_n):
        yield "resistance_n must hold finite numbers that are not negative"
    if vehicle.emergency_brake_mps2 < vehicle.service_brake_mps2:
        yield "emergency_brake_mps2 must be at least service_brake_mps2"


def _segment_faults(segment: Segment) -> Iterator[str]:
    if segment.start == segment.end:
        yield f"starts and ends at the same node, {segment.start}"
    if len(segment.points) < 2:
        yield "needs at least two points"
    for number, point in enumerate(segment.points, 1):
        if not all(abs(coordinate) <= MAX_COORDINATE_M for coordinate in point):
            yield f"point {number} is not a position in metres: {list(point)}"
    for number, (before, point) in enumerate(pairwise(segment.points), 2):
        if before[:2] == point[:2]:
            yield f"point {number} is in the same place as the one before it"
    for number, restriction in enumerate(segment.restrictions, 1):
        yield from (f"restriction {number}: {cause}" for cause in field_faults(restriction))
        if restriction.from_m >= restriction.to_m or restriction.to_m > segment.length_m:
            yield f"restriction {number} must have from_m < to_m <= {segment.length_m:g}"
