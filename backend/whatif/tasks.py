"""Options run in the batch worker. The sandbox worker lends a hand, one option at a time.

So a comparison uses two cores, and does not wait for a long rehearsal to end.
"""

import logging
import threading

from celery import signals
from django.db import connection

from backend.celery import app, batch_task, serves, stopping
from backend.history.moments import engine_at
from backend.live.models import LiveTwin
from backend.whatif import comparisons
from twin.kernel.compile import warm_up

log = logging.getLogger(__name__)
_helping = threading.Lock()

compare = batch_task("backend.whatif.tasks.compare", comparisons.work, comparisons.JOBS.queued)


@app.task(queue="sandbox")
def help_out() -> None:
    if not _helping.acquire(blocking=False):
        return  # the one that has it goes on until none waits
    try:
        while not stopping.is_set() and (waiting := comparisons.JOBS.queued()):
            comparisons.work(waiting[0], stopping.is_set)
    finally:
        _helping.release()


def send(trial_id: int) -> None:
    compare.delay(trial_id)
    help_out.delay()


@signals.worker_ready.connect
def _warm_up(**_: object) -> None:
    """Or the first what-if would wait for the kernel and an engine."""
    if serves("batch") or serves("sandbox"):
        try:
            warm_up()
            for twin in LiveTwin.objects.filter(sandbox=None).select_related("run"):
                comparisons.keep_spare(twin.run.line_revision_id, engine_at(twin.pk))
        except Exception as error:  # a job will meet it again, and report it
            log.warning("Could not load the engine ahead of its use: %s", error)
        finally:
            connection.close()
