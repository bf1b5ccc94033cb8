"""A live worker's sign of life. It comes from a thread of its own, so no slow frame delays it."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable
from datetime import timedelta
from itertools import islice

from django.db.models.functions import Now

from backend.availability.models import Worker
from backend.live import frames

BEAT_S = 0.2
MISSED_BEATS = 4  # a worker that has missed so many has failed
SILENCE_S = MISSED_BEATS * BEAT_S
STEADY_BEATS = 150
LISTED_FOR = timedelta(minutes=10)  # after its last beat


class Heartbeat:
    def __init__(self, worker: str, name: str, clock: Callable[[], float] = time.monotonic) -> None:
        self.worker, self._name, self._clock = worker, name, clock
        self._last = clock()
        self._gaps_s = deque([0.0], STEADY_BEATS)  # the newest first

    def beat(self, warm: Iterable[str]) -> None:
        news = {"seen_at": Now(), "warm": sorted(warm), "steady": max(self._gaps_s) < SILENCE_S}
        if not Worker.objects.filter(pk=self.worker).update(**news):
            Worker.objects.create(pk=self.worker, name=self._name, pid=os.getpid(), **news)
        now = self._clock()
        self._gaps_s.appendleft(now - self._last)
        self._last = now

    @property
    def patience_s(self) -> float:
        """It counts another's silence in its own beats, as what delays them may delay both."""
        return max(SILENCE_S, sum(islice(self._gaps_s, MISSED_BEATS)))

    @property
    def overdue(self) -> bool:
        """It has been held up since its last beat, so what it has read since may be out of date."""
        return self._clock() - self._last > self.patience_s

    def stop(self) -> None:
        forget(self.worker)


def forget(worker: str) -> None:
    """With its queue."""
    Worker.objects.filter(pk=worker).delete()
    frames.client().delete(worker, f"_kombu.binding.{worker}")


def forget_the_dead() -> None:
    for worker in Worker.objects.filter(seen_at__lt=Now() - LISTED_FOR):
        forget(worker.pk)
