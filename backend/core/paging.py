"""Lists that run from the newest record backwards."""

from collections.abc import Collection
from datetime import datetime
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.utils import timezone
from ninja import Field, Schema

from twin.errors import InputError

M = TypeVar("M", bound=Model)


class Page(Schema):
    limit: int = Field(100, ge=1, le=1000)
    before: int | None = Field(None, ge=1, lt=2**63, description="Only records with a lower id")

    def of(self, records: QuerySet[M]) -> QuerySet[M]:
        older = records.filter(pk__lt=self.before) if self.before else records
        return older.order_by("-pk")[: self.limit]


class Period(Page):
    """A page of records that have a wall-clock time `created_at`, and a twin's `day` and `t`."""

    since: datetime | None = Field(None, description="From this time on, by the wall clock")
    until: datetime | None = Field(None, description="Before this time, by the wall clock")
    day: int | None = Field(None, ge=0, lt=2**63, description="On this service day of the twin")
    since_t: float | None = Field(None, allow_inf_nan=False, description="From this second on")
    until_t: float | None = Field(None, allow_inf_nan=False, description="Before this second")

    def of(self, records: QuerySet[M]) -> QuerySet[M]:
        bounds = {
            "created_at__gte": _zoned(self.since),
            "created_at__lt": _zoned(self.until),
            "day": self.day,
            "t__gte": self.since_t,
            "t__lt": self.until_t,
        }
        given = {lookup: bound for lookup, bound in bounds.items() if bound is not None}
        return super().of(records.filter(**given))


def _zoned(moment: datetime | None) -> datetime | None:
    """A time that names no zone is in the line's."""
    return timezone.make_aware(moment) if moment and timezone.is_naive(moment) else moment


def listed(parameter: str, text: str, allowed: Collection[str]) -> list[str]:
    """The items of a filter that takes several, separated by commas."""
    items = [item.strip() for item in text.split(",") if item.strip()]
    for item in items:
        if item not in allowed:
            raise InputError.at(parameter, f"{item!r} is not one of {', '.join(allowed)}")
    return items
