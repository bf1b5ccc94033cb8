"""A sandbox from its opening to its removal."""

import secrets
from collections.abc import Collection, Iterable
from datetime import timedelta

import msgspec
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

from backend.accounts.models import Share, User
from backend.core.jobs import Full, problems_text, take_turns
from backend.live import frames, runs
from backend.live.models import LiveTwin, Sandbox
from backend.live.removal import remove_twin
from backend.sandboxes.purposes import Prepared, Purpose
from twin.errors import InputError, Problem

PER_USER = 2
UNWATCHED = timedelta(minutes=3)  # with no socket open, and no request about it
UNUSED = timedelta(hours=1)  # with no command and no new beginning, as in a forgotten tab
LINK_TOUR = timedelta(minutes=10)  # the longest that a link's tour holds a place
DRILL_UNWATCHED = timedelta(hours=2)  # its trainees may come later, or take a break
# A drill holds its sandbox until it has ended and its recording has been kept.
HELD = Q(session__keeping=True) | (
    Q(session__isnull=False, session__ended_at=None) & ~Q(state=Sandbox.State.FAILED)
)
ENGINE_FAILED = Problem("sandbox", "the engine failed; the sandbox worker's log has the cause")


@transaction.atomic
def open_sandbox(source: LiveTwin, owner: User, purpose: Purpose, *, paused: bool) -> Sandbox:
    purpose.vet(owner)
    make_room(owner)
    return create(source, owner, purpose, paused=paused)


def make_room(owner: User, keep: Collection[str] = ()) -> None:
    """A user who has as many as are allowed gives up the one that has been unused for longest.

    Those in `keep` count as just used. A drill under way is never given up.
    """
    take_turns(Sandbox)
    Sandbox.objects.filter(pk__in=keep).update(seen_at=Now(), used_at=Now())
    remove(expired())
    own = Sandbox.objects.filter(~HELD, owner=owner, share=None)
    remove(own.order_by("-used_at", "-created_at")[PER_USER - 1 :])


def create(
    source: LiveTwin, owner: User, purpose: Prepared | frames.ForkView, **fields: object
) -> Sandbox:
    """The caller has taken its turn."""
    if Sandbox.objects.count() >= Sandbox.MOST:
        raise Full(f"All {Sandbox.MOST} sandboxes are in use. Try again in a few minutes.")
    revisions = {
        "line_revision_id": source.run.line_revision_id,
        "timetable_revision_id": source.run.today_revision_id,
    }
    return Sandbox.objects.create(
        id=Sandbox.PREFIX + secrets.token_hex(4),
        owner=owner,
        source=source.sandbox.source if source.sandbox else source.pk,
        purpose=msgspec.to_builtins(purpose),
        **revisions | fields,
    )


def begin_again(sandbox: Sandbox, purpose: Purpose) -> None:
    purpose.vet(sandbox.owner)
    Sandbox.objects.filter(pk=sandbox.pk).update(
        purpose=msgspec.to_builtins(purpose),
        paused=False,
        state=Sandbox.State.PREPARING,
        problems="[]",
        wishes=F("wishes") + 1,
        seen_at=Now(),
        used_at=Now(),
    )


def prepare(sandbox_id: str) -> bool:
    """Give a sandbox the twin that it waits for. False if there is none to run."""
    waiting = Sandbox.objects.filter(pk=sandbox_id, state=Sandbox.State.PREPARING)
    if (sandbox := waiting.first()) is None:
        return False
    unchanged = waiting.filter(wishes=sandbox.wishes)
    try:
        engine, script = msgspec.convert(sandbox.purpose, Prepared).begin(sandbox)
    except InputError as error:
        fail(unchanged, error.problems)
        return False
    except Exception:
        fail(unchanged, [ENGINE_FAILED])
        raise
    with transaction.atomic():
        _hold_twin(sandbox_id)
        if not unchanged.update(state=Sandbox.State.READY, seen_at=Now()):
            return False
        runs.start_sandbox(sandbox, engine, script)
    return True


def fail(sandboxes: QuerySet[Sandbox], problems: Iterable[Problem]) -> None:
    sandboxes.update(state=Sandbox.State.FAILED, problems=problems_text(problems))


def expired() -> QuerySet[Sandbox]:
    idle = Q(seen_at__lt=Now() - UNWATCHED) | Q(used_at__lt=Now() - UNUSED)
    over = Q(created_at__lt=Now() - LINK_TOUR) | ~Q(share__in=Share.valid())
    deserted = Q(seen_at__lt=Now() - DRILL_UNWATCHED)
    return Sandbox.objects.filter((idle & ~HELD) | deserted | (Q(share__isnull=False) & over))


def sweep() -> None:
    """Keep the sandboxes that somebody watches, and remove the idle ones."""
    watched = frames.watched(Sandbox.objects.values_list("pk", flat=True))
    Sandbox.objects.filter(pk__in=watched).update(seen_at=Now())
    remove(expired())


def remove(sandboxes: Iterable[Sandbox]) -> None:
    """With its twin and all that was recorded of it."""
    for sandbox in list(sandboxes):
        _remove(sandbox.pk)


@transaction.atomic
def _remove(sandbox_id: str) -> None:
    _hold_twin(sandbox_id)
    Sandbox.objects.select_for_update().filter(pk=sandbox_id).first()  # or for its first run
    remove_twin(sandbox_id)
    Sandbox.objects.filter(pk=sandbox_id).delete()


def _hold_twin(sandbox_id: str) -> None:
    """Waits for a frame to end. Whoever locks both rows takes the twin's first."""
    LiveTwin.objects.select_for_update().filter(pk=sandbox_id).first()
