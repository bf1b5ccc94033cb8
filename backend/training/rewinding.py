"""Hands the past of a drill to a new run. The old run keeps only the commands that were undone."""

from msgspec import Struct

from backend.live.models import CommandRecord, Result, Run
from backend.replay import cutting
from backend.replay.models import Recording
from backend.training import reports


class Rewind(Struct):
    """The clock went back from `from_t` to `to_t`, which undid so many commands."""

    from_t: float
    to_t: float
    undone: int
    by: str | None


def hand_over(old: Run, new: Run, t: float) -> int:
    """All that came before second `t` becomes the new run's. Returns how many commands did not."""
    commands = CommandRecord.objects.filter(twin_id=old.twin_id)
    commands.filter(result=Result.UNCONFIRMED).update(result=Result.DROPPED)
    untaken = commands.filter(run=None, created_at__gte=old.created_at)
    untaken.exclude(result=Result.PENDING).update(run=old)
    commands.filter(run=old, t__lt=t).update(run=new)
    for recording in Recording.objects.filter(run=old):
        recording.run = new
        cutting.cut(recording, t)
    return reports.scorable(old.twin_id).filter(run=old).count()
