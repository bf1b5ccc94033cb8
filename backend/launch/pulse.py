"""A file that a worker or the scheduler keeps touching, for a container's health check."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import beat, bootsteps

EVERY_S = 5


def touch() -> None:
    if path := os.environ.get("BEAMTWIN_PULSE"):
        with suppress(OSError):  # the check then fails, which is all that should
            Path(path).touch()


class WorkerPulse(bootsteps.StartStopStep):
    """It beats only while the worker is connected to its broker and its event loop turns."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, parent: Any) -> None:
        touch()
        self._timer = parent.timer.call_repeatedly(EVERY_S, touch)

    def stop(self, parent: Any) -> None:
        if self._timer:
            self._timer.cancel()


class PulsingScheduler(beat.Scheduler):
    max_interval = EVERY_S

    def tick(self, *arguments: Any, **options: Any) -> Any:
        touch()
        return super().tick(*arguments, **options)
