"""The forecast, the advice and its steps over REST."""

from contextlib import suppress
from typing import Annotated, Any

import redis
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from kombu.exceptions import OperationalError
from msgspec import Meta, Raw, Struct
from ninja import Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.accounts.models import name_of
from backend.core import bodies
from backend.core.downloads import unless_cached
from backend.core.jobs import State
from backend.core.openapi import answers, takes
from backend.core.problems import PROBLEM_TYPE, json_response, problem
from backend.foresight import advising, forecasts, steps, tasks
from backend.foresight.advising import Outdated, Staleness
from backend.foresight.models import AdviceJob, Step, StepState
from backend.live import desk
from backend.live.answers import CommandEntry, answer_to, entry_of
from backend.live.api import STOPPED, UNKNOWN, from_worker
from backend.live.commands_api import Confirmation
from backend.live.models import LiveTwin, Result
from twin.commands import Command
from twin.commands.traffic import RestoreService
from twin.engine import TICK_S
from twin.errors import Problem
from twin.foresight.advice import Advice
from twin.foresight.forecast import Forecast
from twin.timetable import DAY_S

router = Router(tags=["forecast and advice"])
DISPATCHING = {403: "Not a role that commands the service", **UNKNOWN}


class NewestForecast(Struct):
    """Unless it is `fresh`, it is too old or of an earlier plan, and the feeds do not use it."""

    run: int
    fresh: bool
    forecast: Forecast | None


class StatedEnd(Struct, forbid_unknown_fields=True):
    """`cause` is a key of the forecast's. Without `ends_t`, its default holds again."""

    cause: Annotated[str, Meta(max_length=500)]
    ends_t: Annotated[float, Meta(ge=0, le=3 * DAY_S)] | None = None


class Choice(Struct, forbid_unknown_fields=True):
    option: Annotated[int, Meta(ge=0, le=1000)]  # an index into the advice's options


class AdviceEntry(Struct):
    """`asked_by` is null if the twin saw the disruption itself. `applied` is an option's index."""

    id: int
    state: State
    progress: float
    asked_by: str | None
    problems: list[Problem]
    stale: Staleness | None
    applied: int | None
    advice: Advice | None


class StepEntry(Struct):
    """It is due at `at_t`, or once the causes `awaits` have ended. `ends` is another step's id."""

    id: int
    advice: int
    user: str | None
    command: Command
    at_t: float | None
    awaits: list[str]
    ends: int | None
    state: StepState
    cancelled_by: str | None
    given: CommandEntry | None


class Counsel(Struct):
    """The newest advice of this run, and the steps of all advice that is still being carried out
    or was applied last.
    """

    newest: AdviceEntry | None
    steps: list[StepEntry]


def _twin(twin_id: str) -> LiveTwin:
    return get_object_or_404(LiveTwin.objects.select_related("run", "sandbox"), pk=twin_id)


def _commanded(request: ApiRequest, twin_id: str) -> LiveTwin:
    twin = _twin(twin_id)
    if not desk.may_give(twin, request.auth, RestoreService("")):
        raise HttpError(403, f"The role {request.auth.role} may not command the service.")
    return twin


def _seen(twin: LiveTwin) -> forecasts.Glance:
    return from_worker(lambda: forecasts.glance(twin.pk))


def _forecast(twin: LiveTwin, status: int = 200) -> HttpResponse:
    made, fresh = forecasts.newest(twin.run)
    return json_response(NewestForecast(twin.run_id, fresh, made), status)


def _look_ahead(twin: LiveTwin) -> HttpResponse:
    try:
        tasks.look_ahead.delay(twin.pk)
    except OperationalError:
        raise HttpError(503, "The broker does not answer.") from None
    return _forecast(twin, 202)


def _advice_entry(job: AdviceJob, twin: LiveTwin) -> AdviceEntry:
    stored: dict[str, Any] = {"problems": Raw(job.problems), "advice": Raw(job.report)}  # are JSON
    seen = None
    with suppress(redis.RedisError):  # the steps can be read and cancelled without a worker
        seen = forecasts.glance(twin.pk)
    return AdviceEntry(
        id=job.pk,
        state=State(job.state),
        progress=job.progress,
        asked_by=name_of(job.asked_by),
        stale=advising.staleness(job, twin, seen) if job.state == State.DONE else None,
        applied=job.applied,
        **stored,
    )


def _step_entry(step: Step, day: int) -> StepEntry:
    return StepEntry(
        id=step.pk,
        advice=step.advice_id,
        user=name_of(step.user),
        command=step.body,
        at_t=None if step.tick is None else round(step.tick * TICK_S - day * DAY_S, 1),
        awaits=step.awaits,
        ends=step.ends_id,
        state=StepState(step.state),
        cancelled_by=name_of(step.cancelled_by),
        given=entry_of(step.command) if step.command else None,
    )


def _counsel(twin: LiveTwin, status: int = 200) -> HttpResponse:
    advising.JOBS.give_up_lost()
    jobs = advising.jobs_of(twin)
    last = jobs.exclude(applied=None).values("pk")[:1]
    shown = Q(advice__in=last) | Q(advice__in=jobs.filter(steps__state=StepState.WAITING))
    rows = Step.objects.filter(shown).select_related("user", "cancelled_by", "command__user")
    newest = jobs.select_related("asked_by").first()
    listed = [_step_entry(step, twin.run.day) for step in rows.order_by("pk")]
    return json_response(Counsel(_advice_entry(newest, twin) if newest else None, listed), status)


_FORECAST = answers(NewestForecast, {200: "The newest, if there is one", **UNKNOWN})


@router.get("/twins/{twin_id}/forecast", openapi_extra=_FORECAST)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def read_forecast(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The next 30 minutes, call by call. Honours `If-None-Match`."""
    twin = _twin(twin_id)
    if twin.sandbox_id:
        forecasts.note_read(twin_id)
    return unless_cached(request, _forecast(twin))


_RENEW = answers(
    NewestForecast, {202: "Queued; the newest so far", **DISPATCHING, 503: "The broker is down"}
)


@router.post("/twins/{twin_id}/forecast", response={202: None}, openapi_extra=_RENEW)
def renew_forecast(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Renew the forecast now."""
    return _look_ahead(_commanded(request, twin_id))


_STATE = answers(
    NewestForecast,
    {202: "Stored; the newest so far", **DISPATCHING, 422: "No such cause, or not a time ahead"},
)


@router.post(
    "/twins/{twin_id}/forecast/ends", response={202: None}, openapi_extra=_STATE | takes(StatedEnd)
)
def state_end(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Say when a cause is expected to end. The forecast is renewed, and earlier advice is stale."""
    twin = _commanded(request, twin_id)
    end: StatedEnd = bodies.decode(request.body, StatedEnd)
    forecasts.state_end(twin.run, end.cause, end.ends_t)
    return _look_ahead(twin)


_READ = answers(Counsel, {200: "The advice and the steps", **UNKNOWN})


@router.get("/twins/{twin_id}/advice", openapi_extra=_READ)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def read_advice(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Honours `If-None-Match`."""
    return unless_cached(request, _counsel(_twin(twin_id)))


_ASK = answers(Counsel, {202: "Queued", **DISPATCHING, 429: "Too many are under way", **STOPPED})


@router.post("/twins/{twin_id}/advice", response={202: None}, openapi_extra=_ASK)
def ask_for_advice(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Try recovery options in forks of the present, and rank them against doing nothing."""
    twin = _commanded(request, twin_id)
    advising.request(twin, _seen(twin), request.auth.user, tasks.advise.delay)
    return _counsel(twin, 202)


_APPLY = {
    200: "Applied; each step has the twin's answer",
    403: "One of its commands is not this role's",
    404: "No such twin or advice",
    409: "Stale, with the reason as `result`; or a stale or wrong confirmation",
    422: "No such option",
    428: "It has a safety-related command: repeat it with `confirmation` as its header",
    429: "The user gives commands too fast",
    **STOPPED,
}


@router.post(
    "/twins/{twin_id}/advice/{int:advice_id}/apply",
    openapi_extra=answers(Counsel, _APPLY) | takes(Choice),
)
def apply_advice(
    request: ApiRequest, twin_id: str, advice_id: int, confirmation: Confirmation = None
) -> HttpResponse:
    """Give an option's first commands now, and the others when they are due, as this user."""
    twin = _twin(twin_id)
    get_object_or_404(AdviceJob.objects.only("pk"), pk=advice_id, twin=twin, state=State.DONE)
    choice: Choice = bodies.decode(request.body, Choice)
    try:
        given = advising.apply(
            twin, _seen(twin), advice_id, choice.option, request.auth, confirmation
        )
    except Outdated as error:
        return problem(409, str(error), result=error.why.value)
    if given and given[0].result != Result.PENDING:
        status, body = answer_to(given[0])
        return json_response(body, status, PROBLEM_TYPE)
    for record in given[-1:]:
        desk.await_answer(record)
    return _counsel(twin)


_CANCEL = answers(Counsel, {200: "Cancelled", **DISPATCHING, 409: "It no longer waits"})


@router.post("/twins/{twin_id}/advice/steps/{int:step_id}/cancel", openapi_extra=_CANCEL)
def cancel_step(request: ApiRequest, twin_id: str, step_id: int) -> HttpResponse:
    """Cancel a waiting step, and the one that would end it. Nothing in force is taken back."""
    twin = _commanded(request, twin_id)
    get_object_or_404(Step, pk=step_id, twin=twin)
    if not steps.cancel(twin_id, step_id, request.auth.user):
        raise HttpError(409, "The step has already been given, cancelled or dropped.")
    return _counsel(twin)


@router.post(
    "/twins/{twin_id}/advice/call-off",
    openapi_extra=answers(Counsel, {200: "No step waits any more", **DISPATCHING}),
)
def call_off(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Cancel every step that would begin something, and give now those that end what has begun."""
    twin = _commanded(request, twin_id)
    for record in steps.call_off(twin, request.auth)[-1:]:
        desk.await_answer(record)
    return _counsel(twin)
