"""The demand that a twin runs, and any demand against its timetable."""

from functools import lru_cache

from django.http import HttpResponse
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Field, Query, Router, Schema
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.demand import standing, store
from backend.demand.models import StoredDemand
from backend.live import runs
from backend.live.api import UNKNOWN, run_of
from backend.live.models import Checkpoint, Run
from backend.live.plan_api import today_of
from backend.plans.checks import Checks, checks_for
from backend.plans.revisions import pinned_timetable
from twin.demand import Demand, Pattern
from twin.passengers.pattern import fitting
from twin.proposals.overview import DemandOverview, overview
from twin.proposals.proposing import vet
from twin.timetable import DAY_S

router = Router(tags=["demand"])


class OverviewWish(Schema):
    demand: int | None = Field(None, ge=1, lt=2**63, description="A stored one's id")
    from_s: int = Field(0, ge=0, le=2 * DAY_S, description="Limits the `journeys`")
    until_s: int = Field(2 * DAY_S, ge=0, le=2 * DAY_S, description="Limits the `journeys`")


class DemandInForce(Struct):
    """`given` is what `demand.set` would take: the id of a stored demand, a demand, or null.

    `fitting` is the generated day that fits the revision which the twin runs today.
    """

    given: int | Demand | None
    name: str | None
    passengers: float
    fitting: Pattern
    revision: int


@lru_cache(maxsize=4)
def _at_dawn(run_id: int, day: int) -> Demand | None:
    return runs.restore(Run.objects.get(pk=run_id), Checkpoint.Kind.DAY_START)[0].boarding.demand


@lru_cache(maxsize=8)
def _fitting(checks: Checks, revision_id: int) -> Pattern:
    return fitting(checks.line, checks.roster(pinned_timetable(revision_id)))


def _in_force(run: Run) -> int | Demand | None:
    order, run_id = standing.last_given(run.twin_id, run.line_revision.line_id) or (None, None)
    if order and run_id == run.pk:
        return order.demand
    demand = _at_dawn(run.pk, run.day)
    return (
        order.demand
        if order and order.demand and store.resolved(order.demand) == demand
        else demand
    )


@router.get(
    "/twins/{twin_id}/demand", openapi_extra=answers(DemandInForce, {200: "Now", **UNKNOWN})
)
@decorate_view(gzip_page)
def read_in_force(request: ApiRequest, twin_id: str) -> HttpResponse:
    run = run_of(twin_id)
    given, name, revision_id = _in_force(run), None, run.today_revision_id
    if isinstance(given, int):
        name = StoredDemand.objects.values_list("name", flat=True).get(pk=given)
    people = store.resolved(given or Demand()).passengers
    usual = _fitting(checks_for(run.line_revision.line), revision_id)
    return json_response(DemandInForce(given, name, people, usual, revision_id))


_OVERVIEW = answers(DemandOverview, {200: "In quarters of an hour", **UNKNOWN, 422: "Bad input"})


@router.get("/twins/{twin_id}/demand/overview", openapi_extra=_OVERVIEW)
@decorate_view(gzip_page)
def read_overview(request: ApiRequest, twin_id: str, wish: Query[OverviewWish]) -> HttpResponse:
    """The demand in force, or a stored one, against today's trips."""
    run, timetable = today_of(twin_id)
    line = run.line_revision.line
    given = store.of_line(line, wish.demand).pk if wish.demand else _in_force(run)
    people, checks = store.resolved(given or Demand()), checks_for(line)
    vet(checks.line, people)
    trips = checks.runs(timetable)
    return json_response(overview(checks.line, trips, people, wish.from_s, wish.until_s))
