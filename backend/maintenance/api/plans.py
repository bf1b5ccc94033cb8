from collections import Counter
from datetime import datetime
from typing import Annotated

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Meta, Struct
from ninja import Field, Query, Router, Schema

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.maintenance import inspections
from backend.maintenance.api import common
from backend.maintenance.api.common import BASE, FOUND, TAGS, reading, writing
from backend.maintenance.books import Ledger, bad, expect_version
from backend.maintenance.models import InspectionPlan, Step
from backend.maintenance.texts import both_names
from twin.maintenance.assets import AssetType
from twin.maintenance.periods import moment
from twin.maintenance.report import Named, named_asset, named_type

router = Router(tags=TAGS)


class PlanTerms(Struct, forbid_unknown_fields=True, kw_only=True):
    """It needs one interval or both. Days are those for which the twin has run."""

    name: str
    name_zh: str = ""
    every_days: Annotated[float, Meta(ge=0.25, le=3650)] | None = None
    every_cycles: Annotated[int, Meta(ge=1, le=10**9)] | None = None
    active: bool = True


class NewPlan(PlanTerms, kw_only=True):
    asset_type: AssetType


class PlanChange(PlanTerms, kw_only=True):
    version: bodies.Version


class PlanEntry(PlanChange, kw_only=True):
    id: int
    asset_type: str


class TypeOfAsset(Struct):
    """Only a type that `counts_cycles` can have an interval in cycles."""

    type: Named
    assets: int
    counts_cycles: bool


class Plans(Struct):
    plans: list[PlanEntry]
    types: list[TypeOfAsset]


class Inspection(Struct):
    """`days` and `cycles` count since the last one. It is due once `share` is 1."""

    plan: int
    asset: Named
    days: float
    cycles: int
    share: float
    last_done: datetime | None
    order: int | None


class InspectionSearch(Schema):
    plan: int | None = Field(None, ge=1, lt=2**63)
    limit: int = Field(100, ge=1, le=1000)


def _entry(plan: InspectionPlan) -> PlanEntry:
    return PlanEntry(**{name: getattr(plan, name) for name in PlanEntry.__struct_fields__})


def _types(ledger: Ledger) -> list[TypeOfAsset]:
    counts = Counter(map(named_type, ledger.register))
    cycling = {asset.type for asset in ledger.register if asset.id in ledger.books.cycles}
    return [TypeOfAsset(kind, count, kind.id in cycling) for kind, count in counts.items()]


def _save(ledger: Ledger, plan: InspectionPlan, terms: PlanTerms) -> PlanEntry:
    days, cycles = terms.every_days, terms.every_cycles
    if not (days or cycles):
        raise bad("every_days", "give an interval in days or in cycles", "请填写天数或动作次数")
    if cycles and not any(t.counts_cycles for t in _types(ledger) if t.type.id == plan.asset_type):
        raise bad("every_cycles", "this type of asset counts no cycles", "该类设备不统计动作次数")
    names = both_names(terms.name, terms.name_zh)
    ledger.change(plan, **names, every_days=days, every_cycles=cycles, active=terms.active)
    ledger.write(
        Step.PLAN,
        name=plan.name,
        name_zh=plan.name_zh,
        days=days,
        cycles=cycles,
        active=plan.active,
    )
    inspections.enrol(ledger, plan)
    inspections.order_due(ledger)
    return _entry(plan)


@router.get(f"{BASE}/plans", openapi_extra=answers(Plans, {200: "The plans", **FOUND}))
def list_inspection_plans(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The inspection plans, and the types of asset that the line has."""
    ledger = reading(request, twin_id)
    plans = [_entry(plan) for plan in ledger.books.plans.order_by("pk")]
    return json_response(Plans(plans, _types(ledger)))


_ADD = answers(PlanEntry, {201: "The plan", **common.WRITTEN}) | takes(NewPlan)


@router.post(f"{BASE}/plans", response={201: None}, openapi_extra=_ADD)
def add_inspection_plan(request: ApiRequest, twin_id: str) -> HttpResponse:
    with writing(request, twin_id) as ledger:
        wish: NewPlan = bodies.decode(request.body, NewPlan)
        plan = InspectionPlan(books=ledger.books, asset_type=wish.asset_type, version=0)
        return json_response(_save(ledger, plan, wish), 201)


_CHANGE = answers(PlanEntry, {200: "The plan", **common.VERSIONED}) | takes(PlanChange)


@router.put(f"{BASE}/plans/{{plan_id}}", openapi_extra=_CHANGE)
def change_inspection_plan(request: ApiRequest, twin_id: str, plan_id: int) -> HttpResponse:
    """The counts go on. What the new intervals make due is ordered at once."""
    with writing(request, twin_id) as ledger:
        plan = get_object_or_404(ledger.books.plans, pk=plan_id)
        change: PlanChange = bodies.decode(request.body, PlanChange)
        expect_version(plan, change.version)
        return json_response(_save(ledger, plan, change))


_NEXT = answers(list[Inspection], {200: "The soonest due first", **common.SEARCHED})


@router.get(f"{BASE}/inspections", openapi_extra=_NEXT)
def list_inspections(
    request: ApiRequest, twin_id: str, search: Query[InspectionSearch]
) -> HttpResponse:
    ledger = reading(request, twin_id)
    ordered = {(order.plan_id, order.asset): order.pk for order in ledger.unfinished}
    found = list(inspections.standings(ledger, Q(plan=search.plan) if search.plan else Q()))
    found.sort(key=lambda standing: standing.days_left)
    return json_response([_inspection(ledger, each, ordered) for each in found[: search.limit]])


def _inspection(
    ledger: Ledger, standing: inspections.Standing, ordered: dict[tuple[int | None, str], int]
) -> Inspection:
    countdown = standing.countdown
    return Inspection(
        plan=countdown.plan_id,
        asset=named_asset(ledger.asset(countdown.asset)),
        days=standing.days,
        cycles=standing.cycles,
        share=standing.share,
        last_done=None if countdown.done_s is None else moment(countdown.done_s),
        order=ordered.get((countdown.plan_id, countdown.asset)),
    )
