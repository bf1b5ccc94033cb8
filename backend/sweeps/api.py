"""Sweeps over REST."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.core import bodies
from backend.core.downloads import download
from backend.core.openapi import answers, answers_file, takes
from backend.core.problems import json_response
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans.api.common import WRITTEN, chosen_timetable, find_line
from backend.sweeps import store
from backend.sweeps.models import Sweep
from twin.errors import InputError
from twin.formats.sweep_report import sweep_csv
from twin.formats.trial_rates import DEFAULT_RATES, read_rates
from twin.proving.sweep import Design, Mean, Row, Study, means

router = Router(tags=["sweeps"])
FOUND = {404: "No such sweep"}


class NewSweep(Struct, forbid_unknown_fields=True):
    """It runs the draft `timetable` or the `revision`, on the line's newest revision."""

    design: Design
    timetable: bodies.Id | None = None
    revision: bodies.Id | None = None


class SweepResults(Struct):
    """`rows` has each piece that has ended, and `means` each point of the grid, over its seeds."""

    means: list[Mean]
    rows: list[Row]


def _sweeps() -> QuerySet[Sweep]:
    return Sweep.objects.select_related("created_by").defer("study")


_START = answers(store.Standing, {202: "Queued", **WRITTEN, 429: "Too many are under way"})


@router.post(
    "/lines/{path:line_id}/sweeps", response={202: None}, openapi_extra=_START | takes(NewSweep)
)
def start_sweep(request: ApiRequest, line_id: str) -> HttpResponse:
    """Run trials or simulated days over seeds and a grid of parameters, on the batch workers."""
    user, line = planner(request), find_line(line_id)
    wish: NewSweep = bodies.decode(request.body, NewSweep)
    _, timetable = chosen_timetable(line, wish.timetable, wish.revision)
    if not timetable.trips:
        raise InputError.at("timetable", "has no trips")
    checked = pinned_line(newest_revision_id(line))
    study = Study(checked, timetable, read_rates(DEFAULT_RATES), wish.design)
    return json_response(store.standing(store.start(study, user)), 202)


@router.get("/sweeps", openapi_extra=answers(list[store.Standing], {200: "Newest first"}))
def list_sweeps(request: ApiRequest) -> HttpResponse:
    return json_response([store.standing(sweep) for sweep in _sweeps()])


@router.get(
    "/sweeps/{sweep_id}", openapi_extra=answers(store.Standing, {200: "The sweep", **FOUND})
)
def read_sweep(request: ApiRequest, sweep_id: int) -> HttpResponse:
    return json_response(store.standing(get_object_or_404(_sweeps(), pk=sweep_id)))


_RESULTS = answers(SweepResults, {200: "What is there so far", **FOUND})


@router.get("/sweeps/{sweep_id}/results", openapi_extra=_RESULTS)
@decorate_view(gzip_page)
def read_sweep_results(request: ApiRequest, sweep_id: int) -> HttpResponse:
    rows = store.rows(get_object_or_404(_sweeps(), pk=sweep_id))
    return json_response(SweepResults(means(rows), rows))


_CSV = answers_file("text/csv", {200: "A row for each piece that has ended", **FOUND})


@router.get("/sweeps/{sweep_id}/results.csv", openapi_extra=_CSV)
def export_sweep(request: ApiRequest, sweep_id: int) -> HttpResponse:
    sweep = get_object_or_404(_sweeps(), pk=sweep_id)
    table = sweep_csv(store.design_of(sweep), store.rows(sweep))
    return download(table.decode(), f"sweep-{sweep.pk}.csv", "text/csv")


_CANCEL = answers(store.Standing, {200: "The sweep; one that had ended is unchanged", **WRITTEN})


@router.post("/sweeps/{sweep_id}/cancel", openapi_extra=_CANCEL)
def cancel_sweep(request: ApiRequest, sweep_id: int) -> HttpResponse:
    planner(request)
    sweep = get_object_or_404(_sweeps(), pk=sweep_id)
    store.cancel(sweep)
    return json_response(store.standing(sweep))
