"""Comparisons of options."""

import datetime
from typing import Annotated, Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, owner_or_admin
from backend.core import bodies
from backend.core.jobs import UNFINISHED, State
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.history.moments import Moment
from backend.live.api import UNKNOWN
from backend.whatif import comparisons, forks_api, options, origins, tasks
from backend.whatif.forks_api import BAD, ForkClock, ForkEntry, OriginEntry, find_twin, may_take
from backend.whatif.models import Comparison, Trial
from backend.whatif.options import Change
from twin.errors import Problem
from twin.foresight.outcomes import Outcome

LISTED = 50

router = Router(tags=["what-if"])
FOUND = {404: "No such comparison or option"}
OWNED = {403: "Not yours", **FOUND}


class ComparisonRequest(Struct, forbid_unknown_fields=True):
    """From now, from a recorded `moment`, or from an `origin`."""

    options: Annotated[tuple[Change, ...], Meta(max_length=comparisons.MOST_OPTIONS)] = ()
    seconds: Annotated[int, Meta(ge=60, le=comparisons.LONGEST_S)] = 3600
    moment: Moment | None = None
    origin: bodies.Id | None = None


class TrialEntry(Struct):
    """A refusal's `step` counts through the option's steps, and then the origin's."""

    option: Change
    timetable_name: str
    state: State
    problems: list[Problem]
    outcome: Outcome | None


class ComparisonEntry(Struct):
    """The first of `options` changes nothing. It is `done` if any other is, and none goes on."""

    id: int
    origin: OriginEntry
    seconds: int
    state: State
    progress: float
    owner: str
    created_at: datetime.datetime
    options: list[TrialEntry]


def _rows(*left_out: str) -> QuerySet[Comparison]:
    comparisons.JOBS.give_up_lost()
    trials = Prefetch("trials", Trial.objects.defer("trips", *left_out))
    rows = Comparison.objects.select_related("origin", "owner").prefetch_related(trials)
    return rows.defer("origin__checkpoint", "origin__calls")


def _state(trials: list[Trial]) -> State:
    states = {State(trial.state) for trial in trials}
    if states & {*UNFINISHED}:
        return State.QUEUED if states == {State.QUEUED} else State.RUNNING
    if State.CANCELLED in states:
        return State.CANCELLED
    done = any(trial.state == State.DONE for trial in trials[1:] or trials)
    return State.DONE if done else State.FAILED


def _trial(row: Trial, outcome: str) -> TrialEntry:
    texts = {"option": row.option, "problems": row.problems, "outcome": outcome}
    stored: dict[str, Any] = {name: Raw(text) for name, text in texts.items()}
    return TrialEntry(timetable_name=row.timetable_name, state=State(row.state), **stored)


def _entry(row: Comparison, *, outcomes: bool) -> ComparisonEntry:
    trials = list(row.trials.all())
    shares = [trial.progress if trial.state in UNFINISHED else 1.0 for trial in trials]
    return ComparisonEntry(
        id=row.pk,
        origin=forks_api.origin_entry(row.origin),
        seconds=row.seconds,
        state=_state(trials),
        progress=round(sum(shares) / len(shares), 3),
        owner=row.owner.username,
        created_at=row.created_at,
        options=[_trial(trial, trial.outcome if outcomes else "null") for trial in trials],
    )


def _answer(comparison_id: int, status: int = 200) -> HttpResponse:
    return json_response(
        _entry(get_object_or_404(_rows(), pk=comparison_id), outcomes=True), status
    )


def _owned(request: ApiRequest, comparison_id: int) -> Comparison:
    comparison = get_object_or_404(Comparison, pk=comparison_id)
    owner_or_admin(request, comparison.owner_id)
    return comparison


_COMPARE = may_take(ComparisonRequest) | answers(
    ComparisonEntry, {202: "Queued", **UNKNOWN, **BAD, 429: "Too many are under way"}
)


@router.post("/twins/{twin_id}/comparisons", response={202: None}, openapi_extra=_COMPARE)
def compare(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Run options ahead from one moment, beside a run with no change."""
    twin, user = find_twin(twin_id), request.auth.user
    wish: ComparisonRequest = options.parse(request.body, ComparisonRequest)
    origin, line = forks_api.start_of(twin, wish.moment, wish.origin)
    changes = [options.columns(each, line, f"options[{n}].") for n, each in enumerate(wish.options)]
    if origin is None:
        comparisons.check_room(user)
        with origins.engine_turn():
            origin, _ = origins.capture(twin, wish.moment, user)
    return _answer(comparisons.request(origin, wish.seconds, user, changes, tasks.send).pk, 202)


_LIST = answers(list[ComparisonEntry], {200: f"The newest {LISTED}, without outcomes", **UNKNOWN})


@router.get("/twins/{twin_id}/comparisons", openapi_extra=_LIST)
def list_comparisons(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Those of a monitored twin and of all its sandboxes."""
    rows = _rows("outcome").filter(origin__source=origins.source_of(find_twin(twin_id)))
    return json_response([_entry(row, outcomes=False) for row in rows.order_by("-pk")[:LISTED]])


_READ = answers(ComparisonEntry, {200: "With the outcomes so far", **FOUND})


@router.get("/comparisons/{comparison_id}", openapi_extra=_READ)
@decorate_view(gzip_page)
def read_comparison(request: ApiRequest, comparison_id: int) -> HttpResponse:
    return _answer(comparison_id)


_CANCEL = answers(ComparisonEntry, {200: "Options that had ended are unchanged", **OWNED})


@router.post("/comparisons/{comparison_id}/cancel", openapi_extra=_CANCEL)
def cancel_comparison(request: ApiRequest, comparison_id: int) -> HttpResponse:
    comparisons.cancel(_owned(request, comparison_id))
    return _answer(comparison_id)


_DELETE = answers(None, {204: "Deleted", **OWNED})


@router.delete("/comparisons/{comparison_id}", response={204: None}, openapi_extra=_DELETE)
def delete_comparison(request: ApiRequest, comparison_id: int) -> HttpResponse:
    _owned(request, comparison_id).delete()
    return HttpResponse(status=204)


_WATCH = may_take(ForkClock) | answers(ForkEntry, forks_api.OPENED | FOUND)


@router.post(
    "/comparisons/{comparison_id}/options/{number}/forks",
    response={201: None},
    openapi_extra=_WATCH,
)
def watch_option(request: ApiRequest, comparison_id: int, number: int) -> HttpResponse:
    """Open an option as a running fork, which does just what the comparison's run did."""
    trial = get_object_or_404(Trial, comparison=comparison_id, number=number)
    origin, clock = trial.comparison.origin, options.parse(request.body, ForkClock)
    return forks_api.opened(
        request, find_twin(origin.source), origin, options.columns_of(trial), clock
    )
