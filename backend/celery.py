"""The Celery application, with the queues `live`, `sandbox` and, for all other jobs, `batch`."""

from __future__ import annotations

import logging
import os
import threading
from collections.abc import Callable, Iterable
from itertools import count

from celery import Celery, Task, signals
from django.db import connection

from backend.launch.acks import survive_failed_acks
from backend.launch.collector import collect_seldom
from backend.launch.pulse import WorkerPulse
from backend.monitoring.workers import monitor_celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "backend.settings")
collect_seldom()
survive_failed_acks()
monitor_celery()

app = Celery("beamtwin")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.steps["consumer"].add(WorkerPulse)

WATCH_S = 0.5
SEND_AGAIN_EVERY = 10  # rounds of the watch

log = logging.getLogger(__name__)
stopping = threading.Event()  # set once this worker has been told to stop
job_turn = threading.Lock()  # one job at a time; the batch worker's other thread is for sweeps
_waiting: list[tuple[Task[[int], None], Callable[[], Iterable[int]]]] = []


def serves(queue: str) -> bool:
    """Whether this worker takes tasks from a queue."""
    return queue in app.amqp.queues.consume_from


def keep_watch(look: Callable[[int], None]) -> None:
    """Call `look` with the number of each round, in a thread, until this worker stops."""

    def watch() -> None:
        for rounds in count():
            try:
                look(rounds)
            except Exception as error:  # the servers may come back
                log.warning("Could not look for work: %s", error)
            finally:
                connection.close()
            if stopping.wait(WATCH_S):
                return

    threading.Thread(target=watch, name="watch", daemon=True).start()


def batch_task(
    name: str, work: Callable[[int, Callable[[], bool]], None], queued: Callable[[], Iterable[int]]
) -> Task[[int], None]:
    """The task that works on a stored job. `queued` gives the ids of those that wait."""

    @app.task(name=name)
    def task(job_id: int) -> None:
        with job_turn:
            if stopping.is_set():
                task.delay(job_id)  # fetched ahead by a worker that is stopping; leave it
            else:
                work(job_id, stopping.is_set)

    _waiting.append((task, queued))
    return task


def _send_waiting_again(rounds: int) -> None:
    """A job that waits while this worker runs none has lost its task, as when a server restarts."""
    if rounds % SEND_AGAIN_EVERY == 0 and not job_turn.locked():
        for task, queued in _waiting:
            for job_id in queued():
                task.delay(job_id)


@signals.worker_ready.connect
def _start_watch(**_: object) -> None:
    if serves("batch"):
        keep_watch(_send_waiting_again)


@signals.worker_shutting_down.connect
def _stop(**_: object) -> None:
    stopping.set()
