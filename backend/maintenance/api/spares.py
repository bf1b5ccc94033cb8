from typing import Annotated

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Meta, Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.maintenance import stock
from backend.maintenance.api.common import BASE, FOUND, TAGS, VERSIONED, WRITTEN, reading, writing
from backend.maintenance.books import bad, expect_version
from backend.maintenance.models import Spare
from backend.maintenance.texts import Remark, both_names, needed

router = Router(tags=TAGS)
Quantity = Annotated[int, Meta(ge=0, le=stock.MOST)]


class SpareTerms(Struct, forbid_unknown_fields=True, kw_only=True):
    """Stock under the `minimum` is shown as low."""

    name: str
    name_zh: str = ""
    minimum: Quantity = 0


class NewSpare(SpareTerms, kw_only=True):
    code: str
    quantity: Quantity = 0


class SpareChange(SpareTerms, kw_only=True):
    version: bodies.Version


class SpareEntry(SpareChange, kw_only=True):
    id: int
    code: str
    quantity: int


class Movement(Struct, forbid_unknown_fields=True):
    """A delivery or, with a negative `change`, a withdrawal that no order accounts for."""

    change: Annotated[int, Meta(ge=-stock.MOST, le=stock.MOST)]
    reason: Remark


def _entry(spare: Spare) -> SpareEntry:
    return SpareEntry(**{name: getattr(spare, name) for name in SpareEntry.__struct_fields__})


@router.get(f"{BASE}/spares", openapi_extra=answers(list[SpareEntry], {200: "By code", **FOUND}))
def list_spares(request: ApiRequest, twin_id: str) -> HttpResponse:
    spares = reading(request, twin_id).books.spares.order_by("code")
    return json_response([_entry(spare) for spare in spares])


_ADD = answers(SpareEntry, {201: "The part", **WRITTEN}) | takes(NewSpare)


@router.post(f"{BASE}/spares", response={201: None}, openapi_extra=_ADD)
def add_spare(request: ApiRequest, twin_id: str) -> HttpResponse:
    with writing(request, twin_id) as ledger:
        wish: NewSpare = bodies.decode(request.body, NewSpare)
        code, names = bodies.clean_name(wish.code, "code"), both_names(wish.name, wish.name_zh)
        if ledger.books.spares.filter(code__iexact=code).exists():
            raise bad("code", f"another part has the code {code}", f"编码 {code} 已被使用")
        spare = ledger.books.spares.create(code=code, **names, quantity=0, minimum=wish.minimum)
        stock.move(ledger, spare, wish.quantity, "")
    return json_response(_entry(spare), 201)


_CHANGE = answers(SpareEntry, {200: "The part", **VERSIONED}) | takes(SpareChange)


@router.put(f"{BASE}/spares/{{spare_id}}", openapi_extra=_CHANGE)
def change_spare(request: ApiRequest, twin_id: str, spare_id: int) -> HttpResponse:
    with writing(request, twin_id) as ledger:
        spare = get_object_or_404(ledger.books.spares, pk=spare_id)
        change: SpareChange = bodies.decode(request.body, SpareChange)
        expect_version(spare, change.version)
        ledger.change(spare, **both_names(change.name, change.name_zh), minimum=change.minimum)
    return json_response(_entry(spare))


_MOVE = answers(SpareEntry, {200: "The part", **WRITTEN}) | takes(Movement)


@router.post(f"{BASE}/spares/{{spare_id}}/movements", openapi_extra=_MOVE)
def move_spares(request: ApiRequest, twin_id: str, spare_id: int) -> HttpResponse:
    with writing(request, twin_id) as ledger:
        spare = get_object_or_404(ledger.books.spares, pk=spare_id)
        movement: Movement = bodies.decode(request.body, Movement)
        if not movement.change:
            raise bad("change", "may not be 0", "不能为 0")
        stock.move(ledger, spare, movement.change, needed(movement.reason, "reason"))
    return json_response(_entry(spare))
