"""A twin as a chain of Celery tasks that any worker may fetch, which is how sandboxes run.

The lease makes a repeated or stray task harmless: it finds the twin taken, and ends.
"""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable

from backend.celery import stopping
from backend.live import lease
from backend.live.models import LiveTwin
from backend.live.runner import Runner
from backend.live.slices import SLICE_FRAMES, run_slice
from backend.monitoring import logs
from backend.shadow.runner import runner_for
from backend.training.models import Session
from backend.training.runner import DrillRunner

TASK_EXPIRY_S = 10

log = logging.getLogger(__name__)
_resting: dict[str, Runner] = {}  # what this process's last slice of each twin left
_busy: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def run_chain(twin_id: str, send_next: Callable[[str], object]) -> None:
    logs.about(twin=twin_id)
    busy = _busy[twin_id]
    if not busy.acquire(blocking=False):
        return  # a slow frame has let the lease run out, but its slice goes on
    try:
        finished = work_slice(twin_id)
    finally:
        busy.release()
    if finished and not stopping.is_set():
        send_next(twin_id)


def work_slice(twin_id: str, frames: int = SLICE_FRAMES) -> bool:
    """Run a twin for some frames, if it is free. Returns whether the next slice is due."""
    held = lease.acquire(twin_id)
    if held is None:
        return False
    runner = _resting.pop(twin_id, None)
    try:
        if runner and runner.lease.epoch + 1 == held.epoch:
            runner.lease = held  # nobody had it in between, so engine and pace carry straight on
        else:
            runner = recover(held)
        run_slice(runner, stopping, frames)
        held.release()
    except lease.LeaseLost:
        log.warning("The twin %s has passed to another worker or run, or is gone", twin_id)
        return False
    _resting[twin_id] = runner
    return True


def recover(held: lease.Lease) -> Runner:
    """The runner of whatever kind of twin it is."""
    drill = Session.objects.filter(sandbox=held.twin_id).exists()
    return DrillRunner(held) if drill else runner_for(held)


def forget_removed() -> None:
    """Free what this process has kept of twins that no longer exist."""
    for twin_id in set(_busy.copy()) - set(LiveTwin.objects.values_list("pk", flat=True)):
        _resting.pop(twin_id, None)
        _busy.pop(twin_id, None)
