"""What a live worker does at each heartbeat: it takes orphaned twins, and stands by for others."""

import logging
import math
import time
from collections.abc import Callable, Mapping

from backend.availability import roster
from backend.availability.heartbeat import Heartbeat
from backend.live import lease, spares

ASK_AGAIN_S = 1.0  # the broker may lose a task, and a twin's may have ended on an error

log = logging.getLogger(__name__)

Order = Callable[[str], object]


class Watch:
    """`run` and `warm` start that work for a twin in this worker, unless it is under way."""

    def __init__(self, heartbeat: Heartbeat, run: Order, warm: Order) -> None:
        self._heartbeat, self._run, self._warm = heartbeat, run, warm
        self._asked_at: dict[tuple[Order, str], float] = {}
        self.successors: Mapping[str, str] = {}

    def look(self, *, stopping: bool = False) -> None:
        me = self._heartbeat.worker
        self._heartbeat.beat(spares.ready())
        if stopping:
            return
        seen = roster.read(self._heartbeat.patience_s)
        self.successors = seen.successors(me)
        spares.keep_only({twin.id: twin.line_revision for twin in seen.twins})
        for twin in seen.twins:
            if twin.holder == me or (twin.orphaned and twin.standby == me and self._take(twin)):
                self._ask(self._run, twin.id)
                continue
            self._asked_at.pop((self._run, twin.id), None)
            next_in_line = [worker.id for worker in seen.candidates(twin)[:1]] == [me]
            if next_in_line and twin.id not in spares.ready():
                self._ask(self._warm, twin.id)

    def _take(self, twin: roster.TwinEntry) -> bool:
        me = self._heartbeat.worker
        if self._heartbeat.overdue or not lease.seize(twin.id, twin.epoch, twin.holder, me):
            return False
        if twin.holder:
            log.warning("%s takes the twin %s over from %s", me, twin.id, twin.holder)
        return True

    def _ask(self, order: Order, twin_id: str) -> None:
        now = time.monotonic()
        if now - self._asked_at.get((order, twin_id), -math.inf) >= ASK_AGAIN_S and order(twin_id):
            self._asked_at[order, twin_id] = now
