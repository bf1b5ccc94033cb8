"""A WebSocket in this process, so that it shares the test's transaction."""

import asyncio
import json
from contextlib import asynccontextmanager

from backend.routing import websockets
from tests.support.stack import PATIENCE_S


class Refused(Exception):
    """At the handshake."""


class Socket:
    def __init__(self):
        self.inbox, self.outbox = asyncio.Queue(), asyncio.Queue()

    def send(self, message):
        """Text and bytes go as they are, anything else as JSON."""
        message = message if isinstance(message, str | bytes) else json.dumps(message)
        field = "bytes" if isinstance(message, bytes) else "text"
        self.inbox.put_nowait({"type": "websocket.receive", field: message})

    async def next(self, kind="answer", **fields):
        """The next such message, or the code with which the server closes."""
        async with asyncio.timeout(PATIENCE_S):
            while (event := await self.outbox.get())["type"] != "websocket.close":
                message = json.loads(event["text"])
                if message["type"] == kind and fields.items() <= message.items():
                    return message
        return event["code"]

    async def ask(self, command, **more):
        self.send({"type": "command", "id": 1, "command": command, **more})
        return await self.next()


@asynccontextmanager
async def connect(client, path="/ws/twins/demo"):
    """Opens the socket with the token or the session of a Django test client."""
    headers = {"host": "testserver"}
    if bearer := client.defaults.get("HTTP_AUTHORIZATION"):
        headers["authorization"] = bearer
    else:
        headers["origin"] = "http://testserver"
        headers["cookie"] = f"sessionid={client.cookies['sessionid'].value}"
    scope = {"type": "websocket", "path": path}
    scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
    socket = Socket()
    socket.inbox.put_nowait({"type": "websocket.connect"})
    server = asyncio.create_task(websockets(scope, socket.inbox.get, socket.outbox.put))
    try:
        if (await socket.outbox.get())["type"] != "websocket.accept":
            raise Refused(path)
        yield socket
    finally:
        socket.inbox.put_nowait({"type": "websocket.disconnect", "code": 1000})
        await server
