"""The WebSocket of a twin: frames go out and commands come in, while the caller's pass holds."""

import asyncio
import logging
import time
from contextlib import suppress

from channels.db import database_sync_to_async
from django.db import Error as DatabaseError

from backend.accounts.credentials import Caller
from backend.accounts.passes import Lapse, Pass, lapsed
from backend.core.jobs import Full
from backend.core.problems import details
from backend.live import desk, guests, hub, messages, orders
from backend.live.answers import answer_to
from backend.live.guarded import GuardedConsumer
from backend.live.models import Channel, CommandRecord, LiveTwin, Result, Sandbox
from backend.monitoring import logs
from backend.training import presence
from twin.errors import InputError

MAX_UNANSWERED = 20  # beyond these, a socket's next command is not read until one is answered

log = logging.getLogger(__name__)


class TwinConsumer(GuardedConsumer):
    """Commands are stored in the order in which they come. Each is answered when it is ready."""

    _twin_id: str

    def __init__(self) -> None:
        super().__init__()
        self._unanswered = asyncio.Semaphore(MAX_UNANSWERED)

    def _admit(self, held: Pass) -> Pass | None:
        opens = held.share is None or guests.opens(held.share, self._twin_id)
        return held if opens and LiveTwin.objects.filter(pk=self._twin_id).exists() else None

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self._dismissed:
            return
        message = bytes_data or (text_data or "").encode()
        message_id = messages.id_of(message)
        if self._pass.caller is None:
            await self._tell(messages.answer(message_id, 403, details(403, guests.READ_ONLY)))
            return None
        try:
            outcome = await database_sync_to_async(self._submit)(self._pass.caller, message)
        except InputError as error:
            problem = details(422, str(error), problems=error.problems)
        except Full as error:
            problem = details(429, str(error), retry_after_s=error.retry_after_s)
        except DatabaseError as error:
            log.warning("Could not store a command: %s", error)
            problem = details(503, "The database does not answer.")
        else:
            if isinstance(outcome, Lapse):
                return await self._dismiss(outcome)
            await self._unanswered.acquire()
            self._start(self._answer(message_id, outcome))
            return None
        await self._tell(messages.answer(message_id, problem.status, problem))

    def _submit(self, caller: Caller, text: bytes) -> CommandRecord | Lapse:
        """No command slips in between a revocation and the doorkeeper's next round."""
        if lapse := lapsed([self._pass]).get(self._pass):
            return lapse
        message = messages.parse(text)
        order = orders.parse_order(bytes(message.command))
        twin = LiveTwin.objects.select_related("run").filter(pk=self._twin_id).first()
        if twin is None:
            return Lapse.TWIN_GONE
        envelope = desk.Envelope(Channel.WEBSOCKET, message.key, message.confirmation)
        return desk.submit(twin, caller, order, envelope)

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

    async def connect(self) -> None:
        self._twin_id = self.scope["url_route"]["kwargs"]["twin_id"]
        logs.about(twin=self._twin_id)
        await super().connect()

    async def _serve(self) -> None:
        if self._pass.caller and self._twin_id.startswith(Sandbox.PREFIX):
            self._start(presence.attend(self._twin_id, self._pass.caller.user))
        await hub.watch(self._twin_id, hub.Viewer(self._offer, guest=self._pass.caller is None))
        await self._dismiss(Lapse.TWIN_GONE)
