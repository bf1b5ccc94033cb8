"""Runs a monitored twin, slice after slice, for as long as this worker holds it."""

import gc
from collections.abc import Callable
from threading import Event

from backend.availability.logbook import Logbook
from backend.live.runner import Runner
from backend.live.slices import run_slice

SLICE_TICKS = 10_000  # the most that a standby should have to run again, as in a jump


def hold(
    runner: Runner, logbook: Logbook, successor: Callable[[], str | None], stop: Event
) -> None:
    """Until there is a successor, or the worker stops. Either way, the twin is then passed on."""

    def goes_on() -> bool:
        logbook.after_frame()
        return runner.engine.tick < last_tick and not successor()

    while not ((heir := successor()) or stop.is_set()):
        last_tick, day = runner.engine.tick + SLICE_TICKS, (runner.run.pk, runner.run.day)
        run_slice(runner, stop, goes_on=goes_on)
        if day != (runner.run.pk, runner.run.day):
            gc.collect()  # the last day leaves cycles, and a full sweep hardly ever comes by itself
    runner.lease.pass_to(heir)
