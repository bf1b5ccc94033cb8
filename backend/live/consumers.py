"""The WebSocket of a twin: frames go out and commands come in, while the caller's pass holds."""

import asyncio
import logging
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from channels.auth import AuthMiddlewareStack
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.routing import URLRouter
from django.db import Error as DatabaseError
from django.urls import re_path

from backend.accounts.auth import socket_pass
from backend.accounts.passes import Lapse, Pass, lapsed
from backend.core.problems import details
from backend.live import desk, hub, messages, orders
from backend.live.answers import answer_to
from backend.live.doorkeeper import doorkeeper
from backend.live.models import Channel, CommandRecord, LiveTwin, Result
from twin.errors import InputError

MAX_UNANSWERED = 20  # beyond these, a socket's next command is not read until one is answered

log = logging.getLogger(__name__)


class TwinConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Commands are stored in the order in which they come. Each is answered when it is ready."""

    _twin_id: str
    _pass: Pass

    def __init__(self) -> None:
        super().__init__()
        self._tasks: set[asyncio.Task[None]] = set()
        self._unanswered = asyncio.Semaphore(MAX_UNANSWERED)
        self._dismissed = False

    async def __call__(self, *connection: Any) -> None:
        try:
            await super().__call__(*connection)
        finally:
            for task in self._tasks:
                task.cancel()

    async def connect(self) -> None:
        twin_id = self.scope["url_route"]["kwargs"].get("twin_id")
        if twin_id and (held := await database_sync_to_async(self._admit)(twin_id)):
            self._twin_id, self._pass = twin_id, held
            await self.accept()
            self._start(self._send_frames())
            self._start(self._mind_pass())
        else:
            await self.close()  # before the handshake, this answers 403

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self._dismissed:
            return
        message = bytes_data or (text_data or "").encode()
        message_id = messages.id_of(message)
        try:
            outcome = await database_sync_to_async(self._submit)(message)
        except InputError as error:
            problem = details(422, str(error), problems=error.problems)
        except DatabaseError as error:
            log.warning("Could not store a command: %s", error)
            problem = details(503, "The database does not answer.")
        else:
            if isinstance(outcome, Lapse):
                return await self._dismiss(outcome)
            await self._unanswered.acquire()
            return self._start(self._answer(message_id, outcome))
        await self._tell(messages.answer(message_id, problem.status, problem))

    def _admit(self, twin_id: str) -> Pass | None:
        held = socket_pass(self.scope)
        return held if held and LiveTwin.objects.filter(pk=twin_id).exists() else None

    def _submit(self, text: bytes) -> CommandRecord | Lapse:
        """No command slips in between a revocation and the doorkeeper's next round."""
        if lapse := lapsed([self._pass]).get(self._pass):
            return lapse
        message = messages.parse(text)
        order = orders.parse_order(bytes(message.command))
        twin = LiveTwin.objects.select_related("run").filter(pk=self._twin_id).first()
        if twin is None:
            return Lapse.TWIN_GONE
        envelope = desk.Envelope(Channel.WEBSOCKET, message.key, message.confirmation)
        return desk.submit(twin, self._pass.caller, order, envelope)

    async def _answer(self, message_id: messages.MessageId | None, record: CommandRecord) -> None:
        deadline = time.monotonic() + desk.ANSWER_WAIT_S
        try:
            while record.result == Result.PENDING and time.monotonic() < deadline:
                await asyncio.sleep(desk.POLL_S)
                with suppress(DatabaseError):  # it is stored, so 202 is still true
                    await database_sync_to_async(desk.refresh)(record)
            await self._tell(messages.answer(message_id, *answer_to(record)))
        finally:
            self._unanswered.release()

    async def _send_frames(self) -> None:
        with hub.watching(self._twin_id) as viewer:
            while message := await viewer.next_message():
                if not await self._tell(message):
                    return
        await self._dismiss(Lapse.TWIN_GONE)

    async def _mind_pass(self) -> None:
        await self._dismiss(await doorkeeper.until_lapse(self._pass))

    async def _dismiss(self, lapse: Lapse) -> None:
        if not self._dismissed:
            self._dismissed = True
            with suppress(OSError):
                await self.close(*lapse.value)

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


_consumer = TwinConsumer.as_asgi()
websockets = AuthMiddlewareStack(
    URLRouter([re_path(r"^ws/twins/(?P<twin_id>[-\w]+)$", _consumer), re_path("", _consumer)])
)
