"""Cuts the end off a recording, so that a run which has gone back can record it anew."""

from django.db.models import Sum
from django.db.models.functions import Length

from backend.replay import streams
from backend.replay.models import KeptCheckpoint, Piece, Recording, Stream


def cut(recording: Recording, t: float) -> None:
    """Saves it with only what came before second `t`, or deletes it if that is nothing.

    Its recorder must have been flushed, and is of no more use.
    """
    recording.spans = [[first, min(last, t)] for first, last in recording.spans if first < t]
    if not recording.spans:
        recording.delete()
        return
    for stream in Stream:
        streams.cut(recording.pk, stream, t)
    checkpoints = KeptCheckpoint.objects.filter(recording=recording)
    checkpoints.filter(t__gte=t).delete()
    recording.kept_t = max(checkpoints.values_list("t", flat=True), default=None)
    recording.plan = recording.news = None
    recording.size = sum(
        rows.aggregate(size=Sum(Length("data"), default=0))["size"]
        for rows in (Piece.objects.filter(recording=recording), checkpoints)
    )
    recording.hurried_size = min(recording.hurried_size, recording.size)
    recording.save()
