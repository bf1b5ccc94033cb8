"""The feed's own clock: which of its times to believe, and what it shows between reports.

`wall_s` is any steady count of real seconds.
"""

from collections.abc import Sequence
from statistics import median_low

from msgspec import Struct

AHEAD_S = 30.0  # of the feed's clock; a report from further in the future is wild
SPREAD_S = 120.0  # allowed among times that the feed's clock is still to be set by
BEHIND_S = 300.0  # an older one tells nothing about where a train is
STEP_BATCHES = 3  # in a row that agree on another time, for the feed's clock to have been reset
FASTEST = 60  # a recording, or another twin, may be played this much faster than real time
ANCHORS = 10
RATE_OVER_S = 2.0
SLIP_S = 5.0  # a feed that has fallen this far behind its own pace has paused


class TimeGate(Struct):
    """Keeps one wrong clock from moving the twin's."""

    local_s: float | None = None  # the newest time believed
    wall_s: float = 0.0
    pace: float = 1.0  # how fast it last ran
    rival_s: float = 0.0  # the time of the last batch that was disbelieved as a whole
    rival_wall_s: float = 0.0
    rivals: int = 0  # how many such have agreed

    def window(self, times_s: Sequence[float], wall_s: float) -> tuple[float, float, bool]:
        """The times to believe in a batch, and whether the feed's clock has been reset."""
        middle_s, step = median_low(times_s), False
        if self.local_s is not None:
            low_s, high_s = self.local_s - BEHIND_S, self.local_s + self._elapsed_s(wall_s)
            step = not any(low_s <= time_s <= high_s for time_s in times_s)
            if step and not self._confirmed(middle_s, wall_s):
                return low_s, high_s, False
        if step or self.local_s is None:
            low_s, high_s, self.local_s = middle_s - BEHIND_S, middle_s + SPREAD_S, middle_s - 1
        newest_s = max(time_s for time_s in times_s if time_s <= high_s)
        if newest_s > self.local_s:
            if not step:
                self.pace = _pace(newest_s - self.local_s, wall_s - self.wall_s)
            self.local_s, self.wall_s = newest_s, wall_s
        self.rivals = 0
        return low_s, high_s, step

    def _elapsed_s(self, wall_s: float) -> float:
        return max(wall_s - self.wall_s, 0.0) * (2 * self.pace - 1) + AHEAD_S

    def _confirmed(self, time_s: float, wall_s: float) -> bool:
        """A batch that is merely repeated confirms nothing."""
        most_s = FASTEST * (wall_s - self.rival_wall_s) + SPREAD_S
        if not (self.rivals and -SPREAD_S <= time_s - self.rival_s <= most_s):
            self.rivals = 0
        elif time_s <= self.rival_s:
            return False
        elif self.rivals + 1 >= STEP_BATCHES:
            self.pace = _pace(time_s - self.rival_s, wall_s - self.rival_wall_s)
        self.rivals, self.rival_s, self.rival_wall_s = self.rivals + 1, time_s, wall_s
        return self.rivals >= STEP_BATCHES


def _pace(feed_s: float, wall_s: float) -> float:
    return min(max(feed_s // max(wall_s, 1.0), 1.0), FASTEST)


class FeedClock:
    """Runs on from the least delayed of the last reports, at the pace that they keep."""

    def __init__(self) -> None:
        self._anchors: list[tuple[float, float]] = []  # the wall's time, and the feed's
        self.rate = 1

    def hear(self, local_s: float, wall_s: float) -> None:
        if self._anchors and local_s <= self._anchors[-1][1]:
            return
        if (expected_s := self.local_s(wall_s)) and expected_s - local_s > SLIP_S * self.rate:
            self._anchors, self.rate = [], 1
        self._anchors = [*self._anchors[1 - ANCHORS :], (wall_s, local_s)]
        first_wall_s, first_s = self._anchors[0]
        if wall_s - first_wall_s >= RATE_OVER_S:
            rate = (local_s - first_s) / (wall_s - first_wall_s)
            self.rate = min(max(int(rate + 0.2), 1), FASTEST)

    def local_s(self, wall_s: float) -> float | None:
        since = (local_s + self.rate * (wall_s - then_s) for then_s, local_s in self._anchors)
        return max(since, default=None)
