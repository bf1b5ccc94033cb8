"""A twin's books, opened for reading or for writing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from ninja.errors import HttpError

from backend.accounts.models import User, name_of
from backend.assets.store import register_of
from backend.core.labels import label
from backend.core.problems import Stale
from backend.maintenance.models import (
    UNFINISHED,
    Books,
    InspectionPlan,
    LogEntry,
    Spare,
    Step,
    Stint,
    WorkOrder,
)
from twin.commands import Role
from twin.errors import InputError
from twin.maintenance.assets import Asset
from twin.maintenance.register import AssetRegister

WORKING_ROLES = frozenset({Role.MAINTAINER, Role.ADMIN})
REPORTING_ROLES = frozenset(Role) - {Role.VIEWER, Role.PLANNER}  # open orders, and write notes


@dataclass
class Ledger:
    """The books as they stand in the twin's present stint, in the hands of a user or of nobody."""

    books: Books
    stint: Stint
    user: User | None = None

    @cached_property
    def register(self) -> AssetRegister:
        return register_of(self.stint.run.line_revision_id)

    @property
    def unfinished(self) -> QuerySet[WorkOrder]:
        return self.books.orders.filter(state__in=UNFINISHED).order_by("pk")

    def asset(self, name: str) -> Asset:
        if name not in self.register.by_id:
            raise bad("asset", f"the line has no asset {name}", f"线路上没有设备 {name}")
        return self.register.by_id[name]

    def write(
        self,
        step: Step,
        order: WorkOrder | None = None,
        remark: str = "",
        at_s: float | None = None,
        **details: Any,
    ) -> LogEntry:
        return self.books.entries.create(
            step=step,
            order=order,
            user=self.user,
            remark=remark,
            details=details,
            at_s=self.stint.now_s if at_s is None else at_s,
        )

    def change(self, row: WorkOrder | InspectionPlan | Spare, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(row, name, value)
        row.version, row.changed_by = row.version + 1, self.user
        row.save()


def last_stint(books: Books) -> Stint | None:
    return books.stints.select_related("run").order_by("pk").last()


def expect_version(row: WorkOrder | InspectionPlan | Spare, version: int) -> None:
    if row.version != version:
        by = name_of(row.changed_by) or str(label("the twin", "孪生体"))
        raise Stale(f"{by} has changed {row} since version {version}.", row.version, by)


def bad(place: str, english: str, chinese: str) -> InputError:
    return InputError.at(place, str(label(english, chinese)))


def refused(english: str, chinese: str, status: int = 409) -> HttpError:
    return HttpError(status, str(label(english, chinese)))
