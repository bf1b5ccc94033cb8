"""Advice as a job: when it is made, how long it holds, and how an option is applied."""

import time
from collections.abc import Callable
from datetime import timedelta
from enum import StrEnum
from typing import Any

import msgspec
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from backend.accounts.credentials import Caller
from backend.accounts.models import User
from backend.core.jobs import UNFINISHED, Full, Jobs, Progress, State
from backend.foresight import forecasts, steps
from backend.foresight.forecasts import Glance
from backend.foresight.models import AdviceJob, Outlook, StepState
from backend.live import desk
from backend.live.models import Channel, CommandRecord, LiveTwin, Result
from backend.live.orders import SAFETY_RELATED
from twin.errors import InputError
from twin.foresight.advice import Advice, advise
from twin.foresight.causes import standing
from twin.foresight.forecast import Forecast
from twin.foresight.remedies import NOTICE_S
from twin.kernel.state import ticks
from twin.timetable import DAY_S

HOLDS_S = 180.0  # of the twin's time
SEARCH_S = 30.0  # of the wall clock; after it, no further option is begun
MOST_UNFINISHED = 2  # in the whole installation
KEPT = 20  # for each twin
FASTEST = 2  # with a faster clock, advice would be stale before it was read
AGAIN_AFTER = timedelta(minutes=1)  # the least between two that nobody has asked for
AFTERMATH_S = 900.0  # between two, once the causes are over

JOBS = Jobs(AdviceJob, "advice")


class Staleness(StrEnum):
    APPLIED = "applied"
    RESTARTED = "restarted"
    CHANGED = "changed"
    COMMANDED = "commanded"
    REVISED = "revised"
    OLD = "old"


WHY = {
    Staleness.APPLIED: "One of its options has already been applied.",
    Staleness.RESTARTED: "The twin has been started afresh, or has jumped back.",
    Staleness.CHANGED: "A fault has begun or ended since it was made.",
    Staleness.COMMANDED: "A command has been given since it was made.",
    Staleness.REVISED: "An assumed end or a waiting step has been changed since it was made.",
    Staleness.OLD: f"It is over {HOLDS_S / 60:g} minutes old, or it is too late for a step.",
}


class Outdated(Exception):
    def __init__(self, why: Staleness) -> None:
        super().__init__(f"The advice is stale. {WHY[why]} Ask for new advice.")
        self.why = why


def jobs_of(twin: LiveTwin) -> QuerySet[AdviceJob]:
    """Of its present run, the newest first."""
    jobs = AdviceJob.objects.filter(twin=twin, run_id=twin.run_id)
    return jobs.exclude(state=State.CANCELLED).order_by("-pk")


def staleness(job: AdviceJob, twin: LiveTwin, seen: Glance | None) -> Staleness | None:
    run = twin.run
    if job.applied is not None:
        return Staleness.APPLIED
    if job.run_id != run.pk:
        return Staleness.RESTARTED
    if seen and standing(seen.alarms) != job.alarms:
        return Staleness.CHANGED
    if forecasts.last_turn(run) > job.turns:
        return Staleness.COMMANDED
    if forecasts.outlook_of(twin.pk).revision != job.revision:
        return Staleness.REVISED
    missed = job.too_late_tick is not None and run.tick > job.too_late_tick
    return Staleness.OLD if missed or run.tick - job.tick > ticks(HOLDS_S) else None


@transaction.atomic
def request(
    twin: LiveTwin, seen: Glance, user: User | None, send: Callable[[int], object]
) -> AdviceJob:
    """One that is under way is kept, unless it is already stale."""
    unfinished = JOBS.unfinished()
    for job in unfinished.filter(twin=twin):
        if job.state == State.QUEUED or not staleness(job, twin, seen):
            return job
        JOBS.cancel(job.pk)
    if unfinished.count() >= MOST_UNFINISHED:
        raise Full(f"Advice is being made for {MOST_UNFINISHED} other twins. Try again shortly.")
    done = AdviceJob.objects.filter(twin=twin).exclude(steps__state=StepState.WAITING)
    done.filter(pk__in=done.order_by("-pk")[KEPT - 1 :]).only("pk").delete()
    job = AdviceJob.objects.create(
        twin=twin,
        asked_by=user,
        run_id=twin.run_id,
        tick=twin.run.tick,
        turns=twin.run.turns,
        alarms=standing(seen.alarms),
        revision=forecasts.outlook_of(twin.pk).revision,
    )
    JOBS.send_on_commit(job.pk, send)
    return job


def called_for(twin: LiveTwin, seen: Glance, made: Forecast) -> bool:
    """Whether a disruption needs advice that nobody has asked for."""
    clock, last = seen.clock, jobs_of(twin).defer("report").first()
    if not made.disrupted or clock.jumping or (clock.speed > FASTEST and not clock.paused):
        return False
    if last is None:
        return True
    if last.state == State.FAILED:
        return timezone.now() - last.heard_at > AGAIN_AFTER
    if standing(seen.alarms) != last.alarms or forecasts.last_turn(twin.run) > last.turns:
        return True
    why = staleness(last, twin, seen)
    if why is Staleness.REVISED:
        return True
    if not why or last.state in UNFINISHED or timezone.now() - last.heard_at < AGAIN_AFTER:
        return False
    unanswered = why is Staleness.OLD and made.causes and not steps.waiting(twin.pk).exists()
    return bool(unanswered) or twin.run.tick - last.tick > ticks(AFTERMATH_S)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _advise, stopping)


@transaction.atomic
def apply(
    twin: LiveTwin, seen: Glance, job_id: int, index: int, caller: Caller, confirmation: str | None
) -> list[CommandRecord]:
    """Returns the commands given at once. If the first is not pending, nothing was applied."""
    Outlook.objects.select_for_update().filter(pk=twin.pk).defer("forecast").first()
    job = AdviceJob.objects.get(pk=job_id, twin=twin, state=State.DONE)
    advice = msgspec.json.decode(job.report, type=Advice)
    if index >= len(advice.options) or not (acts := advice.options[index].acts):
        raise InputError.at("option", "the advice has no option with commands at this index")
    job.too_late_tick = _too_late_tick(advice, index)
    if why := staleness(job, twin, seen):
        raise Outdated(why)
    envelope = desk.Envelope(Channel.REST, confirmation=confirmation)
    forbidden = [a for a in acts if twin.run.shadow or not desk.may_give(twin, caller, a.command)]
    guarded = next(iter(forbidden + [a for a in acts if type(a.command) in SAFETY_RELATED]), None)
    given = [desk.submit(twin, caller, guarded.command, envelope)] if guarded else []
    if given and given[0].result != Result.PENDING:
        return given
    AdviceJob.objects.filter(pk=job.pk).update(applied=index)
    for act, step in zip(acts, steps.begin(job, advice.day, acts, caller), strict=True):
        if act is guarded:
            steps.note_given(step, given[0])
        elif act.at_t is None and not act.awaits and (record := steps.give(step)):
            given.append(record)
    return given


def _advise(job: AdviceJob, progress: Progress) -> dict[str, Any]:
    deadline, now = time.monotonic() + SEARCH_S, forecasts.present(job.twin_id)
    AdviceJob.objects.filter(pk=job.pk).update(
        run_id=now.run.pk,
        tick=now.engine.tick,
        turns=now.run.turns,
        alarms=standing(now.engine.journal.state.alarms.values()),
        revision=now.revision,
    )
    advice = advise(
        now.engine, now.premises, now.seed, progress, lambda: time.monotonic() < deadline
    )
    report = msgspec.json.encode(advice).decode()
    return {"report": report, "too_late_tick": _too_late_tick(advice, 0)}


def _too_late_tick(advice: Advice, index: int) -> int | None:
    """After it, the train that a timed step of this option is meant for has gone."""
    times_t = [act.at_t for act in advice.options[index].acts if act.at_t is not None]
    return ticks(min(times_t) + NOTICE_S + advice.day * DAY_S) if times_t else None
