import json
from datetime import datetime
from typing import Any, get_args

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct
from msgspec.structs import asdict
from ninja import Field, Query, Router

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.paging import Page, listed
from backend.core.problems import json_response
from backend.live.answers import CommandEntry
from backend.live.commands_api import COMMAND, Key, give
from backend.maintenance import alarms, orders, reports
from backend.maintenance.api.common import BASE, FOUND, SEARCHED, TAGS, WRITTEN, reading, writing
from backend.maintenance.api.log import ShiftEntry, shift_entries
from backend.maintenance.books import REPORTING_ROLES, Ledger
from backend.maintenance.models import UNFINISHED, Step, WorkOrder
from backend.maintenance.orders import NewOrder, OrderStep
from twin.commands.assets import RepairAsset
from twin.maintenance.report import Named, OrderLine, Origin, State, named_place

router = Router(tags=TAGS)
MOST_STEPS = 200


class AnsweredAlarm(Struct):
    code: str
    subject: str
    params: dict[str, Any]


class OrderEntry(OrderLine):
    """`opened` and `finished` are by the twin's calendar, and `created_at` by the wall clock.

    `alarm` is the last of its `alarms` that is active, or else the last of them all.
    """

    version: int
    priority: int
    place: Named | None
    train: str | None
    alarm: AnsweredAlarm | None
    alarms: int
    alarm_active: bool
    created_at: datetime


class OrderDetails(OrderEntry):
    """With its last 200 steps, the newest first."""

    steps: list[ShiftEntry]


class OrderSearch(Page):
    state: str = Field("", description="States, separated by commas, or `any`; else the unfinished")
    origin: str = Field("", description="Origins, separated by commas")
    asset: str = Field("", description="An asset's id. What it holds counts too")
    assignee: str = ""
    alarm: int | None = Field(None, ge=1, lt=2**63, description="An alarm of the present run")
    q: str = Field("", max_length=200, description="The number, or a part of the asset or a text")

    def matching(self, ledger: Ledger) -> QuerySet[WorkOrder]:
        states = listed("state", self.state, (*get_args(State), "any")) or UNFINISHED
        found = ledger.books.orders.filter(Q() if "any" in states else Q(state__in=states))
        if origins := listed("origin", self.origin, get_args(Origin)):
            found = found.filter(origin__in=origins)
        if self.asset:
            found = found.filter(asset__in=reports.scope(ledger, ledger.asset(self.asset)))
        if self.assignee:
            found = found.filter(assignee__username=self.assignee)
        if self.alarm:
            ties = alarms.ties_of(ledger, orders.alarm_numbered(ledger, self.alarm))
            found = found.filter(pk__in=ties.values("order"))
        return found.filter(_with_words(ledger, self.q.strip())) if self.q.strip() else found


def _with_words(ledger: Ledger, words: str) -> Q:
    columns = "title", "cause", "remedy", "plan__name", "plan__name_zh"
    in_texts = Q(*((f"{column}__icontains", words) for column in columns), _connector=Q.OR)
    assets = [found.id for found in reports.assets_called(ledger, words)]
    return in_texts | Q(asset__in=assets) | Q(id__iexact=words.removeprefix("#"))


def _entry(ledger: Ledger, order: WorkOrder) -> OrderEntry:
    asset = ledger.register.by_id.get(order.asset)
    ties = sorted(order.alarms.all(), key=lambda each: (each.end_tick is None, each.pk))
    return OrderEntry(
        **asdict(reports.order_line(ledger, order)),
        version=order.version,
        priority=order.priority,
        place=named_place(ledger.register, asset) if asset else None,
        train=asset.place.train if asset else None,
        alarm=AnsweredAlarm(ties[-1].code, ties[-1].subject, ties[-1].params) if ties else None,
        alarms=sum(not each.undone for each in ties),
        alarm_active=any(each.end_tick is None for each in ties),
        created_at=order.created_at,
    )


def _answer(ledger: Ledger, order: WorkOrder, status: int = 200) -> HttpResponse:
    steps = shift_entries(ledger, order.steps.order_by("-pk")[:MOST_STEPS])
    return json_response(OrderDetails(**asdict(_entry(ledger, order)), steps=steps), status)


_LIST = answers(list[OrderEntry], {200: "Newest first", **SEARCHED})


@router.get(f"{BASE}/orders", openapi_extra=_LIST)
def list_orders(request: ApiRequest, twin_id: str, search: Query[OrderSearch]) -> HttpResponse:
    ledger = reading(request, twin_id)
    found = reports.with_details(search.matching(ledger)).prefetch_related("alarms")
    return json_response([_entry(ledger, order) for order in search.of(found)])


_OPEN = answers(OrderDetails, {200: "It has an unfinished one", 201: "Opened", **WRITTEN})


@router.post(f"{BASE}/orders", openapi_extra=_OPEN | takes(NewOrder))
def open_order(request: ApiRequest, twin_id: str) -> HttpResponse:
    with writing(request, twin_id, REPORTING_ROLES) as ledger:
        order, new = orders.open_order(ledger, bodies.decode(request.body, NewOrder))
    return _answer(ledger, order, 201 if new else 200)


_READ = answers(OrderDetails, {200: "The order", **FOUND})


@router.get(f"{BASE}/orders/{{order_id}}", openapi_extra=_READ)
def read_order(request: ApiRequest, twin_id: str, order_id: int) -> HttpResponse:
    ledger = reading(request, twin_id)
    return _answer(ledger, get_object_or_404(ledger.books.orders, pk=order_id))


_OUT_OF_TURN = {409: "Changed since `version`, in the wrong state, or somebody else's"}
_STEP = answers(OrderDetails, {200: "The order", **WRITTEN, **_OUT_OF_TURN}) | takes(OrderStep)


@router.post(f"{BASE}/orders/{{order_id}}/steps", openapi_extra=_STEP)
def take_order_step(request: ApiRequest, twin_id: str, order_id: int) -> HttpResponse:
    """Assign, start, close or cancel an order. None of these touches the twin."""
    with writing(request, twin_id) as ledger:
        order = get_object_or_404(ledger.books.orders, pk=order_id)
        orders.take_step(ledger, request.auth, order, bodies.decode(request.body, OrderStep))
    return _answer(ledger, order)


@router.post(f"{BASE}/orders/{{order_id}}/repair", openapi_extra=answers(CommandEntry, COMMAND))
def repair_for_order(
    request: ApiRequest, twin_id: str, order_id: int, key: Key = None
) -> HttpResponse:
    """Give `asset.repair` for an order in progress, as an ordinary command of the caller."""
    with writing(request, twin_id) as ledger:
        order = get_object_or_404(ledger.books.orders, pk=order_id)
        orders.expect_at_work(order, request.auth)
        asset = orders.asset_to_repair(ledger, order)
    answer = give(request, twin_id, RepairAsset(asset), key)  # the runner needs the books for it
    if answer.status_code < 300:
        command = json.loads(answer.content)["id"]  # the same again, for the same key
        with writing(request, twin_id) as ledger:
            if not order.steps.filter(details__command=command).exists():
                ledger.write(Step.REPAIRED, order, asset=asset, command=command)
    return answer
