"""The tasks of a live worker, and the thread that beats its heart and starts them.

They go through a queue that only this worker reads, so a twin stays with its worker, and one that
freezes holds no task that another needs.
"""

from __future__ import annotations

import logging
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from typing import Any

import redis
from celery import Task, signals
from django.db import InterfaceError, OperationalError, connection

from backend.availability import disk_alarm, heartbeat, holding
from backend.availability.logbook import Logbook
from backend.availability.watch import Watch
from backend.celery import app, serves, stopping
from backend.live import lease, spares
from backend.live.tasks import TASK_EXPIRY_S, recover
from backend.monitoring import logs
from twin.kernel.compile import warm_up

WORKER = f"live-{secrets.token_hex(4)}"
TIDY_EVERY = 300  # beats

log = logging.getLogger(__name__)
_watch: Watch
_gone = threading.Event()
_guard = threading.Lock()
_under_way: set[tuple[str, str]] = set()  # tasks, each with its twin
_cut_off: set[str] = set()  # the twins whose last runner lost the database


@app.task(expires=TASK_EXPIRY_S)
def run_twin(twin_id: str) -> None:
    with _alone(run_twin, twin_id) as alone:
        try:
            if alone and not stopping.is_set() and (held := lease.resume(twin_id, WORKER)):
                _run(held)
        except lease.LeaseLost:
            log.warning("The twin %s has passed to another worker or run, or is gone", twin_id)
        except (OperationalError, InterfaceError) as error:
            log.warning("The twin %s has lost the database: %s", twin_id, error)
            _cut_off.add(twin_id)
            disk_alarm.show_unstored(twin_id)


@app.task(expires=TASK_EXPIRY_S)
def warm_twin(twin_id: str) -> None:
    with _alone(warm_twin, twin_id) as alone:
        if alone:
            spares.warm(twin_id)


def _run(held: lease.Lease) -> None:
    runner = recover(held)
    logbook = Logbook(runner, "database" if held.twin_id in _cut_off else "")
    _cut_off.discard(held.twin_id)
    try:
        holding.hold(runner, logbook, lambda: _watch.successors.get(held.twin_id), stopping)
    finally:
        spares.keep(runner.run, runner.engine)


@contextmanager
def _alone(task: Task[[str], None], twin_id: str) -> Iterator[bool]:
    """Yields whether this is the only such task of the twin."""
    logs.about(twin=twin_id)
    key = task.name, twin_id
    with _guard:
        alone = key not in _under_way
        _under_way.add(key)
    try:
        yield alone
    finally:
        if alone:
            _under_way.remove(key)


def _start(task: Task[[str], None], twin_id: str) -> bool:
    if (task.name, twin_id) in _under_way:
        return False
    task.apply_async((twin_id,), queue=WORKER, retry=False)
    return True


def _beat(heart: heartbeat.Heartbeat) -> None:
    """It keeps its connection, so that it never waits for the pool."""
    for beats in count():
        try:
            _watch.look(stopping=stopping.is_set())
            if beats % TIDY_EVERY == TIDY_EVERY - 1:
                heartbeat.forget_the_dead()
        except Exception as error:  # the servers may come back
            log.warning("Could not look for twins that need a worker: %s", error)
            connection.close()
        if _gone.wait(heartbeat.BEAT_S):
            break
    with suppress(OperationalError, redis.RedisError):  # its silence will tell
        heart.stop()
    connection.close()


@signals.worker_init.connect
def _prepare(**_: object) -> None:
    if serves("live"):
        connection.settings_dict["OPTIONS"]["application_name"] = WORKER
        app.amqp.queues.select_add(WORKER)  # type: ignore[arg-type]
        warm_up()  # before it offers to take a twin


@signals.worker_ready.connect
def _start_watch(sender: Any, **_: object) -> None:
    global _watch
    if serves("live"):
        heart = heartbeat.Heartbeat(WORKER, sender.hostname)
        _watch = Watch(heart, partial(_start, run_twin), partial(_start, warm_twin))
        thread = threading.Thread(target=_beat, args=[heart], name="heartbeat", daemon=True)
        thread.start()

        def stop_watch(**_: object) -> None:
            _gone.set()
            thread.join(heartbeat.SILENCE_S)

        signals.worker_shutdown.connect(stop_watch, weak=False)
