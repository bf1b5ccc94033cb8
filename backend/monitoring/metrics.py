"""What one process measures. `exchange` brings the figures of all processes together."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

BUCKETS_S = 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5
RECENT_S = 5  # a gauge has the worst value of this long, or a scrape would miss most peaks
IDLE_S = 60  # after this, a twin's series go: sandboxes come and go for ever

registry = CollectorRegistry()
ProcessCollector(registry=registry)


class Timing:
    """A histogram for each twin, and a gauge of its worst recent value."""

    def __init__(self, name: str, meaning: str) -> None:
        self.worst_name = f"beamtwin_{name}_max_seconds"
        self._all = Histogram(
            f"beamtwin_{name}_seconds", meaning, ["twin"], registry=registry, buckets=BUCKETS_S
        )
        meaning = f"{meaning}, at worst in the last {RECENT_S} s"
        self._worst = Gauge(self.worst_name, meaning, ["twin"], registry=registry)
        self._recent: dict[str, deque[tuple[float, float]]] = {}
        self._lock = threading.Lock()

    def observe(self, twin_id: str, seconds: float) -> None:
        with self._lock:
            self._all.labels(twin_id).observe(seconds)
            recent = self._recent.setdefault(twin_id, deque(maxlen=10 * RECENT_S))
            recent.append((time.monotonic(), seconds))

    def review(self, now: float) -> list[str]:
        """Brings the gauge up to date. Returns the twins that it has forgotten."""
        with self._lock:
            for twin_id, recent in self._recent.items():
                if values := [seconds for at, seconds in recent if now - at < RECENT_S]:
                    self._worst.labels(twin_id).set(max(values))
                else:
                    self._worst.remove(twin_id)
            idle = [twin for twin, recent in self._recent.items() if now - recent[-1][0] > IDLE_S]
            for twin_id in idle:
                del self._recent[twin_id]
                self._all.remove(twin_id)
        return idle


TICK_LAG = Timing("tick_lag", "How long after its due time a frame was begun")
FRAME_TIME = Timing("frame_time", "How long a frame took to make, store and publish")
FRAME_DELAY = Timing("frame_delay", "From a frame's making until the last socket was given it")
VIEWERS = "beamtwin_viewers"

_viewers = Gauge(VIEWERS, "Open sockets of a twin", ["twin", "kind"], registry=registry)
_sent = Counter("beamtwin_frames_sent", "Frames given to sockets", ["twin"], registry=registry)
_skipped = Counter(
    "beamtwin_frames_skipped", "Frames that a socket was too slow for", ["twin"], registry=registry
)
_open: dict[tuple[str, str], int] = {}


@contextmanager
def making_frame(twin_id: str, lag_s: float) -> Iterator[None]:
    began = time.monotonic()
    yield
    TICK_LAG.observe(twin_id, lag_s)
    FRAME_TIME.observe(twin_id, time.monotonic() - began)


def frame_shown(twin_id: str, delay_s: float, *, sent: int, skipped: int) -> None:
    FRAME_DELAY.observe(twin_id, max(0.0, delay_s))  # two hosts' clocks may differ
    _sent.labels(twin_id).inc(sent)
    _skipped.labels(twin_id).inc(skipped)


@contextmanager
def viewing(twin_id: str, *, guest: bool) -> Iterator[None]:
    labels = twin_id, "guest" if guest else "user"
    _open[labels] = _open.get(labels, 0) + 1
    _viewers.labels(*labels).inc()
    try:
        yield
    finally:
        _open[labels] -= 1
        _viewers.labels(*labels).dec()
        if not _open[labels]:
            del _open[labels]
            _viewers.remove(*labels)


def review(now: float) -> None:
    """To be called before the registry is read, with the monotonic time."""
    TICK_LAG.review(now)
    FRAME_TIME.review(now)
    for twin_id in FRAME_DELAY.review(now):
        _sent.remove(twin_id)
        _skipped.remove(twin_id)
