"""A WebSocket that opens on a pass, and closes when that lapses."""

import asyncio
from collections.abc import Coroutine
from contextlib import ExitStack, suppress
from enum import Enum
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer

from backend.accounts.auth import LINK_PROTOCOL, socket_pass
from backend.accounts.passes import Pass
from backend.live.doorkeeper import doorkeeper
from backend.live.headcount import headcount
from backend.live.packets import OUTLET, Packet

SOCKETS_PER_LINK = 2400  # over all web processes; a guest's page has two


class GuardedConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """As it stands, it admits nobody."""

    _pass: Pass

    def __init__(self) -> None:
        super().__init__()
        self._tasks: set[asyncio.Task[object]] = set()
        self._dismissed = False
        self._seat = ExitStack()
        self._sending: asyncio.Task[object] | None = None

    async def __call__(self, *connection: Any) -> None:
        try:
            await super().__call__(*connection)
        finally:
            self._seat.close()
            for task in self._tasks:
                task.cancel()

    async def connect(self) -> None:
        held = await database_sync_to_async(self._identify)()
        if held and await self._take_seat(held):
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

    async def _take_seat(self, held: Pass) -> bool:
        if held.share and not held.caller:
            seats = f"link:{held.share.pk}"
            if await headcount.everywhere(seats) >= SOCKETS_PER_LINK:
                return False
            self._seat.enter_context(headcount.counted(seats))
        return True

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

    def _offer(self, packet: Packet) -> bool:
        """Its `Outlet`. Another ASGI server than ours gets the text, and compresses it itself."""
        if self._dismissed:
            return False
        if outlet := self.scope.get("extensions", {}).get(OUTLET):
            return bool(outlet["offer"](packet))
        if self._sending and not self._sending.done():
            return False
        self._sending = self._start(self._tell(packet.data.decode()))
        return True

    def _start(self, work: Coroutine[None, None, object]) -> asyncio.Task[object]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task
