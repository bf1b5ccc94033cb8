"""A WebSocket that opens on a pass, and closes when that lapses."""

import asyncio
from collections import defaultdict
from collections.abc import Coroutine
from contextlib import suppress
from enum import Enum
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer

from backend.accounts.auth import LINK_PROTOCOL, socket_pass
from backend.accounts.passes import Pass
from backend.live.doorkeeper import doorkeeper

SOCKETS_PER_LINK = 400  # in each web process; a guest's page has two

_guests: defaultdict[int, set[object]] = defaultdict(set)  # the open sockets of each link


class GuardedConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """As it stands, it admits nobody."""

    _pass: Pass

    def __init__(self) -> None:
        super().__init__()
        self._tasks: set[asyncio.Task[None]] = set()
        self._dismissed = False
        self._link: int | None = None

    async def __call__(self, *connection: Any) -> None:
        try:
            await super().__call__(*connection)
        finally:
            self._leave_seat()
            for task in self._tasks:
                task.cancel()

    async def connect(self) -> None:
        held = await database_sync_to_async(self._identify)()
        if held and self._take_seat(held):
            self._pass = held
            offered = LINK_PROTOCOL in self.scope.get("subprotocols", ())
            await self.accept(LINK_PROTOCOL if offered else None)
            self._start(self._serve())
            self._start(self._mind_pass())
        else:
            await self.close()  # before the handshake, this answers 403

    def _admit(self, held: Pass) -> Pass | None:
        """The pass on which the socket stays open, if this one lets its holder in."""
        return None

    async def _serve(self) -> None:
        """What it sends unasked."""

    def _identify(self) -> Pass | None:
        held = socket_pass(self.scope)
        return held and self._admit(held)

    def _take_seat(self, held: Pass) -> bool:
        if held.share and not held.caller:
            if len(_guests[held.share.pk]) >= SOCKETS_PER_LINK:
                return False
            self._link = held.share.pk
            _guests[self._link].add(self)
        return True

    def _leave_seat(self) -> None:
        if self._link is not None:
            _guests[self._link].remove(self)
            if not _guests[self._link]:
                del _guests[self._link]

    async def _mind_pass(self) -> None:
        await self._dismiss(await doorkeeper.until_lapse(self._pass))

    async def _dismiss(self, why: Enum) -> None:
        """Its value is the close code and the reason."""
        if not self._dismissed:
            self._dismissed = True
            with suppress(OSError):
                await self.close(*why.value)

    async def _tell(self, text: str) -> bool:
        """False once the viewer has left, or has been dismissed."""
        if not self._dismissed:
            with suppress(OSError):
                await self.send(text)
                return True
        return False

    def _start(self, work: Coroutine[None, None, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
