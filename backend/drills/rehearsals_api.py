"""Trying a drill: its responses are played on a twin's line, and scored."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Raw, Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.jobs import State
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.drills import rehearsals, tasks
from backend.drills.api import STAFF_ONLY, DrillText, instructor
from backend.drills.models import DrillRehearsal
from backend.live.api import UNKNOWN, run_of
from twin.errors import Problem
from twin.training.responses import Played

router = Router(tags=["drills"])
_FOUND = {**STAFF_ONLY, 404: "You have no such rehearsal"}


class DrillRehearsalJob(Struct):
    """`played` has each of the drill's responses, and then doing nothing."""

    id: int
    state: State
    progress: float
    problems: list[Problem]
    played: list[Played]


def _own(request: ApiRequest, job_id: int) -> DrillRehearsal:
    user = instructor(request)
    rehearsals.JOBS.give_up_lost()
    return get_object_or_404(DrillRehearsal, pk=job_id, created_by=user)


def _answer(job: DrillRehearsal, status: int = 200) -> HttpResponse:
    stored: dict[str, Any] = {"problems": Raw(job.problems), "played": Raw(job.played)}
    shown = DrillRehearsalJob(job.pk, State(job.state), job.progress, **stored)
    return json_response(shown, status)


_START = answers(
    DrillRehearsalJob,
    {202: "Queued", **STAFF_ONLY, **UNKNOWN, 422: "Every mistake", 429: "Too many are under way"},
)


@router.post(
    "/twins/{twin_id}/drill-rehearsals",
    response={202: None},
    openapi_extra=_START | takes(DrillText),
)
def start_drill_rehearsal(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Play a drill's responses, and doing nothing, on this twin's line. It need not be stored."""
    user, run = instructor(request), run_of(twin_id)
    text = bodies.decode(request.body, DrillText).text
    return _answer(rehearsals.request(run, text, user, tasks.rehearse.delay), 202)


_READ = answers(DrillRehearsalJob, {200: "The job", **_FOUND})


@router.get("/drill-rehearsals/{job_id}", openapi_extra=_READ)
def read_drill_rehearsal(request: ApiRequest, job_id: int) -> HttpResponse:
    return _answer(_own(request, job_id))


@router.post("/drill-rehearsals/{job_id}/cancel", openapi_extra=_READ)
def cancel_drill_rehearsal(request: ApiRequest, job_id: int) -> HttpResponse:
    """One that has ended stays as it is."""
    rehearsals.JOBS.cancel(_own(request, job_id).pk)
    return _answer(_own(request, job_id))
