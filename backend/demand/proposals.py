"""Proposal jobs."""

from collections.abc import Callable
from typing import Any

import msgspec
from django.db import transaction
from msgspec import Struct

from backend.accounts.models import User
from backend.core.bodies import MAX_NAME_LENGTH
from backend.core.jobs import Jobs, Progress
from backend.demand import store
from backend.demand.models import Proposal
from backend.lines.models import Line
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts
from backend.plans.checks import checks_for
from twin.demand import Demand
from twin.passengers.pattern import fitting
from twin.proposals.goals import Goal
from twin.proposals.proposing import propose, vet
from twin.timetable import Timetable

MAX_UNFINISHED = 4  # in the whole installation
KEPT_PER_LINE = 20
LONGEST_S = 900.0

JOBS = Jobs(Proposal, "proposal", cleared={"inputs": ""})


class Inputs(Struct):
    """Without a `demand`, it is the generated day that fits the timetable."""

    goal: Goal
    timetable: Timetable
    demand: int | Demand | None
    seed: int
    name: str


@transaction.atomic
def request(
    line: Line, inputs: Inputs, base: str, user: User, send: Callable[[int], object]
) -> Proposal:
    """Queue a job, unless the same is already under way. `base` names its timetable."""
    given, revision_id = inputs.demand, newest_revision_id(line)
    name = store.of_line(line, given).name if isinstance(given, int) else ""
    vet(pinned_line(revision_id), store.resolved(given or Demand()), inputs.goal, inputs.timetable)
    columns = {"inputs": msgspec.json.encode(inputs).decode(), "line_revision_id": revision_id}
    job = Proposal(
        line=line, kind=inputs.goal.kind, base=base, demand=name, created_by=user, **columns
    )
    siblings = line.proposals.all()
    return JOBS.add(job, columns, siblings, send, most=MAX_UNFINISHED, kept=KEPT_PER_LINE)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _propose, stopping)


def _propose(job: Proposal, progress: Progress) -> dict[str, Any]:
    inputs, line = msgspec.json.decode(job.inputs, type=Inputs), pinned_line(job.line_revision_id)
    in_time = JOBS.within(LONGEST_S, progress, "ask for fewer hours")
    if inputs.demand is None:
        demand = Demand(pattern=fitting(line, checks_for(job.line).roster(inputs.timetable)))
    else:
        demand = store.resolved(inputs.demand)
    report, timetable = propose(line, inputs.timetable, demand, inputs.goal, inputs.seed, in_time)
    name = inputs.name or f"{job.base[: MAX_NAME_LENGTH - 40]} + {job}"
    draft = timetable and drafts.create(job.line, name, timetable, job.created_by)
    return {"report": msgspec.json.encode(report).decode(), "draft": draft}
