"""Rehearsal jobs. Each step is a conditional update, so a repeated or late one does nothing."""

import logging
import time
from collections.abc import Callable, Iterable
from datetime import timedelta

import msgspec
from django.db import connection, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts, trips
from backend.plans.models import Rehearsal, State
from twin.engine.rehearsal import rehearse
from twin.errors import InputError, Problem

MAX_UNFINISHED = 8  # in the whole installation
KEPT_PER_DRAFT = 10
REPORT_EVERY_S = 0.25
SILENCE = timedelta(seconds=90)  # a running job that says nothing for this long has lost its worker
LONGEST_WAIT = timedelta(hours=1)
UNFINISHED = (State.QUEUED, State.RUNNING)
_QUEUE_LOCK = 0x7265686561727365  # any number that no other advisory lock uses

log = logging.getLogger(__name__)


class QueueFull(Exception):
    pass


class _Ended(Exception):
    """The job was cancelled, given up or deleted while it ran."""


@transaction.atomic
def request(draft_id: int, user: User, send: Callable[[int], object]) -> Rehearsal:
    """Queue a job for the draft as it is now, unless that is already under way."""
    draft = drafts.locked(draft_id)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_QUEUE_LOCK])
    give_up_lost()
    inputs = {"version": draft.version, "line_revision_id": newest_revision_id(draft.line)}
    if same := draft.rehearsals.filter(state__in=UNFINISHED, **inputs).first():
        return same
    if Rehearsal.objects.filter(state__in=UNFINISHED).count() >= MAX_UNFINISHED:
        raise QueueFull(f"{MAX_UNFINISHED} rehearsals are under way. Wait for one, or cancel it.")
    finished = draft.rehearsals.exclude(state__in=UNFINISHED)
    draft.rehearsals.filter(pk__in=finished[KEPT_PER_DRAFT - 1 :]).only("pk").delete()
    job = draft.rehearsals.create(trips=trips.to_json(trips.read(draft)), created_by=user, **inputs)
    transaction.on_commit(lambda: _send(job.pk, send))
    return job


def cancel(job_id: int) -> None:
    Rehearsal.objects.filter(pk=job_id, state__in=UNFINISHED).update(
        state=State.CANCELLED, trips=""
    )


def give_up_lost() -> None:
    for state, patience, cause in (
        (State.RUNNING, SILENCE, "its worker stopped"),
        (State.QUEUED, LONGEST_WAIT, "no worker took it"),
    ):
        _give_up(Rehearsal.objects.filter(state=state, heard_at__lt=Now() - patience), cause)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    job = Rehearsal.objects.filter(pk=job_id)
    if not job.filter(state=State.QUEUED).update(state=State.RUNNING, heard_at=Now()):
        return
    running, due = job.filter(state=State.RUNNING), 0.0

    def report_progress(share: float) -> None:
        nonlocal due
        if stopping():
            _give_up(running, "its worker stopped")
        elif time.monotonic() < due:
            return
        due = time.monotonic() + REPORT_EVERY_S
        if not running.update(progress=round(share, 3), heard_at=Now()):
            raise _Ended

    try:
        line_revision_id, text = running.values_list("line_revision", "trips").get()
        report = rehearse(pinned_line(line_revision_id), trips.from_json(text), 0, report_progress)
    except (_Ended, Rehearsal.DoesNotExist):
        return
    except InputError as error:
        _fail(running, error.problems)
    except Exception:
        _give_up(running, "the engine failed; the batch worker's log has the cause")
        raise
    else:
        text = msgspec.json.encode(report).decode()
        running.update(state=State.DONE, progress=1.0, trips="", report=text)


def _send(job_id: int, send: Callable[[int], object]) -> None:
    try:
        send(job_id)
    except Exception as error:  # Celery passes on whatever its transport raises
        log.warning("Could not queue rehearsal %s: %s", job_id, error)
        _give_up(Rehearsal.objects.filter(pk=job_id, state=State.QUEUED), "the broker is down")


def _give_up(jobs: QuerySet[Rehearsal], cause: str) -> None:
    _fail(jobs, [Problem("rehearsal", cause)])


def _fail(jobs: QuerySet[Rehearsal], problems: Iterable[Problem]) -> None:
    jobs.update(state=State.FAILED, trips="", problems=msgspec.json.encode(list(problems)).decode())
