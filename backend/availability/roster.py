"""Which live workers there are, which holds each monitored twin, and which stands by for it."""

from collections import Counter
from datetime import datetime

from django.db.models import F
from django.db.models.functions import Now
from msgspec import Struct

from backend.availability.models import Worker
from backend.live.models import LiveTwin

MOST_TWINS = 12  # of one worker; each needs a thread and a connection
SHOWN_ALIVE_S = 2.0
STUCK_S = 30.0  # past the end of its lease, a twin is taken even from a worker that is alive


class NoStandby(Exception):
    """No other live worker can take the twin."""


class WorkerEntry(Struct):
    """`warm` are the twins for which it has an engine ready. A `steady` one has missed no beat."""

    id: str
    name: str
    pid: int
    started_at: datetime
    silent_s: float
    alive: bool
    steady: bool
    warm: list[str]


class TwinEntry(Struct):
    """`holder` runs it, and `standby` would take it over. `successor` has been asked to.

    It is `orphaned` while it has no holder, or one that is silent or stuck.
    """

    id: str
    epoch: int
    line_revision: int
    holder: str | None
    held_since: datetime
    frame_age_s: float | None
    orphaned: bool = False
    successor: str | None = None
    standby: str | None = None
    warm: bool = False


class Roster(Struct):
    workers: list[WorkerEntry]
    twins: list[TwinEntry]

    @property
    def loads(self) -> Counter[str | None]:
        return Counter(twin.holder for twin in self.twins)

    def candidates(self, twin: TwinEntry) -> list[WorkerEntry]:
        """The workers that could take a twin, the least loaded first."""
        loads = self.loads
        able = (w for w in self.workers if w.alive and loads[w.id] < MOST_TWINS)
        return sorted((w for w in able if w.id != twin.holder), key=lambda w: loads[w.id])

    def successors(self, holder: str) -> dict[str, str]:
        """The twins that a worker should pass on, and to whom: as asked, or to even the load."""
        own = [twin for twin in self.twins if twin.holder == holder]
        asked = {twin.id: twin.successor for twin in own if twin.successor}
        if asked or not own:
            return asked
        oldest = min(own, key=lambda twin: twin.held_since)  # so never what was just handed over
        for worker in self.candidates(oldest)[:1]:
            if worker.steady and oldest.id in worker.warm and self.loads[worker.id] + 1 < len(own):
                return {oldest.id: worker.id}
        return {}


def read(patience_s: float = SHOWN_ALIVE_S) -> Roster:
    """A worker counts as alive until it has been silent for `patience_s`."""
    workers = _workers(patience_s)
    roster = Roster(workers, _twins({worker.id for worker in workers if worker.alive}))
    for twin in roster.twins:
        if able := roster.candidates(twin):
            standby = next((worker for worker in able if twin.id in worker.warm), able[0])
            twin.standby, twin.warm = standby.id, twin.id in standby.warm
    return roster


def switch(twin_id: str) -> TwinEntry:
    """Ask a twin's holder to hand it to its standby, after its next frame (DB61 6.40.1)."""
    twin = next((each for each in read().twins if each.id == twin_id), None)
    if twin is None or twin.standby is None:
        raise NoStandby(f"No other live worker stands by for the twin {twin_id}.")
    twin.successor = twin.standby
    LiveTwin.objects.filter(pk=twin_id, holder=twin.holder or "").update(successor=twin.standby)
    return twin


def _workers(patience_s: float) -> list[WorkerEntry]:
    entries = []
    for row in Worker.objects.annotate(now=Now()).order_by("started_at"):
        silent_s = round((row.now - row.seen_at).total_seconds(), 3)
        alive = silent_s < patience_s
        entries.append(
            WorkerEntry(
                row.pk, row.name, row.pid, row.started_at, silent_s, alive, row.steady, row.warm
            )
        )
    return entries


def _twins(alive: set[str]) -> list[TwinEntry]:
    rows = LiveTwin.objects.filter(sandbox=None).order_by("pk")
    return [
        TwinEntry(
            id=row.pk,
            epoch=row.epoch,
            line_revision=row.line_revision,
            holder=row.holder or None,
            held_since=row.held_since,
            frame_age_s=(row.now - row.framed_at).total_seconds() if row.framed_at else None,
            orphaned=row.holder not in alive
            or (row.now - row.leased_until).total_seconds() > STUCK_S,
            successor=row.successor if row.successor in alive else None,
        )
        for row in rows.annotate(now=Now(), line_revision=F("run__line_revision"))
    ]
