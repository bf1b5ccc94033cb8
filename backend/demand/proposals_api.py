"""Asks for proposals, and reads the connections that one may need."""

from typing import Annotated

from django.http import HttpResponse
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Raw, Struct
from ninja import File, Form, Router, UploadedFile
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.demand import proposals, tasks
from backend.demand.demands_api import track_of
from backend.plans.api.common import WRITTEN, chosen_timetable, find_line
from backend.plans.api.drafting import Drafting, DraftingJob
from backend.plans.api.drafts import parse_date
from twin.demand import Demand
from twin.errors import InputError
from twin.formats.connections import NEAR_M, Connections, parse_connections
from twin.proposals.goals import Goal
from twin.proposals.proposing import ProposalReport

router = Router(tags=["proposals"])
FOUND = {404: "No such line or proposal"}
FURTHEST_M = 10_000


class NewProposal(Struct, forbid_unknown_fields=True):
    """It starts from the draft `timetable` or from the `revision`. `name` is the new draft's.

    `demand` is a stored one's id, or a demand; by default the generated day that fits.
    """

    goal: Goal
    timetable: bodies.Id | None = None
    revision: bodies.Id | None = None
    demand: bodies.Id | Demand | None = None
    seed: Annotated[int, Meta(ge=0, lt=2**31)] = 0
    name: str = ""


class ProposalJob(DraftingJob):
    """`base` and `demand` are names. `draft` is the id of the draft that it made, after a gain."""

    kind: str
    report: ProposalReport | None


_JOBS = Drafting(
    proposals.JOBS, ProposalJob, lambda row: {"kind": row.kind, "report": Raw(row.report)}
)


_START = answers(ProposalJob, {202: "Queued", **WRITTEN, 429: "Too many are under way"})


@router.post(
    "/lines/{path:line_id}/proposals",
    response={202: None},
    openapi_extra=_START | takes(NewProposal),
)
def start_proposal(request: ApiRequest, line_id: str) -> HttpResponse:
    """Draft a timetable for a goal, and try it in the engine against the one it starts from."""
    user, line = planner(request), find_line(line_id)
    wish: NewProposal = bodies.decode(request.body, NewProposal)
    base, timetable = chosen_timetable(line, wish.timetable, wish.revision)
    name = wish.name and bodies.clean_name(wish.name)
    inputs = proposals.Inputs(wish.goal, timetable, wish.demand, wish.seed, name)
    return _JOBS.one(proposals.request(line, inputs, base, user, tasks.propose.delay).pk, 202)


_LIST = answers(list[ProposalJob], {200: "Newest first", **FOUND})


@router.get("/lines/{path:line_id}/proposals", openapi_extra=_LIST)
@decorate_view(gzip_page)
def list_proposals(request: ApiRequest, line_id: str) -> HttpResponse:
    return _JOBS.of_line(line_id)


@router.get("/proposals/{job_id}", openapi_extra=answers(ProposalJob, {200: "The job", **FOUND}))
def read_proposal(request: ApiRequest, job_id: int) -> HttpResponse:
    return _JOBS.one(job_id)


_CANCEL = answers(ProposalJob, {200: "The job; one that had ended is unchanged", **WRITTEN})


@router.post("/proposals/{job_id}/cancel", openapi_extra=_CANCEL)
def cancel_proposal(request: ApiRequest, job_id: int) -> HttpResponse:
    return _JOBS.cancel(request, job_id)


_READ = answers(Connections, {200: "For a goal", **WRITTEN, 413: "The file is too large"})


@router.post("/lines/{path:line_id}/connections", openapi_extra=_READ)
def read_connections(
    request: ApiRequest,
    line_id: str,
    file: File[UploadedFile],
    sheet: Form[str] = "",
    route: Form[str] = "",
    date: Form[str] = "",
    stops: Form[str] = "",
    near_m: Form[float] = NEAR_M,
) -> HttpResponse:
    """Read a table or a GTFS feed of other transport. Stores nothing.

    A feed's stops within `near_m` of a station count, or else `stops`: JSON, from stop to station.
    """
    planner(request)
    if not 0 <= near_m <= FURTHEST_M:
        raise InputError.at("near_m", f"must be from 0 to {FURTHEST_M}")
    found = parse_connections(
        file.read(),
        track_of(find_line(line_id)),
        sheet=sheet or None,
        route=route or None,
        date=parse_date(date),
        stops=bodies.decode(stops.encode(), dict[str, str], "stops") if stops else {},
        near_m=near_m,
    )
    return json_response(found)
