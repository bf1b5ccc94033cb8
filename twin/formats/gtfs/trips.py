"""The chosen trips with their stop times, and the trips that frequencies stand for."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from twin.errors import InputError, ProblemCode
from twin.formats.gtfs.feed import Feed, Row
from twin.formats.gtfs.ids import ONLY_COLUMN, SERVICE_COLUMN
from twin.formats.sheets.sheet import MAX_ROWS
from twin.timetable import DAY_S, clock_text

_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d)(?:\.0+)?)?(?:\s*([AP])M)?", re.IGNORECASE)
_COLUMNS = "trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"
_OPTIONAL = "pickup_type", "drop_off_type", "shape_dist_traveled", ONLY_COLUMN


class StopTime(NamedTuple):
    stop: str
    arrival_s: int | None
    departure_s: int | None
    row: Row

    @property
    def time_s(self) -> int | None:
        return self.arrival_s if self.departure_s is None else self.departure_s


class FeedTrip(NamedTuple):
    id: str
    block: str
    stop_times: list[StopTime]
    row: Row

    @property
    def ours(self) -> bool:
        """Whether Beamtwin wrote it, so that it is read back with no repairs."""
        return SERVICE_COLUMN in self.row.cells


def read_trips(feed: Feed, rows: dict[str, Row]) -> list[FeedTrip]:
    """In the order of trips.txt. A trip with a fault is reported to the feed and left out."""
    calls: dict[str, dict[float, Row]] = defaultdict(dict)
    for count, row in enumerate(feed.rows("stop_times.txt", _COLUMNS, _OPTIONAL, only=rows)):
        _check_count(count, row)
        sequence = feed.number(row, "stop_sequence", "1", 0, math.inf)
        if not math.isnan(sequence):
            feed.agree(calls[row.get("trip_id")].setdefault(sequence, row), row)
    periods: dict[str, list[Row]] = defaultdict(list)
    columns = "trip_id", "start_time", "end_time", "headway_secs"
    for row in feed.rows("frequencies.txt", columns, only=rows):
        periods[row.get("trip_id")].append(row)
    trips, count = [], 0
    for id, row in rows.items():
        stop_times = _served(list(_stop_times(feed, [r for _, r in sorted(calls[id].items())])))
        trip = FeedTrip(id, row.get("block_id"), stop_times, row)
        if trip.ours:
            service = row.get(SERVICE_COLUMN) or trip.block
            trip = trip._replace(id=unquote(id), block=unquote(service))
        if _is_sound(feed, trip):
            for each in _repeated(feed, trip, periods[id]) if id in periods else [trip]:
                count += len(stop_times)
                _check_count(count, periods.get(id, [row])[0])
                trips.append(each)
    return trips


def _check_count(count: int, row: Row) -> None:
    if count > MAX_ROWS:
        raise InputError.of(ProblemCode.TOO_MANY_ROWS, row.table, limit=MAX_ROWS)


@lru_cache(maxsize=1 << 17)
def _seconds(text: str) -> int | None:
    if not (parts := _TIME.fullmatch(text)):
        return None
    hours = int(parts[1])
    if parts[4]:
        hours = hours % 12 + 12 * (parts[4].upper() == "P")
    return 3600 * hours + 60 * int(parts[2]) + int(parts[3] or 0)


def _time_s(feed: Feed, row: Row, column: str, required: bool = False) -> int | None:
    text = row.get(column)
    if (time_s := _seconds(text)) is None and (text or required):
        feed.report(ProblemCode.BAD_TIME, row, column, value=text)
    return time_s


def _stop_times(feed: Feed, rows: list[Row]) -> Iterator[StopTime]:
    latest_s = 0
    for row in rows:
        times_s = []
        for column in ("arrival_time", "departure_time"):
            if (time_s := _time_s(feed, row, column)) is not None:
                if time_s < latest_s - DAY_S // 2:  # 00:05 for 24:05
                    time_s += DAY_S
                if time_s >= 2 * DAY_S:
                    feed.report(ProblemCode.TIME_TOO_LATE, row, column, value=row.get(column))
                    time_s = latest_s
                elif time_s < latest_s:
                    times = {"value": row.get(column), "previous": clock_text(latest_s)}
                    trip = row.get("trip_id")
                    feed.report(ProblemCode.TIME_BACKWARDS, row, column, trip=trip, **times)
                latest_s = time_s
            times_s.append(time_s)
        if times_s[0] == times_s[1] and (only := row.get(ONLY_COLUMN)):
            times_s[only == "arrival"] = None
        yield StopTime(row.get("stop_id"), times_s[0], times_s[1], row)


def _served(stop_times: list[StopTime]) -> list[StopTime]:
    """Without the stops where nobody gets on or off, unless the trip cannot do without them."""
    public = [
        call
        for call in stop_times
        if not call.row.get("pickup_type") == call.row.get("drop_off_type") == "1"
    ]
    if len({call.stop for call in public}) < 2:
        return stop_times
    if public[0].time_s is None and public[0] is not stop_times[0]:
        public.insert(0, stop_times[0])
    if public[-1].time_s is None and public[-1] is not stop_times[-1]:
        public.append(stop_times[-1])
    return public


def _is_sound(feed: Feed, trip: FeedTrip) -> bool:
    if len(trip.stop_times) < 2:
        feed.report(ProblemCode.ONE_CALL, trip.row, "trip_id", trip=trip.id)
        return False
    for call, code, column in (
        (trip.stop_times[0], ProblemCode.NO_FIRST_TIME, "departure_time"),
        (trip.stop_times[-1], ProblemCode.NO_LAST_TIME, "arrival_time"),
    ):
        if not (call.row.get("arrival_time") or call.row.get("departure_time")):
            feed.report(code, call.row, column, trip=trip.id)
    return trip.stop_times[0].time_s is not None and trip.stop_times[-1].time_s is not None


def _repeated(feed: Feed, pattern: FeedTrip, periods: list[Row]) -> Iterator[FeedTrip]:
    """One trip for each departure in [start, end). The pattern gives only the running times."""
    starts: dict[int, Row] = {}
    for row in periods:
        from_s, to_s = (_time_s(feed, row, column, True) for column in ("start_time", "end_time"))
        headway_s = feed.number(row, "headway_secs", "300", 1, 2 * DAY_S)
        if from_s is None or to_s is None or math.isnan(headway_s):
            continue
        if to_s < from_s - DAY_S // 2 or to_s == 0 < from_s:
            to_s += DAY_S
        if to_s < from_s:
            times = {"value": row.get("end_time"), "previous": row.get("start_time")}
            feed.report(ProblemCode.TIME_BACKWARDS, row, "end_time", trip=pattern.id, **times)
        ends_s = min(max(to_s, from_s + 1), from_s + 2 * DAY_S)
        starts |= dict.fromkeys(range(from_s, ends_s, round(headway_s)), row)
    first_s, last_s = (pattern.stop_times[end].time_s or 0 for end in (0, -1))
    for start_s, row in sorted(starts.items()):
        shift_s = start_s - first_s
        if last_s + shift_s >= 2 * DAY_S:
            feed.report(ProblemCode.TIME_TOO_LATE, row, "end_time", value=row.get("end_time"))
            return
        stop_times = [
            StopTime(stop, _later(arrival_s, shift_s), _later(departure_s, shift_s), source)
            for stop, arrival_s, departure_s, source in pattern.stop_times
        ]
        id = f"{pattern.id}_{clock_text(start_s).replace(':', '')}"
        yield FeedTrip(id, "", stop_times, pattern.row)


def _later(time_s: int | None, shift_s: int) -> int | None:
    return None if time_s is None else max(time_s + shift_s, 0)
