"""Starts a child again when it dies: at once, or after ever longer waits if it keeps failing."""

import time
from collections.abc import Callable
from contextlib import suppress

from backend.launch.process import Child

LONGEST_WAIT_S = 30
RECOVERED_AFTER_S = 60  # a child that has lived this long begins with a clean record
STARTED_AFTER_S = 5  # and so does one that a signal ends after this long, which is not its fault
TOO_MANY_DEATHS = 4


class Revival:
    """It never gives up, as the cause may pass: a full disk, or a server that is away."""

    def __init__(
        self, child: Child, tell: Callable[[str], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.child, self._tell, self._clock = child, tell, clock
        self._deaths, self._started_at = 0, clock()
        self._due: float | None = None

    def look(self) -> bool:
        """Whether the child was found dead."""
        if self.child.process.poll() is None:
            return False
        now = self._clock()
        if self._due is None:
            self._due = now + self._note_death(now)
        if now >= self._due:
            self._due, self._started_at = None, now
            with suppress(OSError):  # which counts as another death
                self.child.start()
        return True

    def _note_death(self, now: float) -> int:
        """Returns the seconds to wait."""
        status = self.child.process.returncode
        clean = now - self._started_at > (STARTED_AFTER_S if status < 0 else RECOVERED_AFTER_S)
        self._deaths = 1 if clean else self._deaths + 1
        wait_s: int = min(2 ** (self._deaths - 1) // 2, LONGEST_WAIT_S)
        when = f"in {wait_s} s" if wait_s else "now"
        what = f"stopped with status {status}, and starts again {when}"
        with suppress(OSError):  # our own output may be on the disk that is full
            if self._deaths == TOO_MANY_DEATHS:
                self._tell(str(self.child.failure(f"keeps stopping. It {what}")))
            else:
                self._tell(f"{self.child.name} {what}.")
        return wait_s
