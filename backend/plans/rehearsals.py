"""Rehearsal jobs."""

from collections.abc import Callable

import msgspec
from django.db import transaction

from backend.accounts.models import User
from backend.core.jobs import Jobs, Progress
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
    revision_id = newest_revision_id(draft.line)
    same = {"timetable": draft, "version": draft.version, "line_revision_id": revision_id}
    job = Rehearsal(trips=trips.to_json(trips.read(draft)), created_by=user, **same)
    siblings = draft.rehearsals.all()
    return JOBS.add(job, same, siblings, send, most=MAX_UNFINISHED, kept=KEPT_PER_DRAFT)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _rehearse, stopping)


def _rehearse(job: Rehearsal, progress: Progress) -> dict[str, str]:
    report = rehearse(pinned_line(job.line_revision_id), trips.from_json(job.trips), 0, progress)
    return {"report": msgspec.json.encode(report).decode()}
