from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.accounts.models import name_of
from backend.core.jobs import State
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.plans import drafts, models, rehearsals, tasks
from backend.plans.api.common import FOUND, WRITTEN
from twin.engine.rehearsal import Rehearsal
from twin.errors import Problem

router = Router(tags=["rehearsals"])


class RehearsalJob(Struct):
    """`version` is the draft's when it was asked. `problems` say why it failed."""

    id: int
    timetable: int
    version: int
    state: State
    progress: float
    created_at: datetime
    created_by: str | None
    problems: list[Problem]
    report: Rehearsal | None


def _jobs() -> QuerySet[models.Rehearsal]:
    rehearsals.JOBS.give_up_lost()
    return models.Rehearsal.objects.select_related("created_by").defer("trips")


def _job(row: models.Rehearsal, report: str) -> RehearsalJob:
    stored: dict[str, Any] = {"problems": Raw(row.problems), "report": Raw(report)}  # are JSON
    return RehearsalJob(
        id=row.pk,
        timetable=row.timetable_id,
        version=row.version,
        state=State(row.state),
        progress=row.progress,
        created_at=row.created_at,
        created_by=name_of(row.created_by),
        **stored,
    )


def _answer(job_id: int, status: int = 200) -> HttpResponse:
    row = get_object_or_404(_jobs(), pk=job_id)
    return json_response(_job(row, row.report), status)


_START = answers(RehearsalJob, {202: "Queued", **WRITTEN, 429: "Too many are under way"})


@router.post("/timetables/{draft_id}/rehearsals", response={202: None}, openapi_extra=_START)
def start_rehearsal(request: ApiRequest, draft_id: int) -> HttpResponse:
    """Run the draft, as it is now, through the engine for a whole day."""
    job = rehearsals.request(draft_id, planner(request), tasks.rehearse.delay)
    return _answer(job.pk, 202)


_LIST = answers(list[RehearsalJob], {200: "Newest first, without reports", **FOUND})


@router.get("/timetables/{draft_id}/rehearsals", openapi_extra=_LIST)
def list_rehearsals(request: ApiRequest, draft_id: int) -> HttpResponse:
    rows = _jobs().filter(timetable=drafts.find(draft_id)).defer("report")
    return json_response([_job(row, "null") for row in rows])


@router.get("/rehearsals/{job_id}", openapi_extra=answers(RehearsalJob, {200: "The job", **FOUND}))
@decorate_view(gzip_page)
def read_rehearsal(request: ApiRequest, job_id: int) -> HttpResponse:
    return _answer(job_id)


_CANCEL = answers(RehearsalJob, {200: "The job; one that had ended is unchanged", **WRITTEN})


@router.post("/rehearsals/{job_id}/cancel", openapi_extra=_CANCEL)
def cancel_rehearsal(request: ApiRequest, job_id: int) -> HttpResponse:
    planner(request)
    rehearsals.JOBS.cancel(job_id)
    return _answer(job_id)
