"""A twin's energy accounts, and the jobs that make energy-saving drafts."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.core import bodies
from backend.core.jobs import State
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.energy import optimisations, tasks
from backend.energy.models import Optimisation
from backend.live import energy
from backend.live.api import STOPPED, UNKNOWN, from_worker, run_of
from backend.plans.api.common import WRITTEN, chosen_timetable, find_line
from twin.analysis.energy import EnergyReport
from twin.energy.saving import Saving
from twin.energy.wishes import Wishes
from twin.errors import Problem

router = Router(tags=["energy"])
FOUND = {404: "No such line or optimisation"}


class NewOptimisation(Struct, forbid_unknown_fields=True):
    """It starts from the draft `timetable` or from the `revision`. `name` is the new draft's.

    `demand` is a stored one's id; by default it is the generated day that fits the timetable.
    With `flat_out`, a day of flat-out running is measured too.
    """

    timetable: bodies.Id | None = None
    revision: bodies.Id | None = None
    demand: bodies.Id | None = None
    wishes: Wishes = Wishes()
    flat_out: bool = False
    name: str = ""


class OptimisationJob(Struct):
    """`base` and `demand` are names. `draft` is the id of the draft that it made, after a gain."""

    id: int
    base: str
    demand: str
    wishes: Wishes
    state: State
    progress: float
    created_at: datetime
    created_by: str
    draft: int | None
    problems: list[Problem]
    saving: Saving | None


def _jobs() -> QuerySet[Optimisation]:
    optimisations.JOBS.give_up_lost()
    return Optimisation.objects.select_related("created_by", "draft").defer("inputs")


def _job(row: Optimisation) -> OptimisationJob:
    stored: dict[str, Any] = {
        key: Raw(getattr(row, key)) for key in ("wishes", "problems", "saving")
    }
    return OptimisationJob(
        id=row.pk,
        base=row.base,
        demand=row.demand,
        state=State(row.state),
        progress=row.progress,
        created_at=row.created_at,
        created_by=row.created_by.username,
        draft=row.draft_id if row.draft and not row.draft.discarded else None,
        **stored,
    )


def _answer(job_id: int, status: int = 200) -> HttpResponse:
    return json_response(_job(get_object_or_404(_jobs(), pk=job_id)), status)


_ACCOUNTS = answers(EnergyReport, {200: "About a second old", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/energy", openapi_extra=_ACCOUNTS)
@decorate_view(gzip_page, cache_control(no_store=True))
def energy_accounts(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The present power and the day's energy: in all, and by train, supply section and hour."""
    run_of(twin_id)
    return HttpResponse(from_worker(lambda: energy.latest(twin_id)), "application/json")


_START = answers(OptimisationJob, {202: "Queued", **WRITTEN, 429: "Too many are under way"})


@router.post(
    "/lines/{path:line_id}/energy-optimisations",
    response={202: None},
    openapi_extra=_START | takes(NewOptimisation),
)
def start_optimisation(request: ApiRequest, line_id: str) -> HttpResponse:
    """Retime a timetable to draw less energy, and run a day of both to measure the gain."""
    user, line = planner(request), find_line(line_id)
    wish: NewOptimisation = bodies.decode(request.body, NewOptimisation)
    base, timetable = chosen_timetable(line, wish.timetable, wish.revision)
    name = wish.name and bodies.clean_name(wish.name)
    inputs = optimisations.Inputs(timetable, wish.wishes, wish.demand, wish.flat_out, name)
    return _answer(optimisations.request(line, inputs, base, user, tasks.optimise.delay).pk, 202)


_LIST = answers(list[OptimisationJob], {200: "Newest first", **FOUND})


@router.get("/lines/{path:line_id}/energy-optimisations", openapi_extra=_LIST)
@decorate_view(gzip_page)
def list_optimisations(request: ApiRequest, line_id: str) -> HttpResponse:
    return json_response([_job(row) for row in _jobs().filter(line=find_line(line_id))])


_READ = answers(OptimisationJob, {200: "The job", **FOUND})


@router.get("/energy-optimisations/{job_id}", openapi_extra=_READ)
def read_optimisation(request: ApiRequest, job_id: int) -> HttpResponse:
    return _answer(job_id)


_CANCEL = answers(OptimisationJob, {200: "The job; one that had ended is unchanged", **WRITTEN})


@router.post("/energy-optimisations/{job_id}/cancel", openapi_extra=_CANCEL)
def cancel_optimisation(request: ApiRequest, job_id: int) -> HttpResponse:
    planner(request)
    optimisations.JOBS.cancel(job_id)
    return _answer(job_id)
