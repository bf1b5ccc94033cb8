"""Running tests, and reading what came of them."""

from datetime import datetime
from typing import Annotated, Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.acceptance import runs, tasks
from backend.acceptance.models import AcceptanceRun, TestOutcome
from backend.accounts.auth import ApiRequest, owner_or_admin
from backend.core import bodies
from backend.core.downloads import download
from backend.core.jobs import State
from backend.core.middleware import allow_inline_styles
from backend.core.openapi import answers, answers_file, takes
from backend.core.problems import json_response
from backend.lines.store import pinned_line
from backend.live.api import UNKNOWN, run_of
from twin.errors import Problem
from twin.formats.record import dump_results, render_record
from twin.formats.scenario import read_suite
from twin.scenario.outcome import TestResult

LISTED = 100

router = Router(tags=["acceptance"])
FOUND = {404: "No such run, or no result of that test in it"}


class RunRequest(Struct, forbid_unknown_fields=True):
    """`tests` are keys; without them, every acceptance test runs."""

    tests: Annotated[list[str], Meta(min_length=1, max_length=200)] | None = None
    controls: bool = False


class Verdict(Struct):
    """`passed` is null if the line cannot host the test. Its controls ought to have failed."""

    test: str
    passed: bool | None
    control_failed: bool | None


class AcceptanceJob(Struct):
    """`verdicts` grow as it runs. `problems` say why it failed, which a failed test does not."""

    id: int
    state: State
    progress: float
    created_at: datetime
    created_by: str
    tests: list[str]
    controls: bool
    verdicts: list[Verdict]
    problems: list[Problem]


def _jobs() -> QuerySet[AcceptanceRun]:
    runs.JOBS.give_up_lost()
    verdicts = Prefetch("outcomes", TestOutcome.objects.defer("result"))
    return AcceptanceRun.objects.select_related("created_by").prefetch_related(verdicts)


def _job(row: AcceptanceRun) -> AcceptanceJob:
    problems: Any = Raw(row.problems)
    return AcceptanceJob(
        id=row.pk,
        state=State(row.state),
        progress=row.progress,
        created_at=row.created_at,
        created_by=row.created_by.username,
        tests=row.tests,
        controls=row.controls,
        verdicts=[Verdict(o.test, o.passed, o.control_failed) for o in row.outcomes.all()],
        problems=problems,
    )


def _answer(run_id: int, status: int = 200) -> HttpResponse:
    return json_response(_job(get_object_or_404(_jobs(), pk=run_id)), status)


_START = takes(RunRequest) | answers(
    AcceptanceJob, {202: "Queued", **UNKNOWN, 422: "No such test", 429: "Too many are under way"}
)


@router.post("/twins/{twin_id}/acceptance/runs", response={202: None}, openapi_extra=_START)
def start_run(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Run tests on this twin's line, as a batch job. The twin itself is not touched."""
    wish: RunRequest = bodies.decode(request.body, RunRequest)
    tests = wish.tests or [scenario.id for scenario in read_suite()]
    job = runs.request(run_of(twin_id), request.auth.user, tests, wish.controls, tasks.accept.delay)
    return _answer(job.pk, 202)


_LIST = answers(list[AcceptanceJob], {200: f"The newest {LISTED}, newest first", **UNKNOWN})


@router.get("/twins/{twin_id}/acceptance/runs", openapi_extra=_LIST)
@decorate_view(gzip_page)
def list_runs(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Everybody's runs on the revision of the line that this twin has."""
    rows = _jobs().filter(line_revision=run_of(twin_id).line_revision_id)
    return json_response([_job(row) for row in rows[:LISTED]])


_JOB = answers(AcceptanceJob, {200: "The run", **FOUND})


@router.get("/acceptance/runs/{run_id}", openapi_extra=_JOB)
def read_run(request: ApiRequest, run_id: int) -> HttpResponse:
    return _answer(run_id)


_CANCEL = answers(AcceptanceJob, {200: "With its results so far", 403: "Not yours", **FOUND})


@router.post("/acceptance/runs/{run_id}/cancel", openapi_extra=_CANCEL)
def cancel_run(request: ApiRequest, run_id: int) -> HttpResponse:
    owner_or_admin(request, get_object_or_404(AcceptanceRun, pk=run_id).created_by_id)
    runs.JOBS.cancel(run_id)
    return _answer(run_id)


_RESULT = answers(TestResult, {200: "Each case's checks, with the observed values", **FOUND})


@router.get("/acceptance/runs/{run_id}/tests/{key}", openapi_extra=_RESULT)
@decorate_view(gzip_page)
def read_result(request: ApiRequest, run_id: int, key: str) -> HttpResponse:
    outcome = get_object_or_404(TestOutcome, run_id=run_id, test=key)
    return HttpResponse(outcome.result, content_type="application/json")


_RECORD = answers_file("text/html", {200: "A page to print", **FOUND})


@router.get("/acceptance/runs/{run_id}/record", openapi_extra=_RECORD)
@decorate_view(gzip_page)
def read_record(request: ApiRequest, run_id: int) -> HttpResponse:
    """The `record.html` of `beamtwin accept`, for the tests that have ended."""
    job = get_object_or_404(AcceptanceRun, pk=run_id)
    line, made = pinned_line(job.line_revision_id), timezone.localtime(job.created_at)
    return allow_inline_styles(HttpResponse(render_record(runs.results(job), line, made)))


_RESULTS = answers(list[dict[str, Any]], {200: "A file", **FOUND})


@router.get("/acceptance/runs/{run_id}/results.json", openapi_extra=_RESULTS)
def export_results(request: ApiRequest, run_id: int) -> HttpResponse:
    """The `results.json` of `beamtwin accept`."""
    results = runs.results(get_object_or_404(AcceptanceRun, pk=run_id))
    return download(dump_results(results), "results.json", "application/json")
