"""The right to run a twin. Each new holder gets a higher epoch, which fences off all before it.

Times come from the database's clock, so workers need not agree on theirs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now

from backend.live.models import LiveTwin, Sandbox

TERM = timedelta(seconds=3)  # every frame renews it
HANDOVER = timedelta(seconds=0.5)  # after this, a twin that nobody has taken counts as abandoned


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


@transaction.atomic
def acquire(twin_id: str) -> Lease | None:
    twin = LiveTwin.objects.filter(pk=twin_id)
    if twin.filter(leased_until__lte=Now()).update(epoch=F("epoch") + 1, leased_until=Now() + TERM):
        return Lease(twin_id, twin.get().epoch)
    return None


def abandoned(*, sandboxes: bool = False) -> list[str]:
    kind = Q(sandbox__state=Sandbox.State.READY) if sandboxes else Q(sandbox=None)
    twins = LiveTwin.objects.filter(kind, leased_until__lt=Now() - HANDOVER)
    return list(twins.values_list("pk", flat=True))
