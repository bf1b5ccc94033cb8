"""Acceptance jobs. Each test's result is stored as soon as it is known."""

import logging
import time
from collections.abc import Callable, Sequence
from functools import partial

import msgspec
from django.db import transaction

from backend.acceptance import catalogue
from backend.acceptance.models import AcceptanceRun, TestOutcome
from backend.acceptance.venues import venue
from backend.accounts.models import User
from backend.core.jobs import UNFINISHED, Ended, Full, Jobs, Progress
from backend.live.models import Run
from twin.errors import InputError, Problem
from twin.scenario.outcome import TestResult
from twin.scenario.suite import run_test

MAX_UNFINISHED = 8  # in the whole installation
UNFINISHED_PER_USER = 2
KEPT_PER_USER = 30
LONGEST_UPLOAD_S = 120  # of the wall clock, for one uploaded scenario

JOBS = Jobs(AcceptanceRun, "acceptance run")

log = logging.getLogger(__name__)


@transaction.atomic
def request(
    source: Run, user: User, tests: Sequence[str], controls: bool, send: Callable[[int], object]
) -> AcceptanceRun:
    """Queue a job on the line of a twin's run, unless the user has the same under way."""
    tests = list(dict.fromkeys(tests))
    for key in tests:
        catalogue.find(user, key)
    inputs = {
        "line_revision_id": source.line_revision_id,
        "timetable_revision_id": source.today_revision_id,
        "created_by": user,
        "tests": tests,
        "controls": controls,
    }
    unfinished = JOBS.unfinished()
    if same := unfinished.filter(**inputs).first():
        return same
    if unfinished.filter(created_by=user).count() >= UNFINISHED_PER_USER:
        raise Full(f"You have {UNFINISHED_PER_USER} runs under way. Wait for one, or cancel it.")
    if unfinished.count() >= MAX_UNFINISHED:
        raise Full(f"{MAX_UNFINISHED} runs are under way. Wait for one.")
    finished = JOBS.rows.filter(created_by=user).exclude(state__in=UNFINISHED)
    JOBS.rows.filter(pk__in=finished[KEPT_PER_USER - 1 :]).delete()
    job = AcceptanceRun.objects.create(**inputs)
    JOBS.send_on_commit(job.pk, send)
    return job


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _run_all, stopping)


def results(job: AcceptanceRun) -> list[TestResult]:
    texts = job.outcomes.values_list("result", flat=True)
    return [msgspec.json.decode(text, type=TestResult) for text in texts]


def _run_all(job: AcceptanceRun, progress: Progress) -> dict[str, str]:
    """A test that cannot be run fails the job, but only after the others have had their turn."""
    problems: list[Problem] = []
    for done, key in enumerate(job.tests):
        report = partial(progress, done / len(job.tests))
        report()
        try:
            result = _run(job, key, report)
        except Ended:
            raise
        except InputError as error:
            problems += (Problem(f"{key}, {each.place}", each.cause) for each in error.problems)
        except Exception:
            log.exception("The engine failed on %s", key)
            problems.append(Problem(key, "the engine failed; the batch worker's log has the cause"))
        else:
            TestOutcome.objects.create(
                run=job,
                test=key,
                passed=result.passed,
                control_failed=result.control_failed,
                result=msgspec.json.encode(result).decode(),
            )
    if problems:
        raise InputError(problems)
    return {}


def _run(job: AcceptanceRun, key: str, report: Callable[[], None]) -> TestResult:
    scenario, upload = catalogue.find(job.created_by, key), catalogue.is_upload(key)
    deadline = time.monotonic() + LONGEST_UPLOAD_S

    def on_look() -> None:
        report()
        if upload and time.monotonic() > deadline:
            cause = f"takes over {LONGEST_UPLOAD_S} s; run it with `beamtwin accept`"
            raise InputError.at(scenario.id, cause)

    with venue(job.line_revision_id, job.timetable_revision_id, kept=not upload) as place:
        return run_test(place, scenario, job.controls, on_look=on_look)
