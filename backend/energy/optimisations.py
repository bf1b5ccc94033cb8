"""The jobs that make energy-saving drafts."""

from collections.abc import Callable
from typing import Any

import msgspec
from django.db import transaction
from msgspec import Struct

from backend.accounts.models import User
from backend.core.bodies import MAX_NAME_LENGTH
from backend.core.jobs import Jobs, Progress
from backend.demand import store as demands
from backend.energy.models import Optimisation
from backend.lines.models import Line
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts
from twin.energy.saving import save_energy
from twin.energy.wishes import Wishes
from twin.timetable import Timetable

MAX_UNFINISHED = 4  # in the whole installation
KEPT_PER_LINE = 20
LONGEST_S = 900.0

JOBS = Jobs(Optimisation, "optimisation", cleared={"inputs": ""})


class Inputs(Struct):
    """`demand` is a stored one's id, and `name` the new draft's."""

    timetable: Timetable
    wishes: Wishes
    demand: int | None
    flat_out: bool
    name: str


@transaction.atomic
def request(
    line: Line, inputs: Inputs, base: str, user: User, send: Callable[[int], object]
) -> Optimisation:
    """Queue a job, unless the same is already under way. `base` names its timetable."""
    demand = demands.of_line(line, inputs.demand).name if inputs.demand else ""
    columns = {"inputs": _text(inputs), "line_revision_id": newest_revision_id(line)}
    job = Optimisation(
        line=line, base=base, demand=demand, wishes=_text(inputs.wishes), created_by=user, **columns
    )
    siblings = line.optimisations.all()
    return JOBS.add(job, columns, siblings, send, most=MAX_UNFINISHED, kept=KEPT_PER_LINE)


def work(job_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    JOBS.work(job_id, _optimise, stopping)


def _optimise(job: Optimisation, progress: Progress) -> dict[str, Any]:
    inputs, line = msgspec.json.decode(job.inputs, type=Inputs), pinned_line(job.line_revision_id)
    in_time = JOBS.within(LONGEST_S, progress, "`timetable save-energy` has no limit")
    demand = demands.pinned_demand(inputs.demand) if inputs.demand else None
    timetable, saving = save_energy(
        line, inputs.timetable, inputs.wishes, demand, inputs.flat_out, in_time
    )
    if saving.saved <= 0:
        return {"saving": _text(saving)}
    suffix = f" (−{saving.saved:.1%} kWh)"
    name = inputs.name or job.base[: MAX_NAME_LENGTH - len(suffix)] + suffix
    return {
        "saving": _text(saving),
        "draft": drafts.create(job.line, name, timetable, job.created_by),
    }


def _text(value: Struct) -> str:
    return msgspec.json.encode(value).decode()
