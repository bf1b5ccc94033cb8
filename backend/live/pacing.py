"""The wall clock. Nothing else in a live twin's loop reads it."""

import time
from collections.abc import Callable
from threading import Event

from twin.engine import TICK_S

FRAME_S = TICK_S  # so a twin at speed n runs n ticks a frame
MAX_ARREARS_S = 1.0
WORK_SHARE = 0.8  # of a frame, for running ahead


class Pacer:
    """Frames fall due on a fixed grid, so the time spent on one does not delay the next."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._due = clock()
        self.lag_s = 0.0  # how late the frame that is now due begins

    def next_delay_s(self) -> float:
        """A short hold-up is made good by quick frames. After a long one, the twin just goes on."""
        now = self._clock()
        self.lag_s = max(0.0, now - self._due)
        if self.lag_s > MAX_ARREARS_S:
            self._due = now
        due, self._due = self._due, self._due + FRAME_S
        return max(0.0, due - now)

    def wait(self, stop: Event) -> bool:
        """Sleep until the next frame is due. False if `stop` came first."""
        return not stop.wait(self.next_delay_s())

    def allowance(self) -> Callable[[], bool]:
        """A test of whether this frame still has time for more work."""
        end = self._clock() + WORK_SHARE * FRAME_S
        return lambda: self._clock() < end


def unix_time() -> float:
    return round(time.time(), 3)
