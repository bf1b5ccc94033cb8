"""A twin's energy accounts, and the jobs that make energy-saving drafts."""

from django.http import HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.energy import optimisations, tasks
from backend.live import energy
from backend.live.api import STOPPED, UNKNOWN, from_worker, run_of
from backend.plans.api.common import WRITTEN, chosen_timetable, find_line
from backend.plans.api.drafting import Drafting, DraftingJob
from twin.analysis.energy import EnergyReport
from twin.energy.saving import Saving
from twin.energy.wishes import Wishes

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


class OptimisationJob(DraftingJob):
    """`base` and `demand` are names. `draft` is the id of the draft that it made, after a gain."""

    wishes: Wishes
    saving: Saving | None


_JOBS = Drafting(
    optimisations.JOBS,
    OptimisationJob,
    lambda row: {"wishes": Raw(row.wishes), "saving": Raw(row.saving)},
)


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
    return _JOBS.one(optimisations.request(line, inputs, base, user, tasks.optimise.delay).pk, 202)


_LIST = answers(list[OptimisationJob], {200: "Newest first", **FOUND})


@router.get("/lines/{path:line_id}/energy-optimisations", openapi_extra=_LIST)
@decorate_view(gzip_page)
def list_optimisations(request: ApiRequest, line_id: str) -> HttpResponse:
    return _JOBS.of_line(line_id)


_READ = answers(OptimisationJob, {200: "The job", **FOUND})


@router.get("/energy-optimisations/{job_id}", openapi_extra=_READ)
def read_optimisation(request: ApiRequest, job_id: int) -> HttpResponse:
    return _JOBS.one(job_id)


_CANCEL = answers(OptimisationJob, {200: "The job; one that had ended is unchanged", **WRITTEN})


@router.post("/energy-optimisations/{job_id}/cancel", openapi_extra=_CANCEL)
def cancel_optimisation(request: ApiRequest, job_id: int) -> HttpResponse:
    return _JOBS.cancel(request, job_id)
