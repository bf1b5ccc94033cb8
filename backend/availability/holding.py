"""Runs a monitored twin, slice after slice, for as long as this worker holds it."""

import gc
from collections.abc import Callable
from threading import Event

from backend.availability.logbook import Logbook
from backend.live.runner import Runner
from backend.monitoring import metrics

SLICE_FRAMES = 50  # ten seconds; each slice ends with a checkpoint
SLICE_TICKS = 10_000  # the most that a standby should have to run again, as in a jump


def hold(
    runner: Runner, logbook: Logbook, successor: Callable[[], str | None], stop: Event
) -> None:
    """Until there is a successor, or the worker stops. Either way, the twin is then passed on."""
    seq, tick, day = runner.seq, runner.engine.tick, (runner.run.pk, runner.run.day)
    while not (heir := successor()) and runner.pacer.wait(stop):
        with metrics.making_frame(runner.lease.twin_id, runner.pacer.lag_s):
            runner.step()
        logbook.after_frame()
        if runner.seq - seq >= SLICE_FRAMES or runner.engine.tick - tick >= SLICE_TICKS:
            runner.save_checkpoint()
            seq, tick = runner.seq, runner.engine.tick
        if day != (day := (runner.run.pk, runner.run.day)):
            gc.collect()  # the last day leaves cycles, and a full sweep hardly ever comes by itself
    runner.save_checkpoint()
    runner.lease.pass_to(heir)
