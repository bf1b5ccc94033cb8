"""Notes the platform's own troubles among a twin's events: breaks in its frames, and the disk."""

import logging
import time

from django.db import Error as DatabaseError
from django.db import connection
from django.db.models.functions import Now

from backend.availability import disk
from backend.history.store import record_events
from backend.live import runs
from backend.live.models import LiveTwin, Run
from backend.live.runner import Runner
from backend.monitoring import breaks
from twin.events import Event, Kind, Value

LONGEST_GAP_S = 2.0  # GBT 13.1.3.1

log = logging.getLogger(__name__)


class Logbook:
    def __init__(self, runner: Runner, cause: str = "") -> None:
        """`cause` is why this worker's last runner of the twin ended, if it knows."""
        twin = LiveTwin.objects.annotate(now=Now()).get(pk=runner.lease.twin_id)
        self._runner, self._worker = runner, twin.holder
        self._cause = (twin.change or cause) if twin.framed_at else ""
        self._shown_at = time.monotonic()
        if twin.framed_at:
            self._shown_at -= (twin.now - twin.framed_at).total_seconds()
        self._disk: disk.Level = "ok"

    def after_frame(self) -> None:
        if (level := disk.level()) != self._disk:
            self._disk = level
            self._note(Kind.DISK_SPACE, level=level, free_mb=(disk.free_bytes() or 0) // 10**6)
        if not self._runner.published:
            self._cause = self._cause or "broker"
            return
        now = time.monotonic()
        gap_s, self._shown_at = round(now - self._shown_at, 1), now
        if self._cause or gap_s > LONGEST_GAP_S:
            cause, self._cause = self._cause or "stall", ""
            self._note(Kind.FRAMES_RESUMED, gap_s=gap_s, cause=cause, worker=self._worker)
            breaks.note(self._runner.lease.twin_id, cause)

    def _note(self, kind: Kind, **params: Value) -> None:
        with self._runner.lease.fenced(change=""):
            _record(self._runner.run, kind, **params)


def note_web_gap(gap_s: float) -> None:
    connection.close()  # it may date from before a restart of the database
    try:
        for twin in LiveTwin.objects.filter(sandbox=None).select_related("run"):
            _record(twin.run, Kind.FRAMES_RESUMED, gap_s=round(gap_s, 1), cause="web", worker=None)
    except DatabaseError as error:
        log.warning("Could not log the web server's break: %s", error)
    finally:
        connection.close()


def _record(run: Run, kind: Kind, **params: Value) -> None:
    record_events(run, [Event(run.day, runs.time_s(run), kind, params)])
    log.warning("%s: %s", kind, params, extra={"twin": run.twin_id})
