"""Works on the pieces of sweeps. One that loses its worker is done again, with the same result."""

import os
import socket
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import msgspec
from django.db.models import F
from django.db.models.functions import Now

from backend.core.jobs import SILENCE, Ended, Jobs, Progress, State, problems_text
from backend.sweeps.models import Piece
from backend.sweeps.store import as_json
from twin.errors import Problem
from twin.proving.sweep import Study, points, run_piece

MOST_LOSSES = 3  # a piece that keeps killing its worker must not do so for ever
PAUSE_S = 0.1

JOBS = Jobs(Piece, "piece")

Question = Callable[[], bool]


def next_piece() -> int | None:
    return Piece.objects.filter(state=State.QUEUED).values_list("pk", flat=True).first()


def work(piece_id: int, stopping: Question, giving_way: Question) -> None:
    """It pauses while `giving_way`, and leaves the piece to another worker on `stopping`."""
    JOBS.work(piece_id, partial(_run, stopping, giving_way), stopping=lambda: False)


def _run(
    stopping: Question, giving_way: Question, piece: Piece, progress: Progress
) -> dict[str, Any]:
    ours = Piece.objects.filter(pk=piece.pk, state=State.RUNNING)
    ours.update(worker=f"{socket.gethostname()}:{os.getpid()}")

    def report(share: float) -> None:
        progress(share)
        while giving_way() and not stopping():
            time.sleep(PAUSE_S)
            progress(share)
        if stopping():
            ours.update(state=State.QUEUED, progress=0.0)
            raise Ended

    study = msgspec.json.decode(piece.sweep.study, type=Study)
    return {"row": as_json(run_piece(study, points(study.design)[piece.number], report))}


def requeue_lost() -> None:
    lost = Piece.objects.filter(state=State.RUNNING, heard_at__lt=Now() - SILENCE)
    again = lost.filter(losses__lt=MOST_LOSSES - 1)
    again.update(state=State.QUEUED, progress=0.0, losses=F("losses") + 1)
    cause = Problem("piece", f"its worker was lost {MOST_LOSSES} times")
    lost.filter(losses=MOST_LOSSES - 1).update(state=State.FAILED, problems=problems_text([cause]))
