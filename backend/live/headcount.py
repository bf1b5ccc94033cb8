"""Counts open sockets over all web processes.

Each process posts its own counts in Redis, soon after a change and at every beat. Those of a
process that has died expire.
"""

import asyncio
import logging
import secrets
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import cast

import redis

from backend.live import frames

LOOK_S, BEAT_S, KEPT_S = 0.1, 2.0, 8

log = logging.getLogger(__name__)


class Headcount:
    def __init__(self) -> None:
        self.here: Counter[str] = Counter()  # a zero stays until it has been posted
        self._process = secrets.token_hex(8)
        self._posting: asyncio.Task[None] | None = None

    @contextmanager
    def counted(self, group: str) -> Iterator[None]:
        self.add(group, 1)
        try:
            yield
        finally:
            self.add(group, -1)

    def add(self, group: str, change: int) -> None:
        self.here[group] += change
        if self._posting is None or self._posting.done():
            self._posting = asyncio.create_task(self._keep_posting())

    def elsewhere(self, group: str) -> int:
        """In the other processes; none while the broker is away. It blocks, so use a thread."""
        try:
            posts = cast(dict[str, str], frames.client().hgetall(_key(group)))
            counts = {process: post.split() for process, post in posts.items()}
            if dead := [name for name, (_, until) in counts.items() if float(until) < time.time()]:
                frames.client().hdel(_key(group), *dead)
        except redis.RedisError:
            return 0
        return sum(int(counts[name][0]) for name in counts.keys() - {self._process, *dead})

    async def everywhere(self, group: str) -> int:
        return await asyncio.to_thread(self.elsewhere, group) + self.here[group]

    async def _keep_posting(self) -> None:
        posted: dict[str, int] = {}
        due = 0.0
        while self.here:
            if dict(self.here) != posted or time.monotonic() > due:
                posted, due = dict(self.here), time.monotonic() + BEAT_S
                await asyncio.to_thread(self._post, posted)
                for group, count in posted.items():
                    if count == self.here[group] == 0:
                        del self.here[group]
            await asyncio.sleep(LOOK_S)

    def _post(self, counts: Mapping[str, int]) -> None:
        try:
            with frames.client().pipeline() as steps:
                for group, count in counts.items():
                    steps.hset(_key(group), self._process, f"{count} {time.time() + KEPT_S}")
                    steps.expire(_key(group), KEPT_S)
                steps.execute()
        except redis.RedisError as error:
            log.warning("Could not post the count of open sockets: %s", error)


def _key(group: str) -> str:
    return f"beamtwin:headcount:{group}"


headcount = Headcount()
