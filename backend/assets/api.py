"""A twin's register of assets, their condition, and its trains' states."""

from django.http import Http404, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from ninja import Field, Query, Router, Schema
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.assets import store, vehicles
from backend.assets.dossier import AssetEntry, Dossier, asset_entry, dossier_of
from backend.core.downloads import unless_cached
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.lines.store import pinned_line
from backend.live.api import STOPPED, UNKNOWN, from_worker, run_of
from backend.live.orders import kind_of, kinds_for
from backend.training.parts import part_in
from twin.commands.assets import WearAsset
from twin.maintenance.vehicle_states import VehicleStates
from twin.maintenance.wiring import ConditionReport

router = Router(tags=["assets"])

_REGISTER = answers(list[AssetEntry], {200: "Each after the one that holds it", **UNKNOWN})


@router.get("/twins/{twin_id}/assets", openapi_extra=_REGISTER)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def list_assets(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The register, which follows from the twin's line. Honours `If-None-Match`."""
    register = store.register_of(run_of(twin_id).line_revision_id)
    return unless_cached(request, json_response([asset_entry(asset) for asset in register]))


_CONDITION = answers(ConditionReport, {200: "As of the last round, command or fault", **UNKNOWN})


@router.get("/twins/{twin_id}/assets/condition", openapi_extra=_CONDITION)
@decorate_view(gzip_page, cache_control(no_store=True))
def read_condition(request: ApiRequest, twin_id: str) -> HttpResponse:
    """All in which the assets differ from new ones. `wearing` is only for who may inject wear."""
    report = store.condition_of(run_of(twin_id))
    part = part_in(twin_id, request.auth)  # in a drill, it stands for the account's role
    if kind_of(WearAsset) not in (part.kinds if part else kinds_for(request.auth.role)):
        report.wearing = {}
    return json_response(report)


class Wish(Schema):
    asset: str = Field(description="Its id")
    hours: float = Field(24, ge=0, le=24 * 365, description="Of readings, back from now")


_DOSSIER = answers(Dossier, {200: "The asset", 404: "No such twin or asset"})


@router.get("/twins/{twin_id}/assets/dossier", openapi_extra=_DOSSIER)
@decorate_view(gzip_page, cache_control(no_store=True))
def read_dossier(
    request: ApiRequest,
    twin_id: str,
    wish: Query[Wish],
) -> HttpResponse:
    """One asset's state, software, readings, faults, repairs and alarms."""
    run = run_of(twin_id)
    if not (found := store.register_of(run.line_revision_id).by_id.get(wish.asset)):
        raise Http404(f"The line has no asset {wish.asset}.")
    return json_response(dossier_of(run, found, wish.hours))


_VEHICLE = answers(
    VehicleStates, {200: "About a second old", 404: "No such twin or train", **STOPPED}
)


@router.get("/twins/{twin_id}/vehicles/{path:train}", openapi_extra=_VEHICLE)
@decorate_view(gzip_page, cache_control(no_store=True))
def read_vehicle(request: ApiRequest, twin_id: str, train: str) -> HttpResponse:
    """A train's states, by system and car."""
    if all(each.id != train for each in pinned_line(run_of(twin_id).line_revision_id).trains):
        raise Http404(f"The line has no train {train}.")
    return HttpResponse(from_worker(lambda: vehicles.latest(twin_id, train)), "application/json")
