"""A line's day types, and which of them each date has (GBT 7.1.2)."""

import datetime
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from msgspec import Meta, Struct

from backend.accounts.models import User
from backend.core.bodies import Id, Version, clean_name
from backend.core.probes import Probe
from backend.core.problems import Stale
from backend.lines.models import Line
from backend.plans import models
from twin.errors import InputError, Problem


class DayType(Struct, forbid_unknown_fields=True):
    """`weekdays` run from 1, Monday, to 7, Sunday."""

    name: str
    revision: Id | None = None
    weekdays: Annotated[list[Annotated[int, Meta(ge=1, le=7)]], Meta(max_length=7)] = []


class SpecialDate(Struct, forbid_unknown_fields=True):
    date: datetime.date
    day_type: str


class Calendar(Struct, forbid_unknown_fields=True):
    """A date in `dates` has that day type; any other has that of its weekday, if there is one."""

    version: Version
    day_types: Annotated[list[DayType], Meta(max_length=100)]
    dates: Annotated[list[SpecialDate], Meta(max_length=5000)] = []


def read(line: Line) -> Calendar:
    version = models.Calendar.objects.filter(line=line).values_list("version", flat=True).first()
    dates = models.SpecialDate.objects.filter(day_type__line=line)
    return Calendar(
        version or 0,
        [DayType(*row) for row in line.day_types.values_list("name", "revision", "weekdays")],
        [SpecialDate(*row) for row in dates.values_list("date", "day_type__name")],
    )


@transaction.atomic
def replace(line: Line, calendar: Calendar, user: User) -> None:
    for number, day_type in enumerate(calendar.day_types, 1):
        clean_name(day_type.name, f"name of day type {number}")
    if problems := list(_problems(line, calendar)):
        raise InputError(problems)
    row, _ = models.Calendar.objects.select_for_update().get_or_create(line=line)
    if row.version != calendar.version:
        by = row.updated_by.username if row.updated_by else ""
        detail = f"The calendar is at version {row.version}, not {calendar.version}."
        raise Stale(f"{detail} Nothing was saved.", row.version, by)
    row.version, row.updated_by = row.version + 1, user
    row.save()
    line.day_types.all().delete()
    stored = models.DayType.objects.bulk_create(
        models.DayType(line=line, name=each.name, revision_id=each.revision, weekdays=each.weekdays)
        for each in calendar.day_types
    )
    by_name = {day_type.name: day_type for day_type in stored}
    models.SpecialDate.objects.bulk_create(
        models.SpecialDate(day_type=by_name[each.day_type], date=each.date)
        for each in calendar.dates
    )


def revision_on(line_id: int, date: datetime.date) -> int | None:
    """The id of the revision that the calendar gives for a date. One query."""
    revision_id: int | None = _revision_probe(line_id, date).first()
    return revision_id


@lru_cache(maxsize=64)
def _revision_probe(line_id: int, date: datetime.date) -> Probe:
    special = Exists(models.SpecialDate.objects.filter(day_type=OuterRef("pk"), date=date))
    day_types = models.DayType.objects.filter(line_id=line_id).annotate(special=special)
    fitting = day_types.filter(Q(special=True) | Q(weekdays__contains=[date.isoweekday()]))
    return Probe(fitting.order_by("-special"), "revision")


def _problems(line: Line, calendar: Calendar) -> Iterator[Problem]:
    revisions = models.TimetableRevision.objects.filter(timetable__line=line)
    known = {None, *revisions.values_list("pk", flat=True)}
    names = Counter(day_type.name for day_type in calendar.day_types)
    owners: dict[int, DayType] = {}
    for day_type in calendar.day_types:
        place = f"day type {day_type.name!r}"
        if names[day_type.name] > 1:
            yield Problem(place, "needs a name of its own")
        if day_type.revision not in known:
            yield Problem(place, f"line {line} has no revision with the id {day_type.revision}")
        for weekday in day_type.weekdays:
            if (owner := owners.setdefault(weekday, day_type)) is not day_type:
                yield Problem(place, f"weekday {weekday} already belongs to {owner.name!r}")
    for date, count in Counter(each.date for each in calendar.dates).items():
        if count > 1:
            yield Problem(f"date {date}", "is listed more than once")
    for each in calendar.dates:
        if each.day_type not in names:
            yield Problem(f"date {each.date}", f"there is no day type {each.day_type!r}")
