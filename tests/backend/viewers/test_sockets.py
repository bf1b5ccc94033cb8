"""Our WebSocket server on a real port, with frames made here and `websockets` as the decoder."""

import asyncio
import json
import random
import socket
import zlib
from contextlib import AsyncExitStack, asynccontextmanager

import pytest
import uvicorn
from asgiref.sync import async_to_sync
from uvicorn.server import ServerState
from websockets.asyncio.client import connect
from websockets.extensions.permessage_deflate import ClientPerMessageDeflateFactory as Deflate

from backend.launch import sockets
from backend.live import hub
from backend.live.packets import OUTLET
from tests.support.stack import PATIENCE_S

CLIENTS = [
    {},
    {"compression": None},
    {"extensions": [Deflate(server_max_window_bits=9)]},
    {"extensions": [Deflate(server_max_window_bits=12)]},
    {"extensions": [Deflate(server_no_context_takeover=True)]},
    {"extensions": [Deflate(client_no_context_takeover=True)]},
]


def frame(seq, size=20_000, seed=0):
    """As in a real one, the bulk is like the last frame's, and a parameter may be called `type`."""
    bulk = random.Random(seed).randbytes(size // 2).hex()
    fields = {"trains": [{"message": "武汉", "id": bulk}], "platforms": [], "calls": ["wei"]}
    fields |= {"alarms": [{"type": "frame"}], "type": "frame", "seq": seq, "sandbox": None}
    return json.dumps(fields, separators=(",", ":"), ensure_ascii=False)


class Hall:
    """Each socket is a viewer, and has what it sends sent back."""

    def __init__(self, clients):
        self.crowd, self.port, self._clients = set(), None, clients

    async def application(self, scope, receive, send):
        await receive()
        viewer = hub.Viewer(scope["extensions"][OUTLET]["offer"], guest=scope["path"] == "/guest")
        await send({"type": "websocket.accept"})
        self.crowd.add(viewer)
        while text := (await receive()).get("text"):
            await send({"type": "websocket.send", "text": text})
        self.crowd.remove(viewer)

    async def join(self, path="/", **options):
        address = f"ws://127.0.0.1:{self.port}{path}"
        client = await connect(address, proxy=None, **options)
        self._clients.callback(client.transport.abort)
        return client

    async def join_and_stall(self):
        connection = socket.socket()
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.connect(("127.0.0.1", self.port))
        client = await self.join(sock=connection)
        client.transport.pause_reading()
        return client


@asynccontextmanager
async def open_hall():
    async with asyncio.timeout(PATIENCE_S), AsyncExitStack() as clients:
        hall, state = Hall(clients), ServerState()
        config = uvicorn.Config(hall.application, log_config=None, interface="asgi3")
        server = await asyncio.get_running_loop().create_server(
            lambda: sockets.FrameSocket(config, state, {}), "127.0.0.1", 0
        )
        clients.callback(server.close)
        hall.port = server.sockets[0].getsockname()[1]
        yield hall


def in_hall(story):
    @async_to_sync
    async def run():
        async with open_hall() as hall:
            await story(hall)

    run()


@pytest.mark.parametrize("size", [10, 20_000, 70_000])
def test_every_kind_of_client_reads_the_same_frames_whenever_it_joins(size):
    async def story(hall):
        clients = []
        for seq in range(1, 6):
            newcomers = [await hall.join(**options) for options in CLIENTS if seq < 4]
            expected = json.loads(frame(seq, size))
            hub.show(frame(seq, size), hall.crowd)
            for client in clients:
                assert json.loads(await client.recv()) == expected
            for client in newcomers:
                assert json.loads(await client.recv()) == expected | {"type": "snapshot"}
            clients += newcomers
            for client in clients[::5]:
                await client.send("an answer in between")
                assert await client.recv() == "an answer in between"

    in_hall(story)


def test_a_frame_is_compressed_once_for_users_and_once_for_guests(monkeypatch):
    packers, make = [], zlib.compressobj

    def counted(**options):
        packers.append(options)
        return make(**options)

    async def story(hall):
        clients = [await hall.join(path) for path in ("/", "/guest") * 5]
        monkeypatch.setattr(zlib, "compressobj", counted)
        for seq in 1, 2, 3:
            hub.show(frame(seq), hall.crowd)
            seen = [json.loads(await client.recv()) for client in clients]
            assert [each["calls"] for each in seen] == [["wei"], []] * 5

    in_hall(story)

    assert [bool(each["zdict"]) for each in packers] == [False, False, True, True, True, True]


async def show_until_one_is_skipped(hall, reader):
    for seq in range(1, 100):
        taken = hub.show(frame(seq, seed=seq), hall.crowd)
        assert json.loads(await reader.recv())["seq"] == seq
        if taken < len(hall.crowd):
            return seq
    pytest.fail("a stalled viewer was sent a megabyte")


def test_a_stalled_viewer_delays_nobody_and_then_skips_to_a_snapshot():
    async def story(hall):
        reader, stalled = await hall.join(), await hall.join_and_stall()
        skipped = await show_until_one_is_skipped(hall, reader)

        stalled.transport.resume_reading()
        backlog = [json.loads(await stalled.recv())["seq"] for _ in range(1, skipped)]
        assert backlog == list(range(1, skipped))
        for seq, kind in (200, "snapshot"), (201, "frame"):
            hub.show(frame(seq), hall.crowd)
            assert json.loads(await stalled.recv()) == json.loads(frame(seq)) | {"type": kind}

    in_hall(story)


def test_a_viewer_that_stays_stalled_is_dropped(monkeypatch):
    monkeypatch.setattr(sockets, "STALL_S", 0.3)

    async def story(hall):
        reader, _ = await hall.join(), await hall.join_and_stall()
        for seq in range(1, 10_000):
            hub.show(frame(seq, seed=seq), hall.crowd)
            await reader.recv()
            if len(hall.crowd) == 1:
                break
            await asyncio.sleep(0.01)
        assert hub.show(frame(0), hall.crowd) == len(hall.crowd) == 1

    in_hall(story)
