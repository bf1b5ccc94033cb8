"""The jobs that play a drill's responses, so that its author sees how they score."""

from collections.abc import Callable
from functools import partial

import msgspec
from django.db import transaction

from backend.acceptance.venues import venue
from backend.accounts.models import User
from backend.core.jobs import Jobs, Progress
from backend.drills.models import DrillRehearsal
from backend.live.models import Run
from twin.errors import InputError, Problem
from twin.formats.drill import parse_drill
from twin.training.conductor import unhostable
from twin.training.model import NOTHING
from twin.training.responses import play

MAX_UNFINISHED = 4  # in the whole installation
KEPT_PER_USER = 5
LONGEST_S = 120.0

JOBS = Jobs(DrillRehearsal, "drill rehearsal", cleared={"text": ""})


@transaction.atomic
def request(source: Run, text: str, user: User, send: Callable[[int], object]) -> DrillRehearsal:
    """Queue a job on the line of a twin's run, unless the user has the same under way."""
    parse_drill(text.encode())
    inputs = {
        "line_revision_id": source.line_revision_id,
        "timetable_revision_id": source.today_revision_id,
        "created_by": user,
        "text": text,
    }
    job, own = DrillRehearsal(**inputs), JOBS.rows.filter(created_by=user)
    return JOBS.add(job, inputs, own, send, most=MAX_UNFINISHED, kept=KEPT_PER_USER)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _play_all, stopping)


def _play_all(job: DrillRehearsal, progress: Progress) -> dict[str, str]:
    drill = parse_drill(job.text.encode())
    responses = (*drill.responses, NOTHING)
    in_time = JOBS.within(LONGEST_S, progress, "`beamtwin drill play` has no limit")
    with venue(job.line_revision_id, job.timetable_revision_id, kept=False) as place:
        if reason := unhostable(place, drill):
            raise InputError([Problem("file", reason.en, cause_zh=reason.zh)])
        played = [
            play(place, drill, response, partial(in_time, done / len(responses)))
            for done, response in enumerate(responses)
        ]
    return {"played": msgspec.json.encode(played).decode()}
