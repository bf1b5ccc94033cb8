"""Lists that run from the newest record backwards."""

from typing import TypeVar

from django.db.models import Model, QuerySet
from ninja import Field, Schema

M = TypeVar("M", bound=Model)


class Page(Schema):
    limit: int = Field(100, ge=1, le=1000)
    before: int | None = Field(None, ge=1, lt=2**63, description="Only records with a lower id")

    def of(self, records: QuerySet[M]) -> QuerySet[M]:
        older = records.filter(pk__lt=self.before) if self.before else records
        return older.order_by("-pk")[: self.limit]
