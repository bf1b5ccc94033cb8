"""Checks the passes of all this process's sockets together, so that a revocation reaches them.

It asks the database, and so notices a change however it was made, a session's expiry too.
"""

import asyncio
import logging

from channels.db import database_sync_to_async
from django.db import Error as DatabaseError

from backend.accounts.passes import Lapse, Pass, lapsed

ROUND_S = 0.5

log = logging.getLogger(__name__)


class Doorkeeper:
    def __init__(self) -> None:
        self._held: dict[Pass, asyncio.Future[Lapse]] = {}
        self._rounds: asyncio.Task[None] | None = None

    async def until_lapse(self, held: Pass) -> Lapse:
        self._held[held] = asyncio.get_running_loop().create_future()
        self._rounds = self._rounds or asyncio.create_task(self._make_rounds())
        try:
            return await self._held[held]
        finally:
            del self._held[held]
            if self._rounds and not self._held:
                self._rounds.cancel()
                self._rounds = None

    async def _make_rounds(self) -> None:
        while True:
            await asyncio.sleep(ROUND_S)
            try:
                found = await database_sync_to_async(lapsed)(list(self._held))
            except DatabaseError as error:  # no command can be stored meanwhile either
                log.warning("Could not check the open sockets: %s", error)
                continue
            for held, lapse in found.items():
                if (waiter := self._held.get(held)) and not waiter.done():
                    waiter.set_result(lapse)


doorkeeper = Doorkeeper()
