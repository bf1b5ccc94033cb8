"""Moves a draft's trips between structs, rows and JSON, in a fixed number of queries."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby

import msgspec
from django.db import connection
from msgspec.structs import asdict

from backend.core.bodies import has_control
from backend.plans import models
from twin.errors import InputError, Problem
from twin.line.model import Line
from twin.timetable import DAY_S, Call, Coupling, Timetable, Trip, clock_text

MAX_TRIPS = 20_000  # in a draft
MAX_CALLS = 500  # in a trip
MAX_ID_LENGTH = 100
LATEST_S = 2 * DAY_S
COUPLING_FIELDS = Coupling.__struct_fields__

_COPY = "COPY plans_call (trip_id, position, station, arrival_s, departure_s) FROM STDIN"


def in_order(trips: Iterable[Trip]) -> Timetable:
    return Timetable(tuple(sorted(trips, key=lambda trip: trip.start_s)))


def to_json(timetable: Timetable) -> str:
    return msgspec.json.encode(timetable).decode()


def from_json(text: str) -> Timetable:
    return msgspec.json.decode(text, type=Timetable)


def read(draft: models.Timetable, keys: Collection[str] | None = None) -> Timetable:
    calls = models.Call.objects.filter(trip__timetable=draft).order_by("trip_id", "position", "pk")
    if keys is not None:
        calls = calls.filter(trip__key__in=keys)
    of_trip = (f"trip__{name}" for name in ("key", "service", *COUPLING_FIELDS))
    rows = calls.values_list("station", "arrival_s", "departure_s", *of_trip)
    return in_order(
        Trip(key, tuple(Call(*row[:3]) for row in group), service, _coupling(*coupling))
        for (key, service, *coupling), group in groupby(rows, lambda row: row[3:])
    )


def _coupling(*fields: str) -> Coupling | None:
    """Converted, as only then does JSON omit its defaults: a revision is known by its text."""
    named = dict(zip(COUPLING_FIELDS, fields, strict=True))
    return msgspec.convert(named, Coupling) if named["how"] else None


def _row(draft: models.Timetable, trip: Trip) -> models.Trip:
    coupling = asdict(trip.coupling) if trip.coupling else {}
    return models.Trip(timetable=draft, key=trip.id, service=trip.service, **coupling)


def write(draft: models.Timetable, trips: Sequence[Trip]) -> None:
    """Add trips, or replace those with the same ids."""
    if not trips:
        return
    models.Call.objects.filter(
        trip__timetable=draft, trip__key__in=[trip.id for trip in trips]
    ).delete()
    rows = models.Trip.objects.bulk_create(
        [_row(draft, trip) for trip in trips],
        update_conflicts=True,
        unique_fields=["timetable", "key"],
        update_fields=["service", *COUPLING_FIELDS],
    )
    with connection.cursor() as cursor, cursor.copy(_COPY) as copy:
        for row, trip in zip(rows, trips, strict=True):
            for position, call in enumerate(trip.calls):
                copy.write_row((row.pk, position, call.station, call.arrival_s, call.departure_s))


def vet_count(count: int) -> None:
    if count > MAX_TRIPS:
        raise InputError.at("trips", f"a draft may have {MAX_TRIPS:,} trips, not {count:,}")


def vet(trips: Sequence[Trip], line: Line) -> None:
    """Refuse what no draft may hold. A trip that merely cannot be run is a conflict instead."""
    vet_count(len(trips))
    stations = {station.id for station in line.stations}
    counts = Counter(trip.id for trip in trips)
    problems = [
        Problem(f"trip {trip.id[:MAX_ID_LENGTH]!r}", cause)
        for trip in trips
        for cause in _faults(trip, stations, counts[trip.id])
    ]
    if problems:
        raise InputError(dict.fromkeys(problems))


def id_fault(text: str) -> str | None:
    if len(text) > MAX_ID_LENGTH:
        return f"may have at most {MAX_ID_LENGTH} characters"
    if has_control(text) or text != text.strip():
        return "may not hold a control character, or begin or end with a space"
    return None


def _coupling_faults(coupling: Coupling, stations: Collection[str]) -> Iterator[str]:
    if coupling.how == "mechanical":
        if coupling != Coupling("mechanical"):
            yield "a mechanical coupling has no leader, stations or places"
        return
    if fault := id_fault(coupling.leader) if coupling.leader else "is not given":
        yield f"its leader {fault}"
    for field, station in (("join", coupling.join), ("part", coupling.part)):
        if station not in stations:
            yield f"its coupling's {field}: the line has no station {station[:MAX_ID_LENGTH]!r}"


def _faults(trip: Trip, stations: Collection[str], count: int) -> Iterator[str]:
    if not trip.id or count > 1:
        yield "needs an id of its own"
    for field, text in (("id", trip.id), ("service", trip.service)):
        if fault := id_fault(text):
            yield f"its {field} {fault}"
    if trip.coupling:
        yield from _coupling_faults(trip.coupling, stations)
    if not 2 <= len(trip.calls) <= MAX_CALLS:
        yield f"needs 2 to {MAX_CALLS} calls, not {len(trip.calls)}"
        return
    for number, call in enumerate(trip.calls, 1):
        if call.station not in stations:
            yield f"call {number}: the line has no station {call.station[:MAX_ID_LENGTH]!r}"
        if not (0 <= (call.arrival_s or 0) < LATEST_S and 0 <= (call.departure_s or 0) < LATEST_S):
            yield f"call {number}: times must lie from 00:00:00 to before {clock_text(LATEST_S)}"
