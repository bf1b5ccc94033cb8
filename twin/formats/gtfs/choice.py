"""Chooses the trips of one route on one service day."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from twin.errors import InputError, ProblemCode
from twin.formats.gtfs.feed import Feed, Row, listing
from twin.formats.gtfs.ids import COUPLING_COLUMNS, SERVICE_COLUMN
from twin.formats.table import fold

WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_NAMES = "route_short_name", "route_long_name"
_DATES_SHOWN = 8


class Choice(NamedTuple):
    route: str
    name: str
    trips: dict[str, Row]  # of trips.txt, by id


@dataclass
class _Days:
    """When one service id runs. Days are ordinals."""

    weekdays: tuple[int, ...] = ()
    first: int = 0
    last: int = -1
    exceptions: dict[int, bool] = field(default_factory=dict)

    def runs(self, day: int) -> bool:
        usually = self.first <= day <= self.last and (day - 1) % 7 in self.weekdays
        return self.exceptions.get(day, usually)

    def telling_days(self) -> Iterator[int]:
        """A week from each change. Taken over all services, they show every kind of day."""
        yield from self.exceptions
        for day in (self.first, self.last, *self.exceptions):
            yield from range(day, day + 8)

    def __str__(self) -> str:
        added, removed = (
            _dates([day for day, runs in self.exceptions.items() if runs is wanted])
            for wanted in (True, False)
        )
        parts = [f"on {added}"] if added else []
        if self.weekdays and self.first <= self.last:
            names = " ".join(WEEKDAYS[day][:3].title() for day in self.weekdays)
            usual = f"{names} from {_dates([self.first])} to {_dates([self.last])}"
            parts.insert(0, f"{usual} except {removed}" if removed else usual)
        return ", and ".join(parts)


def choose(
    feed: Feed, route: str | None, date: datetime.date | None, every_route: bool = False
) -> Choice:
    """Either may be left out where the feed leaves no doubt, and the route for `every_route`."""
    routes = feed.by_id("routes.txt", ["route_id"], _NAMES)
    columns = ["route_id", "trip_id", "service_id"]
    used = {row.get("route_id") for row in feed.rows("trips.txt", columns)}
    feed.check()
    if not used:
        raise InputError.of(ProblemCode.NO_TRIPS, "trips.txt")
    # routes.txt gives only names, so a route that it lacks can still be read.
    names = {id: [routes[id].get(n) for n in _NAMES] if id in routes else [] for id in sorted(used)}
    ids = list(names) if every_route and not route else _route_ids(names, (route or "").strip())
    optional = ["block_id", "shape_id", "direction_id", SERVICE_COLUMN, *COUPLING_COLUMNS.values()]
    rows = list(feed.rows("trips.txt", columns, optional, only=ids))
    calendar = _calendar(feed, {row.get("service_id") for row in rows})
    feed.check()
    services = _services(calendar, listing(ids, ","), date)
    trips: dict[str, Row] = {}
    for row in rows:
        if (service := row.get("service_id")) not in calendar:
            where = "calendar.txt or calendar_dates.txt"
            feed.report(ProblemCode.UNKNOWN_ID, row, "service_id", value=service, name=where)
        elif service in services and not row.get("trip_id"):
            feed.report(ProblemCode.NO_TRIP_ID, row, "trip_id")
        elif service in services:
            feed.agree(trips.setdefault(row.get("trip_id"), row), row)
    return Choice(",".join(ids), next(filter(None, reversed(names[ids[0]])), ids[0]), trips)


def _route_ids(names: dict[str, list[str]], wanted: str) -> list[str]:
    """By id, short name or long name. Several, with commas between them, are taken as one."""

    def find(text: str) -> list[str]:
        if text in names:
            return [text]
        by_id = [id for id in names if fold(id) == fold(text)]
        return by_id or [id for id in names if text and fold(text) in map(fold, names[id])]

    def described(ids: Collection[str]) -> str:
        labels = ((id, next(filter(None, names[id]), id)) for id in ids)
        return listing([id if label == id else f"{id} ({label})" for id, label in labels])

    if not wanted:
        if len(names) > 1:
            raise InputError.of(ProblemCode.ROUTE_NEEDED, routes=described(names))
        return list(names)
    ids = []
    for text in [wanted] if find(wanted) else [part.strip() for part in wanted.split(",")]:
        if len(found := find(text)) != 1:
            near = sorted(names, key=lambda id: fold(text) not in fold(" ".join([id, *names[id]])))
            routes = described(found or near)
            raise InputError.of(ProblemCode.UNKNOWN_ROUTE, value=text, routes=routes)
        ids += found
    return list(dict.fromkeys(ids))


def _services(calendar: dict[str, _Days], route: str, date: datetime.date | None) -> frozenset[str]:
    def on(day: int) -> frozenset[str]:
        return frozenset(service for service, days in calendar.items() if days.runs(day))

    if date is None:
        telling = {day for days in calendar.values() for day in days.telling_days()}
        kinds = set(filter(None, map(on, telling)))
    else:
        kinds = set(filter(None, [on(date.toordinal())]))
    if len(kinds) == 1 or not calendar:
        return next(iter(kinds), frozenset())
    dates = listing(list(dict.fromkeys(filter(None, map(str, calendar.values())))), "; ")
    if kinds:
        raise InputError.of(ProblemCode.DATE_NEEDED, route=route, dates=dates)
    day = str(date or "any date")
    raise InputError.of(ProblemCode.NO_SERVICE, route=route, date=day, dates=dates or "on no date")


def _calendar(feed: Feed, services: set[str]) -> dict[str, _Days]:
    calendar: dict[str, _Days] = defaultdict(_Days)
    seen: dict[tuple[str, int], Row] = {}
    columns = ["service_id", *WEEKDAYS, "start_date", "end_date"]
    for row in feed.rows("calendar.txt", columns, only=services):
        feed.agree(seen.setdefault((row.get("service_id"), -1), row), row)
        weekdays = tuple(i for i, day in enumerate(WEEKDAYS) if feed.number(row, day, "1", 0, 1))
        first, last = _day(feed, row, "start_date"), _day(feed, row, "end_date")
        calendar[row.get("service_id")] = _Days(weekdays, first, last)
    columns = ["service_id", "date", "exception_type"]
    for row in feed.rows("calendar_dates.txt", columns, only=services):
        service, day = row.get("service_id"), _day(feed, row, "date")
        feed.agree(seen.setdefault((service, day), row), row)
        calendar[service].exceptions[day] = feed.number(row, "exception_type", "1", 1, 2) == 1
    return dict(calendar)


def _day(feed: Feed, row: Row, column: str) -> int:
    text = row.get(column)
    parts = re.fullmatch(r"(\d{4})(\d\d)(\d\d)|(\d{4})[-/](\d\d?)[-/](\d\d?)", text)
    try:
        year, month, day = (int(part) for part in (parts.groups() if parts else ()) if part)
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        feed.report(ProblemCode.BAD_VALUE, row, column, value=text, example="20260107")
        return 1


def _dates(days: list[int]) -> str:
    texts = [datetime.date.fromordinal(day).isoformat() for day in sorted(days)]
    if len(texts) > _DATES_SHOWN:
        return (
            f"{', '.join(texts[:_DATES_SHOWN])} and {len(texts) - _DATES_SHOWN} more to {texts[-1]}"
        )
    return ", ".join(texts)
