"""Timetables with one row per call, and the canonical CSV."""

import csv
import datetime
import io
import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from twin.errors import InputError, Problem
from twin.formats.archive import ZIP_MARKS
from twin.formats.table import Column, Row, fold, parse_table
from twin.formats.text import read_file
from twin.line.model import Line
from twin.timetable import DAY_S, Call, Timetable, Trip, clock_text

COLUMNS = (
    Column("trip", ("trip id", "trip no", "trip number", "车次", "车次号")),
    Column("service", ("block", "block id", "服务号", "表号"), required=False),
    Column("station", ("station id", "station name", "stop", "stop id", "车站", "站名", "站点")),
    Column("arrival", ("arrival time", "arr", "到达", "到达时间", "到站时间", "到点")),
    Column("departure", ("departure time", "dep", "出发", "出发时间", "发车时间", "发点")),
)
LATEST_S = 2 * DAY_S
# A time that falls back by more than this, as from 23:59 to 00:01, has passed midnight.
MIDNIGHT_JUMP_S = 18 * 3600

_NO_TIME = re.compile(r"[-–—.…/]*|n/?a|null|none|nan")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]0+)?)? ?(?:([ap])\.?m\.?)?", re.ASCII)
_PACKED = re.compile(r"(\d\d)(\d\d)(\d\d)()", re.ASCII)


def read_timetable(
    path: Path | str,
    line: Line,
    *,
    route: str | None = None,
    date: datetime.date | None = None,
    sheet: str | None = None,
) -> Timetable:
    return read_file(
        path, lambda data: parse_timetable(data, line, route=route, date=date, sheet=sheet)
    )


def parse_timetable(
    data: bytes,
    line: Line,
    *,
    route: str | None = None,
    date: datetime.date | None = None,
    sheet: str | None = None,
) -> Timetable:
    """The trips in order of first departure. Raises with every problem in the file."""
    if data.startswith(ZIP_MARKS):
        from twin.formats.gtfs import gtfs_timetable

        return gtfs_timetable(data, line, route, date)
    reader = _Reader(line)
    rows_by_trip: dict[str, list[Row]] = {}
    for row in parse_table(data, COLUMNS):
        if row.cells["trip"]:
            rows_by_trip.setdefault(row.cells["trip"], []).append(row)
        else:
            reader.refuse(row, "trip", "is empty; every row needs its trip number")
    trips = [reader.trip(trip_id, rows) for trip_id, rows in rows_by_trip.items()]
    if reader.problems:
        raise InputError(problem for _, problem in sorted(reader.problems, key=lambda p: p[0]))
    if not trips:
        raise InputError.at("file", "has no trips under its header")
    return Timetable(tuple(sorted(trips, key=_start_s)))


def dump_timetable(timetable: Timetable) -> str:
    """The canonical CSV."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(column.name for column in COLUMNS)
    for trip in sorted(timetable.trips, key=_start_s):
        for call in trip.calls:
            times = ("" if t is None else clock_text(t) for t in (call.arrival_s, call.departure_s))
            writer.writerow((trip.id, trip.service, call.station, *times))
    return out.getvalue()


def parse_clock(text: str) -> int:
    """Seconds of the service day from `6:05`, `06:05:30`, `060530` or `6:05 PM`.

    Raises ValueError with the cause.
    """
    folded = fold(text)
    match = _CLOCK.fullmatch(folded) or _PACKED.fullmatch(folded)
    if not match:
        raise ValueError(f"{text!r} is not a time; write HH:MM or HH:MM:SS")
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if minute > 59 or second > 59 or (match[4] and hour > 12):
        raise ValueError(f"{text!r} is not a time of day")
    if match[4]:
        hour = hour % 12 + (12 if match[4] == "p" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if seconds >= LATEST_S:
        raise ValueError(f"{text!r} is too late; a service day ends before {clock_text(LATEST_S)}")
    return seconds


class StationNames:
    """Finds a station by its id or either name, in any case."""

    def __init__(self, line: Line) -> None:
        self._ids = {station.id for station in line.stations}
        by_id: dict[str, set[str]] = {}
        by_name: dict[str, set[str]] = {}
        for station in line.stations:
            by_id.setdefault(fold(station.id), set()).add(station.id)
            for name in filter(None, (station.name, station.name_zh)):
                by_name.setdefault(fold(name), set()).add(station.id)
        self._known = by_name | by_id
        self._hint = cache(self._suggest)

    def find(self, text: str) -> str:
        """The station's id. Raises ValueError with the cause."""
        if text in self._ids:
            return text
        if not text:
            raise ValueError("no station is given")
        found = sorted(self._known.get(fold(text), ()))
        if len(found) > 1:
            raise ValueError(f"{text!r} could be station {' or '.join(found)}; use the id")
        if not found:
            raise ValueError(f"the line has no station {text!r}; {self._hint(text)}")
        return found[0]

    def _suggest(self, text: str) -> str:
        if close := get_close_matches(fold(text), self._known, n=1, cutoff=0.5):
            return f"did you mean {min(self._known[close[0]])}?"
        ids = sorted(self._ids)
        return f"it has {', '.join(ids[:15])}{' and more' if len(ids) > 15 else ''}"


def _start_s(trip: Trip) -> int:
    first = trip.calls[0]
    return (first.arrival_s or 0) if first.departure_s is None else first.departure_s


class _Reader:
    """Turns rows into trips, and keeps each problem with its row number."""

    def __init__(self, line: Line) -> None:
        self.stations = StationNames(line)
        self.problems: list[tuple[int, Problem]] = []

    def refuse(self, row: Row, column: str, cause: str) -> None:
        self.problems.append((row.number, row.problem(column, cause)))

    def trip(self, trip_id: str, rows: list[Row]) -> Trip:
        if len(rows) == 1:
            self.refuse(rows[0], "trip", f"trip {trip_id} has only one call; it needs two or more")
        for row, column, end in ((rows[0], "departure", "first"), (rows[-1], "arrival", "last")):
            if all(_NO_TIME.fullmatch(fold(row.cells[c])) for c in ("arrival", "departure")):
                self.refuse(row, column, f"the {end} call of trip {trip_id} has no time")
        times = self._times(rows)
        calls = [Call(station, next(times), next(times)) for station in self._stations(rows)]
        return Trip(trip_id, tuple(calls), self._service(rows))

    def _service(self, rows: list[Row]) -> str:
        named = [row for row in rows if row.cells["service"]]
        service = named[0].cells["service"] if named else ""
        for row in named:
            if row.cells["service"] != service:
                cause = f"the trip already belongs to service {service} (row {named[0].number})"
                self.refuse(row, "service", cause)
        return service

    def _stations(self, rows: list[Row]) -> Iterator[str]:
        previous = ""
        for row in rows:
            try:
                station = self.stations.find(row.cells["station"])
            except ValueError as error:
                station = ""
                self.refuse(row, "station", str(error))
            if station and station == previous:
                self.refuse(row, "station", f"the trip calls at {station} twice in a row")
            previous = station
            yield station

    def _times(self, rows: list[Row]) -> Iterator[int | None]:
        """Each row's arrival, then its departure."""
        latest_s, latest_row = 0, 0
        for row in rows:
            for column in ("arrival", "departure"):
                seconds = self._time(row, column)
                if seconds is not None:
                    if latest_s - seconds > MIDNIGHT_JUMP_S:
                        seconds += DAY_S
                    if seconds < latest_s:
                        cause = f"{clock_text(latest_s)} (row {latest_row}) of the same trip"
                        self.refuse(row, column, f"{row.cells[column]} is before {cause}")
                    elif seconds >= LATEST_S:
                        self.refuse(row, column, "the trip runs into a third day")
                    latest_s, latest_row = seconds, row.number
                yield seconds

    def _time(self, row: Row, column: str) -> int | None:
        if _NO_TIME.fullmatch(fold(row.cells[column])):
            return None
        try:
            return parse_clock(row.cells[column])
        except ValueError as error:
            self.refuse(row, column, str(error))
            return None
