"""Copies a moment of a twin, for forks and comparisons to start from."""

import datetime
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import msgspec
from django.db import transaction
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.core.jobs import Full, take_turns
from backend.history import moments
from backend.history.moments import Moment
from backend.history.running import RunCall, calls_until
from backend.lines.store import pinned_line
from backend.live import publishing
from backend.live.models import CommandRecord, LiveTwin, Result, Run
from backend.live.orders import PublishRevision
from backend.whatif import agenda, options
from backend.whatif.models import Origin
from twin.engine import Twin
from twin.errors import InputError

KEPT_PER_USER = 10  # of those that no comparison and no fork needs
KEPT_FOR = datetime.timedelta(days=1)
MOST_WAITING = 4  # requests of one web process

_PLAN = ("timetable", "standing", "today", "following", "asked")
_places, _turn = threading.BoundedSemaphore(MOST_WAITING), threading.Lock()


@contextmanager
def engine_turn() -> Iterator[None]:
    """A web process works on one engine at a time, so that its frames keep going out."""
    if not _places.acquire(blocking=False):
        raise Full("Too many forks are being made. Try again in a moment.")
    try:
        with _turn:
            yield
    finally:
        _places.release()


def source_of(twin: LiveTwin) -> str:
    return twin.sandbox.source if twin.sandbox else twin.pk


def find(twin: LiveTwin, origin_id: int) -> Origin:
    found = Origin.objects.filter(pk=origin_id, source=source_of(twin)).first()
    if found is None:
        raise InputError.at("origin", f"{twin} has no origin {origin_id}; it may have expired")
    return found


def capture(twin: LiveTwin, moment: Moment | None, user: User) -> tuple[Origin, Twin]:
    """Also returns an engine at that moment, which is the caller's own."""
    run, engine = moments.run_at(twin.pk, moment), moments.engine_at(twin.pk, moment)
    origin = Origin(
        twin_id=twin.pk,
        source=source_of(twin),
        run=run.pk,
        day=engine.day,
        t=engine.t,
        date=run.first_date + datetime.timedelta(engine.day),
        line_revision_id=run.line_revision_id,
        plan=_plan_at(run, engine),
        checkpoint=engine.checkpoint(),
        calls=msgspec.json.encode(calls_until(run, engine.day, engine.t)).decode(),
        steps=options.to_json(agenda.steps_after(twin.pk, engine.tick)),
        created_by=user,
    )
    with transaction.atomic():
        _prune(user)
        origin.save()
    return origin, engine


def hold(origin: Origin) -> None:
    """Keeps it from being pruned until the transaction ends."""
    take_turns(Origin)
    if not Origin.objects.filter(pk=origin.pk).exists():
        raise InputError.at("origin", f"the origin {origin.pk} has just expired")


def engine_of(origin: Origin) -> Twin:
    return Twin.restore(pinned_line(origin.line_revision_id), bytes(origin.checkpoint))


def calls_of(origin: Origin) -> list[RunCall]:
    return msgspec.json.decode(origin.calls, type=list[RunCall])


def _prune(user: User) -> None:
    take_turns(Origin)
    unused = Origin.objects.filter(comparisons=None, forks=None).only("pk")
    surplus = unused.filter(created_by=user).order_by("-pk")[KEPT_PER_USER - 1 :]
    unused.filter(pk__in=surplus).delete()
    unused.filter(created_at__lt=Now() - KEPT_FOR).delete()


def _plan_at(run: Run, engine: Twin) -> dict[str, Any]:
    """The run's revisions as they were then: its publications are gone through again."""
    given = CommandRecord.objects.filter(run=run, body__kind="plan.publish", turn__isnull=False)
    then = run
    if engine.day != run.day or given.filter(tick__gt=engine.tick).exists():
        then = _first_plan(run, list(given.filter(result=Result.APPLIED)))
        for record in given.filter(tick__lte=engine.tick).order_by("turn"):
            if record.day != then.day:
                publishing.roll_over(then, record.day or 0)
            publishing.note_published(
                then,
                msgspec.convert(record.body, PublishRevision),
                applied=record.result == Result.APPLIED,
                by_calendar=record.user_id is None,
            )
        if engine.day != then.day:
            publishing.roll_over(then, engine.day)
    names = (f"{name}_revision_id" for name in _PLAN)
    return {name: getattr(then, name) for name in names} | {"scripted": run.scripted}


def _first_plan(run: Run, published: list[CommandRecord]) -> Run:
    """Where a later publication has overwritten a revision, that of the fresh start stands in."""
    lasting = [record for record in published if record.body["days"] != "today"]
    dawn_changed = any((record.day or 0) < run.day for record in lasting)
    first_id = run.timetable_revision_id if dawn_changed else run.dawn_revision_id
    by_hand = any(record.user_id for record in lasting)
    first = Run(
        timetable_revision_id=run.timetable_revision_id,
        standing_revision_id=first_id if by_hand else run.standing_revision_id,
    )
    publishing.begin_on(first, first_id)
    return first
