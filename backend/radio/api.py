"""What the model says of a twin's radio network. All of it is simulated."""

from typing import Annotated, Literal

import msgspec
from django.db.models import QuerySet
from django.http import HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Query, Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core.downloads import unless_cached
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.history.models import NetworkSample
from backend.live import network
from backend.live.api import STOPPED, UNKNOWN, from_worker, run_of
from backend.live.models import Run
from backend.radio.surveys import SimulatedCoverage, SimulatedReport, survey_of
from twin.line.radio import NetworkId

router = Router(tags=["network"])
JSON = "application/json"


class Minute(Struct):
    """One network's train control in the minute before `t`, and its video and public load."""

    t: float
    network: NetworkId
    delay_mean_ms: float | None
    delay_p95_ms: float | None
    loss: float | None
    availability: float | None
    rsrp_dbm: float | None
    sinr_db: float | None
    handovers: int
    video_mbps: float | None
    video_loss: float | None
    load: float


class NetworkHistory(Struct):
    """Pass the last sample's `t` as the next `since`. Begin again when `run` or `day` changes."""

    source: Literal["simulated"]
    day: int
    run: int
    samples: list[Minute]


def minutes_of(rows: QuerySet[NetworkSample]) -> list[Minute]:
    found = rows.order_by("t", "pk").values_list("t", "params")
    return msgspec.convert([{"t": t, **params} for t, params in found], list[Minute])


def _published(run: Run) -> network.Published:
    return from_worker(lambda: network.latest(run))


_HEALTH = answers(network.SimulatedHealth, {200: "About a second old", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/network", openapi_extra=_HEALTH)
@decorate_view(gzip_page, cache_control(no_store=True))
def network_health(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The state of every element, and the figures of each cell, slice and train."""
    return HttpResponse(_published(run_of(twin_id)).text, content_type=JSON)


_HISTORY = answers(NetworkHistory, {200: "In order of time", **UNKNOWN})


@router.get("/twins/{twin_id}/network/history", openapi_extra=_HISTORY)
@decorate_view(gzip_page, cache_control(no_store=True))
def network_history(
    request: ApiRequest,
    twin_id: str,
    since: Annotated[float | None, Query(allow_inf_nan=False)] = None,
) -> HttpResponse:
    """Today's samples, one for each minute and network, or those after second `since`."""
    run = run_of(twin_id)
    rows = NetworkSample.objects.filter(run=run, day=run.day)
    if since is not None:
        rows = rows.filter(t__gt=since)
    return json_response(NetworkHistory("simulated", run.day, run.pk, minutes_of(rows)))


_COVERAGE = answers(SimulatedCoverage, {200: "By segment", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/network/coverage", openapi_extra=_COVERAGE)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def network_coverage(request: ApiRequest, twin_id: str, healthy: bool = False) -> HttpResponse:
    """The signal along every beam, with the present failures unless `healthy`. Has an ETag."""
    run = run_of(twin_id)
    failed = frozenset(() if healthy else _published(run).mark.failed)
    body = survey_of(run.line_revision_id).coverage(failed)
    return unless_cached(request, HttpResponse(body, content_type=JSON))


_REPORT = answers(SimulatedReport, {200: "The report", **UNKNOWN})


@router.get("/twins/{twin_id}/network/report", openapi_extra=_REPORT)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def network_report(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Coverage holes, and what each single failure would do. Has an ETag."""
    body = survey_of(run_of(twin_id).line_revision_id).report
    return unless_cached(request, HttpResponse(body, content_type=JSON))
