"""The right to run a twin. Each new holder gets a higher epoch, which fences off all before it.

Times come from the database's clock, so workers need not agree on theirs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from backend.live.models import LiveTwin, Sandbox

TERM = timedelta(seconds=3)  # every frame renews it
HANDOVER = timedelta(seconds=0.5)  # after this, a sandbox that nobody has taken counts as abandoned

_END_TRANSACTIONS = """SELECT pg_terminate_backend(pid, 200) FROM pg_stat_activity
    WHERE application_name = %s AND datname = current_database() AND xact_start IS NOT NULL"""
# One statement that waits for no lock: it neither stalls its worker, nor can be frozen half-way.
_SEIZE = """UPDATE live_livetwin SET epoch = epoch + 1, holder = %s, successor = '', change = %s,
        held_since = now(), leased_until = now() + make_interval(secs => %s)
    WHERE id = (SELECT id FROM live_livetwin WHERE id = %s AND epoch = %s
        FOR NO KEY UPDATE SKIP LOCKED)"""


class LeaseLost(Exception):
    """Another worker has taken the twin, or it was started afresh."""


@dataclass(frozen=True)
class Lease:
    twin_id: str
    epoch: int

    @contextmanager
    def fenced(self, **changes: object) -> Iterator[None]:
        """A transaction that renews the lease, and that runs only if it is still ours."""
        with transaction.atomic():
            held = LiveTwin.objects.filter(pk=self.twin_id, epoch=self.epoch)
            if not held.update(**{"leased_until": Now() + TERM, **changes}):
                raise LeaseLost(self.twin_id)
            yield

    def renew(self) -> None:
        with self.fenced():
            pass

    def release(self) -> None:
        with self.fenced(leased_until=Now()):
            pass

    def pass_to(self, worker: str | None) -> None:
        """Without a worker, it is left to whichever stands by."""
        hands = {"holder": worker or "", "successor": "", "held_since": Now()}
        with self.fenced(epoch=self.epoch + 1, change="switchover" if worker else "", **hands):
            pass


def acquire(twin_id: str) -> Lease | None:
    """For whichever worker asks first, once the last lease has ended."""
    return _next_lease(twin_id, LiveTwin.objects.filter(leased_until__lte=Now()))


def resume(twin_id: str, worker: str) -> Lease | None:
    """For the worker that holds the twin, at any time."""
    return _next_lease(twin_id, LiveTwin.objects.filter(holder=worker))


@transaction.atomic
def _next_lease(twin_id: str, free: QuerySet[LiveTwin]) -> Lease | None:
    if free.filter(pk=twin_id).update(epoch=F("epoch") + 1, leased_until=Now() + TERM):
        return Lease(twin_id, LiveTwin.objects.get(pk=twin_id).epoch)
    return None


def seize(twin_id: str, epoch: int, holder: str | None, worker: str) -> bool:
    """Make `worker` the holder, unless the twin has moved on from `epoch`.

    A holder that froze inside a transaction still has its locks, so that is rolled back first.
    """
    with connection.cursor() as cursor:
        if holder:
            cursor.execute(_END_TRANSACTIONS, [holder])
        change = "worker_lost" if holder else "worker_stopped"
        cursor.execute(_SEIZE, [worker, change, TERM.total_seconds(), twin_id, epoch])
        return bool(cursor.rowcount)


def abandoned_sandboxes() -> list[str]:
    ready = LiveTwin.objects.filter(sandbox__state=Sandbox.State.READY)
    return list(ready.filter(leased_until__lt=Now() - HANDOVER).values_list("pk", flat=True))
