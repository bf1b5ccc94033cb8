"""Hands each frame to all the sockets of this process, from one Redis subscription a channel."""

import asyncio
import logging
import time
from collections.abc import AsyncGenerator, Callable, Coroutine, Iterator
from contextlib import aclosing, contextmanager
from dataclasses import dataclass, field

import msgspec
import redis.asyncio
from django.conf import settings

from backend.live import frames, guests
from backend.live.packets import Outlet, Packet
from backend.monitoring import metrics

RETRY_S = 0.5
SILENCE_S = 10  # a subscription that brings nothing for this long may be dead, and is made anew

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Viewer:
    """Nothing is queued for it, so a slow socket costs no memory and delays nobody."""

    offer: Outlet
    guest: bool = False
    in_step: bool = False  # it took the last message
    ended: asyncio.Event = field(default_factory=asyncio.Event)


Relay = Callable[[set[Viewer]], Coroutine[None, None, None]]


class _Stamp(msgspec.Struct):
    sent_at: float


_crowds: dict[str, tuple[set[Viewer], asyncio.Task[None]]] = {}


@contextmanager
def joined(channel: str, viewer: Viewer, relay: Relay) -> Iterator[None]:
    """One `relay` serves all the viewers of a channel, for as long as there are any."""
    if channel not in _crowds:
        crowd: set[Viewer] = set()
        _crowds[channel] = crowd, asyncio.create_task(relay(crowd))
    crowd, task = _crowds[channel]
    crowd.add(viewer)
    try:
        yield
    finally:
        crowd.remove(viewer)
        if not crowd:
            del _crowds[channel]
            task.cancel()


async def messages(channel: str, silence_s: float) -> AsyncGenerator[str | None, None]:
    """Gives None whenever it has subscribed, since something may have been missed before."""
    while True:
        try:
            client = redis.asyncio.Redis.from_url(settings.REDIS_URL, decode_responses=True)
            async with client, client.pubsub() as subscription:
                await subscription.subscribe(channel)
                while message := await subscription.get_message(timeout=silence_s):
                    yield message["data"] if message["type"] == "message" else None
                    await asyncio.sleep(0)  # a backlog must not keep the loop to itself
        except (redis.RedisError, OSError) as error:
            log.warning("Lost the subscription to %s: %s", channel, error)
            await asyncio.sleep(RETRY_S)


async def watch(twin_id: str, viewer: Viewer) -> None:
    """Show a twin's frames to a viewer, until the twin is gone."""
    with (
        joined(frames.channel(twin_id), viewer, lambda crowd: _relay_frames(twin_id, crowd)),
        metrics.viewing(twin_id, guest=viewer.guest),
    ):
        await viewer.ended.wait()


def show(frame: str, crowd: set[Viewer]) -> int:
    """A snapshot at first and after any gap, otherwise the frame. Returns how many took it."""
    packets: dict[tuple[bool, bool], Packet] = {}
    taken = 0
    for viewer in crowd:
        form = viewer.guest, viewer.in_step
        if form not in packets:
            text = guests.redacted(frame) if viewer.guest else frame
            text = text if viewer.in_step else frames.as_snapshot(text)
            packets[form] = Packet(text, stands_alone=not viewer.in_step)
        viewer.in_step = viewer.offer(packets[form])
        taken += viewer.in_step
    return taken


async def _relay_frames(twin_id: str, crowd: set[Viewer]) -> None:
    async with aclosing(messages(frames.channel(twin_id), SILENCE_S)) as stream:
        async for frame in stream:
            if frame:
                _deliver(twin_id, frame, crowd)
                continue
            for viewer in crowd:
                viewer.in_step = False
                if frame == frames.END:
                    viewer.ended.set()


def _deliver(twin_id: str, frame: str, crowd: set[Viewer]) -> None:
    try:
        taken = show(frame, crowd)
        delay_s = time.time() - msgspec.json.decode(frame, type=_Stamp).sent_at
    except Exception:  # or one bad frame would end the relay for good
        log.exception("Could not pass on a frame", extra={"twin": twin_id})
    else:
        metrics.frame_shown(twin_id, delay_s, sent=taken, skipped=len(crowd) - taken)
