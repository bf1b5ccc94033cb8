"""A twin's WebSocket in this process, so that it shares the test's transaction."""

import asyncio
import json
from contextlib import asynccontextmanager

import pytest

from backend.live import desk, doorkeeper
from backend.live.consumers import websockets
from tests.support.stack import PATIENCE_S


class Socket:
    def __init__(self):
        self.inbox, self.outbox = asyncio.Queue(), asyncio.Queue()

    def send(self, message):
        """Text and bytes go as they are, anything else as JSON."""
        message = message if isinstance(message, str | bytes) else json.dumps(message)
        field = "bytes" if isinstance(message, bytes) else "text"
        self.inbox.put_nowait({"type": "websocket.receive", field: message})

    async def next(self):
        """The next answer, or the code with which the server closes. Frames are passed over."""
        while True:
            event = await asyncio.wait_for(self.outbox.get(), PATIENCE_S)
            if event["type"] == "websocket.close":
                return event["code"]
            if (message := json.loads(event["text"]))["type"] == "answer":
                return message

    async def ask(self, command, **more):
        self.send({"type": "command", "id": 1, "command": command, **more})
        return await self.next()


@pytest.fixture(autouse=True)
def no_waiting_for_a_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)


@pytest.fixture
def open_socket(runner, monkeypatch):
    """Opens the socket with the token or the session of a Django test client."""
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)
    monkeypatch.setattr(doorkeeper, "ROUND_S", 0.05)

    @asynccontextmanager
    async def connect(client):
        headers = {"host": "testserver"}
        if bearer := client.defaults.get("HTTP_AUTHORIZATION"):
            headers["authorization"] = bearer
        else:
            headers["origin"] = "http://testserver"
            headers["cookie"] = f"sessionid={client.cookies['sessionid'].value}"
        scope = {"type": "websocket", "path": "/ws/twins/demo"}
        scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
        socket = Socket()
        socket.inbox.put_nowait({"type": "websocket.connect"})
        server = asyncio.create_task(websockets(scope, socket.inbox.get, socket.outbox.put))
        assert (await socket.outbox.get())["type"] == "websocket.accept"
        try:
            yield socket
        finally:
            socket.inbox.put_nowait({"type": "websocket.disconnect", "code": 1000})
            await server

    return connect
