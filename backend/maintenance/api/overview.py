from datetime import datetime

from django.db.models import Count, F
from django.http import HttpResponse
from msgspec import Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.maintenance import orders, reports, shifts
from backend.maintenance.api.common import BASE, FOUND, SEARCHED, TAGS, reading
from backend.maintenance.api.log import ShiftEntry, shift_entries
from backend.maintenance.books import REPORTING_ROLES, WORKING_ROLES
from backend.maintenance.models import UNFINISHED
from twin.maintenance.periods import moment
from twin.maintenance.report import Named, State

router = Router(tags=TAGS)
MOST_OFFERED = 50


class BooksOverview(Struct):
    """`now` is by the twin's calendar. `handovers` are those not yet accepted."""

    now: datetime
    orders: dict[State, int]
    inspections_due: int
    spares_low: int
    handovers: list[ShiftEntry]
    workers: list[str]
    may_work: bool
    may_report: bool


@router.get(BASE, openapi_extra=answers(BooksOverview, {200: "The overview", **FOUND}))
def books_overview(request: ApiRequest, twin_id: str) -> HttpResponse:
    """What waits to be done, who can do it, and what the caller may do."""
    ledger, role = reading(request, twin_id), request.auth.role
    counts = dict(ledger.unfinished.order_by().values_list("state").annotate(Count("pk")))
    overview = BooksOverview(
        now=moment(ledger.stint.now_s),
        orders={state: counts.get(state, 0) for state in UNFINISHED},
        inspections_due=ledger.unfinished.exclude(plan=None).count(),
        spares_low=ledger.books.spares.filter(quantity__lt=F("minimum")).count(),
        handovers=shift_entries(ledger, shifts.waiting(ledger).order_by("pk")),
        workers=[user.username for user in orders.workers()],
        may_work=role in WORKING_ROLES,
        may_report=role in REPORTING_ROLES,
    )
    return json_response(overview)


_CALLED = answers(list[Named], {200: f"The first {MOST_OFFERED}, wholes first", **SEARCHED})


@router.get(f"{BASE}/assets", openapi_extra=_CALLED)
def assets_by_name(request: ApiRequest, twin_id: str, q: str = "") -> HttpResponse:
    """The assets whose id or names hold every word of `q`, to choose one for an order."""
    found = sorted(reports.assets_called(reading(request, twin_id), q), key=lambda a: "/" in a.id)
    return json_response(found[:MOST_OFFERED])
