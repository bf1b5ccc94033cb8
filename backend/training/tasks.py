"""The sandboxes' worker also keeps the recordings of drills, so no debrief waits for a long job."""

from celery import signals

from backend.celery import keep_watch, serves
from backend.training import recordings


@signals.worker_ready.connect
def _start_watch(**_: object) -> None:
    if serves("sandbox"):
        keep_watch(lambda rounds: recordings.keep_next())
