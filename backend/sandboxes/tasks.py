"""Sandboxes run on a queue of their own, so that none can delay a monitored twin."""

import logging
import threading
from collections import Counter
from collections.abc import Callable

from celery import signals
from django.db import InterfaceError, OperationalError

from backend.celery import app, keep_watch, serves
from backend.live import lease, tasks
from backend.live.models import Sandbox
from backend.sandboxes import lifecycle

SWEEP_EVERY = 10  # rounds of the watch
MOST_FAILURES = 3  # of slices in a row

log = logging.getLogger(__name__)
_failures: Counter[str] = Counter()
_preparing = threading.Lock()  # one at a time, so that the others' frames keep coming


@app.task(expires=tasks.TASK_EXPIRY_S)
def prepare(sandbox_id: str) -> None:
    if not _preparing.acquire(blocking=False):
        return  # the watch will ask again
    try:
        ready = lifecycle.prepare(sandbox_id)
    finally:
        _preparing.release()
    if ready:
        run_slice.delay(sandbox_id)


@app.task(expires=tasks.TASK_EXPIRY_S)
def run_slice(sandbox_id: str) -> None:
    """A scenario that breaks the engine would break it again after each recovery."""
    try:
        tasks.run_chain(sandbox_id, ask_to_run)
    except (OperationalError, InterfaceError) as error:  # the watch finds it once that is back
        log.warning("The sandbox %s has lost the database: %s", sandbox_id, error)
    except Exception:
        _failures[sandbox_id] += 1
        if _failures[sandbox_id] >= MOST_FAILURES:
            del _failures[sandbox_id]
            lifecycle.fail(Sandbox.objects.filter(pk=sandbox_id), [lifecycle.ENGINE_FAILED])
        raise
    del _failures[sandbox_id]


def ask_to_prepare(sandbox_id: str) -> None:
    _ask(prepare.delay, sandbox_id)


def ask_to_run(sandbox_id: str) -> None:
    _ask(run_slice.delay, sandbox_id)


def _ask(send: Callable[[str], object], sandbox_id: str) -> None:
    try:
        send(sandbox_id)
    except Exception as error:  # the watch finds it once the broker is back
        log.warning("Could not queue the sandbox %s: %s", sandbox_id, error)


def _look(rounds: int) -> None:
    for sandbox_id in lease.abandoned_sandboxes():
        run_slice.delay(sandbox_id)
    waiting = Sandbox.objects.filter(state=Sandbox.State.PREPARING).order_by("used_at")
    if not _preparing.locked() and (first := waiting.first()):
        prepare.delay(first.pk)
    if rounds % SWEEP_EVERY == 0:
        lifecycle.sweep()
        tasks.forget_removed()


@signals.worker_ready.connect
def _start_watch(**_: object) -> None:
    if serves("sandbox"):
        keep_watch(_look)
