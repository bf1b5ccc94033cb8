"""Begins runs, and keeps their checkpoints."""

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now

from backend.lines.models import LineRevision
from backend.lines.store import pinned_line
from backend.live.models import Checkpoint, CommandRecord, LiveTwin, Result, Run
from backend.plans.models import TimetableRevision
from twin.engine import Twin
from twin.formats.timetable import parse_timetable


def start_afresh(
    twin_id: str, line_revision: LineRevision, timetable_revision: TimetableRevision
) -> Run:
    """Give a twin a new run, which a worker takes to the morning peak. Earlier runs are kept."""
    line = pinned_line(line_revision.pk)
    engine = Twin.start(line, parse_timetable(timetable_revision.text.encode(), line))
    run = Run(
        twin_id=twin_id,
        line_revision=line_revision,
        timetable_revision=timetable_revision,
        jump_tick=engine.tick_at(engine.opening_t),
        opening=True,
    )
    with transaction.atomic():
        begin(run, engine.tick, engine.checkpoint())
        LiveTwin.objects.get_or_create(id=twin_id, defaults={"run": run})
        twin = LiveTwin.objects.filter(id=twin_id)
        twin.update(run=run, epoch=F("epoch") + 1, leased_until=Now())
        waiting = CommandRecord.objects.filter(twin_id=twin_id, result=Result.PENDING)
        waiting.update(result=Result.DROPPED)
    return run


def begin(run: Run, tick: int, state: bytes) -> None:
    """Save a new run, whose day starts from `state`."""
    run.tick = tick
    run.save()
    for kind in Checkpoint.Kind:
        keep(Checkpoint(run=run, kind=kind, turns=0, data=state))


def keep(checkpoint: Checkpoint) -> None:
    """Store a checkpoint in place of the run's last of that kind."""
    Checkpoint.objects.bulk_create(
        [checkpoint],
        update_conflicts=True,
        unique_fields=["run", "kind"],
        update_fields=["turns", "data"],
    )


def restore(run: Run, kind: Checkpoint.Kind) -> tuple[Twin, Checkpoint]:
    checkpoint = run.checkpoints.get(kind=kind)
    return Twin.restore(pinned_line(run.line_revision_id), bytes(checkpoint.data)), checkpoint
