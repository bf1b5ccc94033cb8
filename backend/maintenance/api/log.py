from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct
from ninja import Field, Query, Router

from backend.accounts.auth import ApiRequest
from backend.accounts.models import name_of
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.paging import Page, listed
from backend.core.problems import json_response
from backend.maintenance import shifts
from backend.maintenance.api.common import BASE, SEARCHED, TAGS, WRITTEN, reading, writing
from backend.maintenance.books import REPORTING_ROLES, Ledger
from backend.maintenance.models import LogEntry, Step
from backend.maintenance.reports import named
from backend.maintenance.texts import Remark, needed
from twin.maintenance.periods import moment
from twin.maintenance.report import Named

router = Router(tags=TAGS)


class ShiftEntry(Struct):
    """`at` is by the twin's calendar, and `time` by the wall clock. The twin's have no `user`."""

    id: int
    step: Step
    order: int | None
    asset: Named | None
    user: str | None
    text: str
    details: dict[str, Any]
    at: datetime
    time: datetime


class NewNote(Struct, forbid_unknown_fields=True):
    """With an `order`, it also stands among that order's steps."""

    text: Remark
    order: bodies.Id | None = None


class NewHandover(Struct, forbid_unknown_fields=True):
    to: str
    text: Remark = ""


class ShiftSearch(Page):
    step: str = Field("", description="Steps, separated by commas")
    q: str = Field("", max_length=200, description="A part of the text, the user or the asset's id")

    def matching(self, entries: QuerySet[LogEntry]) -> QuerySet[LogEntry]:
        if steps := listed("step", self.step, Step.values):
            entries = entries.filter(step__in=steps)
        columns = "remark", "user__username", "order__asset", "order__title"
        return entries.filter(Q(*((f"{c}__icontains", self.q) for c in columns), _connector=Q.OR))


def shift_entries(ledger: Ledger, entries: QuerySet[LogEntry]) -> list[ShiftEntry]:
    return [_entry(ledger, row) for row in entries.select_related("user", "order")]


def _entry(ledger: Ledger, row: LogEntry) -> ShiftEntry:
    return ShiftEntry(
        id=row.pk,
        step=Step(row.step),
        order=row.order_id,
        asset=named(ledger, row.order.asset) if row.order else None,
        user=name_of(row.user),
        text=row.remark,
        details=row.details,
        at=moment(row.at_s),
        time=row.created_at,
    )


_LIST = answers(list[ShiftEntry], {200: "Newest first", **SEARCHED})
_ADDED = answers(ShiftEntry, {201: "The entry", **WRITTEN})


@router.get(f"{BASE}/log", openapi_extra=_LIST)
def list_shift_log(request: ApiRequest, twin_id: str, search: Query[ShiftSearch]) -> HttpResponse:
    """Notes, handovers, changes of stock and of plans, and every step of every order."""
    ledger = reading(request, twin_id)
    entries = search.of(search.matching(ledger.books.entries.all()))
    return json_response(shift_entries(ledger, entries))


@router.post(f"{BASE}/log", response={201: None}, openapi_extra=_ADDED | takes(NewNote))
def write_note(request: ApiRequest, twin_id: str) -> HttpResponse:
    with writing(request, twin_id, REPORTING_ROLES) as ledger:
        note: NewNote = bodies.decode(request.body, NewNote)
        order = get_object_or_404(ledger.books.orders, pk=note.order) if note.order else None
        entry = ledger.write(Step.NOTE, order, needed(note.text, "text"))
    return json_response(_entry(ledger, entry), 201)


@router.post(f"{BASE}/handovers", response={201: None}, openapi_extra=_ADDED | takes(NewHandover))
def hand_shift_over(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The entry lists the orders that are unfinished now."""
    with writing(request, twin_id) as ledger:
        handover: NewHandover = bodies.decode(request.body, NewHandover)
        entry = shifts.hand_over(ledger, handover.to, handover.text.strip())
    return json_response(_entry(ledger, entry), 201)


_ACCEPT = answers(ShiftEntry, {201: "The entry", **WRITTEN, 409: "It no longer waits"})


@router.post(f"{BASE}/handovers/{{entry_id}}/accept", response={201: None}, openapi_extra=_ACCEPT)
def take_shift_over(request: ApiRequest, twin_id: str, entry_id: int) -> HttpResponse:
    """The unfinished orders of the one who leaves become the caller's."""
    with writing(request, twin_id) as ledger:
        handover = get_object_or_404(ledger.books.entries, pk=entry_id, step=Step.HANDOVER)
        entry = shifts.take_over(ledger, handover)
    return json_response(_entry(ledger, entry), 201)
