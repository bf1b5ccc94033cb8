"""Batch jobs as rows. Each step is a conditional update, so a repeated or late one does nothing."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, Generic, TypeVar

import msgspec
from django.db import OperationalError, connection, models, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from backend.core.columns import created, number, text
from backend.core.labels import label
from twin.errors import InputError, Problem

REPORT_EVERY_S = 0.25
SILENCE = timedelta(seconds=90)  # a running job that says nothing for this long has lost its worker
LONGEST_WAIT = timedelta(hours=1)
RETRY_AFTER_S = 10

log = logging.getLogger(__name__)


class State(models.TextChoices):
    QUEUED = "queued", label("queued", "排队中")
    RUNNING = "running", label("running", "运行中")
    DONE = "done", label("done", "已完成")
    FAILED = "failed", label("failed", "失败")
    CANCELLED = "cancelled", label("cancelled", "已取消")


UNFINISHED = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    state = text("state", "状态", choices=State, default=State.QUEUED)
    progress = number("progress", "进度", default=0.0)
    created_at = created()
    heard_at = models.DateTimeField(db_default=Now(), editable=False)  # from its worker
    problems = models.TextField(label("problems", "问题"), default="[]")  # JSON

    class Meta:
        abstract = True


J = TypeVar("J", bound=Job)
Progress = Callable[[float], None]


class Full(Exception):
    """There is no room for another."""

    def __init__(self, detail: str, retry_after_s: int = RETRY_AFTER_S) -> None:
        super().__init__(detail)
        self.retry_after_s = retry_after_s


class Ended(Exception):
    """The job was cancelled, given up or deleted while it ran."""


def take_turns(model: type[models.Model]) -> None:
    """Until the transaction ends, no other may count this model's rows in order to add one."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [model._meta.db_table])


def problems_text(problems: Iterable[Problem]) -> str:
    return msgspec.json.encode(list(problems)).decode()


def _update(jobs: QuerySet[J], **columns: Any) -> int:
    """Waits for a database that is restarting, so that a job's work outlasts that."""
    deadline = time.monotonic() + SILENCE.total_seconds()
    while True:
        try:
            return jobs.update(**columns)
        except OperationalError:
            if connection.in_atomic_block or time.monotonic() > deadline:
                raise
            connection.close()
            time.sleep(REPORT_EVERY_S)


@dataclass(frozen=True)
class Jobs(Generic[J]):
    """The jobs of one kind. `cleared` are the columns that one no longer needs once it ends."""

    model: type[J]
    noun: str
    cleared: Mapping[str, Any] = field(default_factory=dict)

    @property
    def rows(self) -> QuerySet[J]:
        return self.model._default_manager.all()

    def unfinished(self) -> QuerySet[J]:
        """For a transaction that may add one."""
        take_turns(self.model)
        self.give_up_lost()
        return self.rows.filter(state__in=UNFINISHED)

    def add(
        self,
        new: J,
        same: Mapping[str, Any],
        siblings: QuerySet[J],
        send: Callable[[int], object],
        *,
        most: int,
        kept: int,
    ) -> J:
        """Queues `new`, unless a job with the columns `same` is under way.

        At most `most` are under way in all, and the newest `kept` of its `siblings` stay.
        """
        unfinished = self.unfinished()
        if found := unfinished.filter(**same).first():
            return found
        if unfinished.count() >= most:
            raise Full(f"{most} {self.noun}s are under way. Wait for one, or cancel it.")
        surplus = siblings.exclude(state__in=UNFINISHED).order_by("-pk")[kept - 1 :]
        self.rows.filter(pk__in=surplus).only("pk").delete()
        new.save()
        self.send_on_commit(new.pk, send)
        return new

    def within(self, longest_s: float, progress: Progress, advice: str) -> Progress:
        """Fails the job at its first report after this long."""
        deadline = time.monotonic() + longest_s

        def in_time(share: float) -> None:
            if time.monotonic() > deadline:
                raise InputError.at(self.noun, f"took over {longest_s / 60:.0f} minutes; {advice}")
            progress(share)

        return in_time

    def queued(self) -> list[int]:
        return sorted(self.rows.filter(state=State.QUEUED).values_list("pk", flat=True))

    def send_on_commit(self, job_id: int, send: Callable[[int], object]) -> None:
        """If the broker is down, the job stays queued, and a worker's watch sends it later."""

        def attempt() -> None:
            try:
                send(job_id)
            except Exception as error:  # Celery passes on whatever its transport raises
                log.warning("Could not queue %s %s: %s", self.noun, job_id, error)

        transaction.on_commit(attempt)

    def cancel(self, job_id: int) -> None:
        job = self.rows.filter(pk=job_id, state__in=UNFINISHED)
        job.update(state=State.CANCELLED, **self.cleared)

    def give_up_lost(self) -> None:
        for state, patience, cause in (
            (State.RUNNING, SILENCE, "its worker stopped"),
            (State.QUEUED, LONGEST_WAIT, "no worker took it"),
        ):
            self._give_up(self.rows.filter(state=state, heard_at__lt=Now() - patience), cause)

    def work(
        self,
        job_id: int,
        do: Callable[[J, Progress], Mapping[str, Any]],
        stopping: Callable[[], bool],
    ) -> None:
        """`do` reports its progress often, and returns the columns that hold its outcome."""
        job = self.rows.filter(pk=job_id)
        if not job.filter(state=State.QUEUED).update(state=State.RUNNING, heard_at=Now()):
            return
        running, due = job.filter(state=State.RUNNING), 0.0

        def report_progress(share: float) -> None:
            nonlocal due
            if stopping():
                self._give_up(running, "its worker stopped")
            elif time.monotonic() < due:
                return
            due = time.monotonic() + REPORT_EVERY_S
            if not _update(running, progress=round(share, 3), heard_at=Now()):
                raise Ended

        try:
            if (row := running.first()) is not None:
                outcome = do(row, report_progress)
                _update(running, state=State.DONE, progress=1.0, **self.cleared, **outcome)
        except Ended:
            return
        except InputError as error:
            self._fail(running, error.problems)
        except Exception:
            _update(running, heard_at=Now())  # the cause may be the database
            self._give_up(running, "the engine failed; the batch worker's log has the cause")
            raise

    def _give_up(self, jobs: QuerySet[J], cause: str) -> None:
        self._fail(jobs, [Problem(self.noun, cause)])

    def _fail(self, jobs: QuerySet[J], problems: Iterable[Problem]) -> None:
        jobs.update(state=State.FAILED, problems=problems_text(problems), **self.cleared)
