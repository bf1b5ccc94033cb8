"""Presenter mode: one socket sends a camera, and those of the link's guests receive it."""

import asyncio
import dataclasses
import logging
import secrets
import time
from collections import deque
from collections.abc import Callable
from contextlib import aclosing, suppress
from enum import Enum
from typing import Annotated, Any, Literal, TypeVar

import msgspec
import redis
from msgspec import Meta, Struct

from backend.accounts.models import Share
from backend.accounts.passes import Pass
from backend.core import bodies
from backend.live import hub
from backend.live.guarded import GuardedConsumer
from backend.live.headcount import headcount
from backend.live.packets import Packet
from backend.sharing.room import NOBODY, Room
from twin.commands import Role
from twin.errors import InputError

T = TypeVar("T")

MAX_MESSAGE_BYTES = 1024
MAX_MESSAGES, WINDOW_S = 200, 5  # room for the burst that follows a stalled connection
RELAY_S = 0.1  # between two scenes that are passed on; of those in between, only the newest is
BEAT_S = 2.0  # each socket hears from the server at least this often

log = logging.getLogger(__name__)


class Breach(Enum):
    """Each has the code and the reason with which a socket is closed."""

    REPLACED = 4409, "The link is now presented from another window."
    TOO_LARGE = 4413, f"A message may have at most {MAX_MESSAGE_BYTES} bytes."
    MALFORMED = 4422, "The message is not of the kind that this socket takes."
    TOO_FAST = 4429, f"Send at most {MAX_MESSAGES} messages in {WINDOW_S} s."


class Scene(Struct, forbid_unknown_fields=True):
    """Only the pages read `camera`. A guest who may not open `twin` gets no frames of it."""

    type: Literal["scene"]
    twin: Annotated[str, Meta(pattern=r"^[-a-zA-Z0-9_]{1,50}\Z")]
    camera: dict[str, Any] | None


class Attention(Struct, forbid_unknown_fields=True):
    type: Literal["attention"]
    following: bool


async def _ask(call: Callable[..., T], *arguments: Any, **options: Any) -> T | None:
    """None while the broker is away. Everything is said again at the next beat."""
    try:
        return await asyncio.to_thread(call, *arguments, **options)
    except redis.RedisError as error:
        log.warning("Could not reach a presentation: %s", error)
        return None


class RoomConsumer(GuardedConsumer):
    """Takes messages of one kind, of bounded size and rate, and keeps the newest."""

    KIND: type

    def __init__(self) -> None:
        super().__init__()
        self._arrivals: deque[float] = deque(maxlen=MAX_MESSAGES)
        self._newest: Any = None
        self._news = asyncio.Event()

    @property
    def _share_id(self) -> int:
        return int(self.scope["url_route"]["kwargs"]["share_id"])

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        message, now = bytes_data or (text_data or "").encode(), time.monotonic()
        if len(message) > MAX_MESSAGE_BYTES:
            return await self._dismiss(Breach.TOO_LARGE)
        if len(self._arrivals) == MAX_MESSAGES and now - self._arrivals[0] < WINDOW_S:
            return await self._dismiss(Breach.TOO_FAST)
        self._arrivals.append(now)
        try:
            self._newest = bodies.decode(message, self.KIND)
        except InputError:
            return await self._dismiss(Breach.MALFORMED)
        return self._news.set()


class PresenterConsumer(RoomConsumer):
    """For the link's maker or an admin. The newest presenter takes over."""

    KIND = Scene

    def _admit(self, held: Pass) -> Pass | None:
        share, caller = Share.valid().filter(pk=self._share_id).first(), held.caller
        if share and caller and (share.user_id == caller.user.pk or caller.role == Role.ADMIN):
            return dataclasses.replace(held, share=share)
        return None

    async def _serve(self) -> None:
        room, news, counted = Room(self._share_id), False, 0.0
        presenter = secrets.token_hex(8)
        await _ask(room.take_over, presenter)
        try:
            while not self._dismissed:
                scene = msgspec.json.encode(self._newest).decode() if self._newest else NOBODY
                if await _ask(room.show, presenter, scene, news=news) is False:
                    return await self._dismiss(Breach.REPLACED)
                if time.monotonic() - counted >= BEAT_S / 2:
                    counted = time.monotonic()
                    await self._tell_audience(room)
                news = await self._next_turn()
        finally:
            await _ask(room.show, presenter, NOBODY, news=True)
        return None

    async def _next_turn(self) -> bool:
        """Waits for a message or for a beat. True for a message."""
        await asyncio.sleep(RELAY_S)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._news.wait(), BEAT_S)
        news = self._news.is_set()
        self._news.clear()
        return news

    async def _tell_audience(self, room: Room) -> None:
        watching = await headcount.everywhere(room.watching)
        following = await headcount.everywhere(room.following)
        message = {"type": "audience", "watching": watching, "following": following}
        await self._tell(msgspec.json.encode(message).decode())


class AudienceConsumer(RoomConsumer):
    KIND = Attention

    def _admit(self, held: Pass) -> Pass | None:
        return held if held.share and held.share.pk == self._share_id else None

    async def _serve(self) -> None:
        room, viewer = Room(self._share_id), hub.Viewer(self._offer)
        with (
            hub.joined(room.channel, viewer, lambda crowd: _relay_scenes(room, crowd)),
            headcount.counted(room.watching),
        ):
            scene = await _ask(room.scene)
            if scene and not viewer.in_step:
                await self._tell(scene)
            while True:
                with headcount.counted(room.following):
                    await self._until(following=False)
                await self._until(following=True)

    async def _until(self, *, following: bool) -> None:
        while self._newest is None or self._newest.following != following:
            self._news.clear()
            await self._news.wait()


async def _relay_scenes(room: Room, crowd: set[hub.Viewer]) -> None:
    """After a beat of silence it looks: the presenter may keep still, or their process be dead."""
    async with aclosing(hub.messages(room.channel, BEAT_S)) as stream:
        async for news in stream:
            if scene := news or await _ask(room.scene):
                packet = Packet(scene, stands_alone=True)
                for viewer in crowd:
                    viewer.in_step = viewer.offer(packet)
