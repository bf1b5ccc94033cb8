"""Lets a crowd in a few at a time.

All the sockets of a process share one thread for the database. A thousand handshakes in its queue
would hold up the commands and the revocations of those who are already in.
"""

import asyncio
import logging
from contextlib import ExitStack
from typing import Any

from django.db import Error as DatabaseError

from backend.core.limits import Application, Message, Receive, Send

AT_ONCE = 16

log = logging.getLogger(__name__)


def in_turn(application: Application) -> Application:
    turns = asyncio.Semaphore(AT_ONCE)

    async def admit(scope: dict[str, Any], receive: Receive, send: Send) -> None:
        answered = False

        async def answer(message: Message) -> None:
            nonlocal answered
            answered = True
            turn.close()
            await send(message)

        await turns.acquire()
        with ExitStack() as turn:
            turn.callback(turns.release)
            try:
                await application(scope, receive, answer)
            except DatabaseError as error:
                if answered:
                    raise
                log.warning("Could not check a handshake: %s", error)
                await send({"type": "websocket.http.response.start", "status": 503})
                await send({"type": "websocket.http.response.body", "body": b""})

    return admit
