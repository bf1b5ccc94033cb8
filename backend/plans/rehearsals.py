"""Rehearsal jobs."""

from collections.abc import Callable

import msgspec
from django.db import transaction

from backend.accounts.models import User
from backend.core.jobs import UNFINISHED, Full, Jobs, Progress
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts, trips
from backend.plans.models import Rehearsal
from twin.engine.rehearsal import rehearse

MAX_UNFINISHED = 8  # in the whole installation
KEPT_PER_DRAFT = 10

JOBS = Jobs(Rehearsal, "rehearsal", cleared={"trips": ""})


@transaction.atomic
def request(draft_id: int, user: User, send: Callable[[int], object]) -> Rehearsal:
    """Queue a job for the draft as it is now, unless that is already under way."""
    draft = drafts.locked(draft_id)
    unfinished = JOBS.unfinished()
    inputs = {"version": draft.version, "line_revision_id": newest_revision_id(draft.line)}
    if same := unfinished.filter(timetable=draft, **inputs).first():
        return same
    if unfinished.count() >= MAX_UNFINISHED:
        raise Full(f"{MAX_UNFINISHED} rehearsals are under way. Wait for one, or cancel it.")
    finished = draft.rehearsals.exclude(state__in=UNFINISHED)
    draft.rehearsals.filter(pk__in=finished[KEPT_PER_DRAFT - 1 :]).only("pk").delete()
    job = draft.rehearsals.create(trips=trips.to_json(trips.read(draft)), created_by=user, **inputs)
    JOBS.send_on_commit(job.pk, send)
    return job


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _rehearse, stopping)


def _rehearse(job: Rehearsal, progress: Progress) -> dict[str, str]:
    report = rehearse(pinned_line(job.line_revision_id), trips.from_json(job.trips), 0, progress)
    return {"report": msgspec.json.encode(report).decode()}
