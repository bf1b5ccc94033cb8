"""A line's stored demands."""

from datetime import datetime
from pathlib import PurePath
from typing import Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from msgspec.structs import asdict, replace
from ninja import File, Form, Router, UploadedFile
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.accounts.models import User
from backend.core import bodies
from backend.core.downloads import download
from backend.core.openapi import answers, answers_file, takes
from backend.core.problems import json_response
from backend.demand import store
from backend.demand.models import StoredDemand
from backend.lines import store as lines
from backend.lines.models import Line
from backend.plans.api.common import find_line
from twin import commands
from twin.demand import Demand, Flow, Pattern
from twin.errors import InputError
from twin.formats.demand import export_demand, parse_demand
from twin.line import model
from twin.proposals.proposing import vet

router = Router(tags=["demand"])
FOUND = {404: "No such line or demand"}
_WRITTEN = {403: "Not a role that may set a demand", **FOUND}
_MADE = {201: "Stored", **_WRITTEN, 422: "Bad input, with `problems`", 429: "The line has too many"}


class DemandSummary(Struct):
    """`rows` are those of its table. `passengers` counts the table's and the pattern's."""

    id: int
    name: str
    passengers: float
    rows: int
    pattern: Pattern | None
    created_at: datetime
    created_by: str


class WholeDemand(DemandSummary):
    flows: tuple[Flow, ...]


class NewDemand(Demand, frozen=True, kw_only=True):
    name: str


def summary_of(row: StoredDemand) -> DemandSummary:
    made = row.created_at, row.created_by.username
    return DemandSummary(row.pk, row.name, row.passengers, row.rows, store.pattern_of(row), *made)


def track_of(line: Line) -> model.Line:
    return lines.pinned_line(lines.newest_revision_id(line))


def _writer(request: ApiRequest) -> User:
    if request.auth.role not in commands.ROLES[commands.SetDemand]:
        raise HttpError(403, f"The role {request.auth.role} may not change demands.")
    return request.auth.user


def _create(line: Line, name: str, demand: Demand, user: User) -> HttpResponse:
    vet(track_of(line), demand)
    if not demand.passengers:
        raise InputError.at("demand", "has no passengers")
    return json_response(summary_of(store.create(line, bodies.clean_name(name), demand, user)), 201)


_LIST = answers(list[DemandSummary], {200: "Newest first", **FOUND})


@router.get("/lines/{path:line_id}/demands", openapi_extra=_LIST)
def list_demands(request: ApiRequest, line_id: str) -> HttpResponse:
    return json_response([summary_of(row) for row in store.kept().filter(line=find_line(line_id))])


_NEW = answers(DemandSummary, _MADE) | takes(NewDemand)


@router.post("/lines/{path:line_id}/demands", response={201: None}, openapi_extra=_NEW)
def new_demand(request: ApiRequest, line_id: str) -> HttpResponse:
    """From `flows`, a generator's `pattern`, or both."""
    user, line = _writer(request), find_line(line_id)
    wish: NewDemand = bodies.decode(request.body, NewDemand)
    return _create(line, wish.name, Demand(wish.flows, wish.pattern), user)


_UPLOAD = answers(DemandSummary, _MADE | {413: "The file is too large"})


@router.post("/lines/{path:line_id}/demand-files", response={201: None}, openapi_extra=_UPLOAD)
def upload_demand(
    request: ApiRequest,
    line_id: str,
    file: File[UploadedFile],
    name: Form[str] = "",
    sheet: Form[str] = "",
    pattern: Form[str] = "",
) -> HttpResponse:
    """Import a table: all of it, or nothing. `pattern`, as JSON, adds a generated day to it."""
    user, line = _writer(request), find_line(line_id)
    name = name.strip() or PurePath(file.name or "").stem[: bodies.MAX_NAME_LENGTH].strip()
    demand = parse_demand(file.read(), track_of(line), sheet or None)
    if pattern:
        demand = replace(demand, pattern=bodies.decode(pattern.encode(), Pattern, "pattern"))
    return _create(line, name or line.key, demand, user)


@router.get("/demands/{demand_id}", openapi_extra=answers(WholeDemand, {200: "It", **FOUND}))
@decorate_view(gzip_page)
def read_demand(request: ApiRequest, demand_id: int) -> HttpResponse:
    row = get_object_or_404(store.kept(), pk=demand_id)
    flows = store.pinned_demand(row.pk).flows
    return json_response(WholeDemand(**asdict(summary_of(row)), flows=flows))


_DELETE = answers(None, {204: "Deleted", **_WRITTEN})


@router.delete("/demands/{demand_id}", response={204: None}, openapi_extra=_DELETE)
def delete_demand(request: ApiRequest, demand_id: int) -> HttpResponse:
    """A twin that runs it keeps it."""
    _writer(request)
    store.kept().filter(pk=get_object_or_404(store.kept(), pk=demand_id).pk).update(discarded=True)
    return HttpResponse(status=204)


_FILE = answers_file("*/*", {200: "A table", **FOUND, 422: "A station is gone"})


@router.get("/demands/{demand_id}/export", openapi_extra=_FILE)
def export(
    request: ApiRequest,
    demand_id: int,
    form: Literal["csv", "xlsx"] = "csv",
    language: Literal["en", "zh", "zh-hans"] = "en",
) -> HttpResponse:
    row = get_object_or_404(store.kept(), pk=demand_id)
    track, demand = track_of(row.line), store.pinned_demand(row.pk)
    vet(track, demand)
    file = export_demand(demand, track, form, language)
    return download(file.data, row.name[:80] + file.suffix, file.media_type)
