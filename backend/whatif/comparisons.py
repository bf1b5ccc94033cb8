"""Comparisons: each option is a job of its own, so that several workers can share them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import msgspec
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.core.jobs import UNFINISHED, Full, Jobs, Progress, State
from backend.live import publishing
from backend.whatif import options, origins
from backend.whatif.models import Comparison, Origin, Trial
from backend.whatif.options import Change
from twin.engine import Twin
from twin.engine.twin import MOST_CELLS
from twin.errors import InputError
from twin.foresight import journeys
from twin.foresight.forks import Option, Step, play
from twin.kernel.state import ticks

MOST_OPTIONS = 6
LONGEST_S = 4 * 3600
MAX_UNFINISHED, MAX_UNFINISHED_PER_USER = 8, 2
KEPT_PER_USER = 20

JOBS = Jobs(Trial, "option")
# By line revision, the last job's engine. Winding it back is quicker than building another.
_spare: dict[int, Twin] = {}


def check_room(owner: User) -> None:
    """Raises Full. In a transaction, what it finds holds until the end."""
    with transaction.atomic():
        under_way = Comparison.objects.filter(trials__in=JOBS.unfinished()).distinct()
        for found, most, whose in (
            (under_way.filter(owner=owner), MAX_UNFINISHED_PER_USER, " of yours"),
            (under_way, MAX_UNFINISHED, ""),
        ):
            if found.count() >= most:
                raise Full(f"{most} comparisons{whose} are under way. Wait for one, or cancel it.")


@transaction.atomic
def request(
    origin: Origin,
    seconds: int,
    owner: User,
    changes: Sequence[Mapping[str, str]],
    send: Callable[[int], object],
) -> Comparison:
    """`changes` are the columns of each option. "No change" is run once for an origin and time."""
    check_room(owner)
    origins.hold(origin)
    same = Trial.objects.filter(comparison__origin=origin, comparison__seconds=seconds)
    known = same.filter(number=0, state=State.DONE).values("state", "progress", "outcome").first()
    comparison = Comparison.objects.create(origin=origin, seconds=seconds, owner=owner)
    no_change = {"option": options.to_json(Change()), **(known or {})}
    trials = Trial.objects.bulk_create(
        Trial(comparison=comparison, number=number, **columns)
        for number, columns in enumerate([no_change, *changes])
    )
    for trial in trials[bool(known) :]:
        JOBS.send_on_commit(trial.pk, send)
    _prune(owner)
    return comparison


def cancel(comparison: Comparison) -> None:
    for trial_id in comparison.trials.values_list("pk", flat=True):
        JOBS.cancel(trial_id)


def work(trial_id: int, stopping: Callable[[], bool] = lambda: False) -> None:
    """Plays whichever options of this trial's comparison no worker has taken yet."""
    waiting = Trial.objects.filter(comparison__trials=trial_id, state=State.QUEUED)
    if first := waiting.select_related("comparison__origin").first():
        bench = _Bench(first.comparison)
        for each in waiting.values_list("pk", flat=True):
            if stopping():
                return
            JOBS.work(each, bench.play, stopping)
        if bench.engine:
            keep_spare(first.comparison.origin.line_revision_id, bench.engine)


def keep_spare(line_revision_id: int, engine: Twin) -> None:
    _spare.clear()
    if engine.atlas.cells_used <= MOST_CELLS:
        _spare[line_revision_id] = engine


def _prune(owner: User) -> None:
    ended: QuerySet[Comparison] = Comparison.objects.exclude(trials__state__in=UNFINISHED)
    kept = Comparison.objects.filter(owner=owner).order_by("-pk")[:KEPT_PER_USER]
    ended.filter(owner=owner).exclude(pk__in=kept).delete()
    ended.filter(created_at__lt=Now() - settings.EVENT_RETENTION).delete()


class _Bench:
    """One engine, which is wound back to the origin for each option."""

    def __init__(self, comparison: Comparison) -> None:
        self._origin, self._seconds = comparison.origin, comparison.seconds
        self.engine = _spare.pop(self._origin.line_revision_id, None)
        self._planned_s: float | None = None

    @cached_property
    def _checkpoint(self) -> bytes:
        return bytes(self._origin.checkpoint)

    def play(self, trial: Trial, progress: Progress) -> dict[str, str]:
        used = self.engine
        engine = used.rewound(self._checkpoint) if used else origins.engine_of(self._origin)
        self.engine = engine
        if self._planned_s is None:
            self._planned_s = journeys.planned_s(engine, engine.tick + ticks(self._seconds))
        if (publication := options.publication(trial)) and (refusal := engine.apply(publication)):
            raise InputError(refusal.problems)
        change = options.change_in(trial)
        timed = *change.steps, *options.steps_in(self._origin.steps)
        steps = tuple(Step(step.after_s, publishing.for_engine(step.command)) for step in timed)
        option = Option(change.name, steps)
        outcome = play(engine, option, self._seconds, progress, self._planned_s)
        return {"outcome": msgspec.json.encode(outcome).decode()}
