"""Hands each frame to all the sockets of this process, from one Redis subscription a channel."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager

import redis.asyncio
from django.conf import settings

from backend.live import frames

RETRY_S = 0.5
SILENCE_S = 10  # a subscription that brings nothing for this long may be dead, and is made anew

log = logging.getLogger(__name__)


class Viewer:
    """Holds only the newest frame, so a slow socket costs no memory and delays nobody."""

    def __init__(self) -> None:
        self._frame = ""
        self._waiting = asyncio.Event()
        self._in_step = False

    def offer(self, frame: str) -> None:
        if self._waiting.is_set():
            self.fall_behind()
        self._frame = frame
        self._waiting.set()

    def fall_behind(self) -> None:
        self._in_step = False

    async def newest(self) -> str:
        await self._waiting.wait()
        self._waiting.clear()
        return self._frame

    async def next_message(self) -> str | None:
        """A snapshot at first and after any gap, otherwise a frame. None once the twin is gone."""
        if await self.newest() == frames.END:
            return None
        in_step, self._in_step = self._in_step, True
        return self._frame if in_step else frames.as_snapshot(self._frame)


class Feed:
    def __init__(self, channel: str) -> None:
        self.viewers: set[Viewer] = set()
        self.task = asyncio.create_task(self._listen(channel))

    async def _listen(self, channel: str) -> None:
        while True:
            try:
                await self._relay(channel)
            except (redis.RedisError, OSError) as error:
                log.warning("Lost the subscription to %s: %s", channel, error)
                await asyncio.sleep(RETRY_S)
            for viewer in self.viewers:
                viewer.fall_behind()

    async def _relay(self, channel: str) -> None:
        client = redis.asyncio.Redis.from_url(settings.REDIS_URL, decode_responses=True)
        async with client, client.pubsub() as subscription:
            await subscription.subscribe(channel)
            while message := await subscription.get_message(timeout=SILENCE_S):
                if message["type"] == "message":
                    for viewer in self.viewers:
                        viewer.offer(message["data"])


_feeds: dict[str, Feed] = {}


@contextmanager
def watching(channel: str) -> Iterator[Viewer]:
    if channel not in _feeds:
        _feeds[channel] = Feed(channel)
    feed, viewer = _feeds[channel], Viewer()
    feed.viewers.add(viewer)
    try:
        yield viewer
    finally:
        feed.viewers.remove(viewer)
        if not feed.viewers:
            _feeds.pop(channel).task.cancel()
