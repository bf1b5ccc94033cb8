"""Starts sweeps, cancels them, and merges what their pieces have found."""

from collections import Counter
from datetime import datetime

import msgspec
from django.db import transaction
from msgspec import Struct

from backend.accounts.models import User
from backend.core.jobs import UNFINISHED, Full, State, take_turns
from backend.sweeps.models import Piece, Sweep
from twin.errors import Problem
from twin.proving.sweep import Design, Row, Study, points

MOST_UNFINISHED = 4  # in the whole installation
KEPT = 20


class Standing(Struct):
    """`pieces` counts them by state. `workers` counts the processes that have taken some."""

    id: int
    line: str
    design: Design
    created_at: datetime
    created_by: str | None
    state: State
    progress: float
    pieces: dict[str, int]
    workers: int


@transaction.atomic
def start(study: Study, user: User | None) -> Sweep:
    """The batch workers find its pieces by themselves."""
    count = len(points(study.design))
    take_turns(Sweep)
    under_way = set(Piece.objects.filter(state__in=UNFINISHED).values_list("sweep", flat=True))
    if len(under_way) >= MOST_UNFINISHED:
        raise Full(f"{MOST_UNFINISHED} sweeps are under way. Wait for one, or cancel it.")
    surplus = Sweep.objects.exclude(pk__in=under_way)[KEPT - 1 :]
    Sweep.objects.filter(pk__in=surplus).only("pk").delete()
    texts = {"design": as_json(study.design), "study": as_json(study)}
    sweep = Sweep.objects.create(line=study.line.id, created_by=user, **texts)
    Piece.objects.bulk_create(Piece(sweep=sweep, number=number) for number in range(count))
    return sweep


def cancel(sweep: Sweep) -> None:
    """The pieces that are done keep their results."""
    sweep.pieces.filter(state__in=UNFINISHED).update(state=State.CANCELLED)


def standing(sweep: Sweep) -> Standing:
    pieces = list(sweep.pieces.values_list("state", "progress", "worker"))
    states = Counter(state for state, _, _ in pieces)
    return Standing(
        id=sweep.pk,
        line=sweep.line,
        design=design_of(sweep),
        created_at=sweep.created_at,
        created_by=sweep.created_by.username if sweep.created_by else None,
        state=_state_of(states),
        progress=round(sum(progress for _, progress, _ in pieces) / len(pieces), 3),
        pieces=dict(states),
        workers=len({worker for _, _, worker in pieces} - {""}),
    )


def _state_of(pieces: Counter[str]) -> State:
    if pieces[State.QUEUED] == pieces.total():
        return State.QUEUED
    if pieces[State.QUEUED] or pieces[State.RUNNING]:
        return State.RUNNING
    return next(state for state in (State.CANCELLED, State.FAILED, State.DONE) if pieces[state])


def rows(sweep: Sweep) -> list[Row]:
    """Of the pieces that are done or have failed so far, in the order of the design."""
    all_points, found = points(design_of(sweep)), []
    for piece in sweep.pieces.filter(state__in=(State.DONE, State.FAILED)):
        if piece.row:
            found.append(msgspec.json.decode(piece.row, type=Row))
        else:
            point = all_points[piece.number]
            problems = msgspec.json.decode(piece.problems, type=list[Problem])
            found.append(Row(point.parameters, point.seed, problems=problems))
    return found


def design_of(sweep: Sweep) -> Design:
    return msgspec.json.decode(sweep.design, type=Design)


def as_json(value: Struct) -> str:
    return msgspec.json.encode(value).decode()
