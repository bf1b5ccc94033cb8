"""How the web server speaks WebSocket: it writes shared packets, and drops a stalled reader."""

import asyncio
import logging
import socket
from collections.abc import Sequence
from typing import Any

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.extensions import Extension
from websockets.extensions.permessage_deflate import (
    PerMessageDeflate,
    ServerPerMessageDeflateFactory,
)
from websockets.frames import Frame
from websockets.typing import ExtensionParameter

from backend.live.packets import OUTLET, Packet

SEND_BUFFER_BYTES = 32_768  # left to itself, the kernel would keep megabytes of stale frames
STALL_S = 30

log = logging.getLogger(__name__)


class SharedDeflate(PerMessageDeflate):
    """Has no compressor of its own. All but packets goes uncompressed, and so stays out of the
    receiver's window (RFC 7692 6).
    """

    def __init__(self, agreed: PerMessageDeflate) -> None:
        super().__init__(
            remote_no_context_takeover=agreed.remote_no_context_takeover,
            local_no_context_takeover=True,
            remote_max_window_bits=agreed.remote_max_window_bits,
            local_max_window_bits=agreed.local_max_window_bits,
        )
        self._keeps_window = not agreed.local_no_context_takeover
        self._last: Packet | None = None

    def encode(self, frame: Frame) -> Frame:
        return frame

    def pack(self, packet: Packet) -> bytes:
        packed = packet.deflated(self.local_max_window_bits, self._last)
        if self._keeps_window:
            self._last = packet
        return packed


class SharedDeflateFactory(ServerPerMessageDeflateFactory):
    def process_request_params(
        self, params: Sequence[ExtensionParameter], accepted_extensions: Sequence[Extension]
    ) -> tuple[list[ExtensionParameter], PerMessageDeflate]:
        answer, agreed = super().process_request_params(params, accepted_extensions)
        return answer, SharedDeflate(agreed)


class FrameSocket(WebSocketsSansIOProtocol):
    """Offers a window of 32 KiB, not uvicorn's 4 KiB, so that it holds the last frame."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.conn.available_extensions = [SharedDeflateFactory(client_max_window_bits=12)]
        self._deflate: SharedDeflate | None = None
        self._patience: asyncio.TimerHandle | None = None

    async def run_asgi(self) -> None:
        agreed = (each for each in self.conn.extensions if isinstance(each, SharedDeflate))
        self._deflate = next(agreed, None)
        self.scope["extensions"][OUTLET] = {"offer": self.offer}
        if not self.transport.is_closing():
            self.transport.set_write_buffer_limits(0)  # it pauses once the kernel takes no more
            connection = self.transport.get_extra_info("socket")
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, SEND_BUFFER_BYTES)
        await super().run_asgi()

    def offer(self, packet: Packet) -> bool:
        if self._patience or self.close_sent or self.transport.is_closing():
            return False
        self.transport.write(self._deflate.pack(packet) if self._deflate else packet.plain())
        return True

    def pause_writing(self) -> None:
        super().pause_writing()
        self._patience = self.loop.call_later(STALL_S, self._drop)

    def resume_writing(self) -> None:
        super().resume_writing()
        self._stop_waiting()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self._stop_waiting()

    def _stop_waiting(self) -> None:
        if self._patience:
            self._patience.cancel()
            self._patience = None

    def _drop(self) -> None:
        """An orderly close would wait for ever behind what is unsent."""
        log.info("Dropped a socket that had read nothing for %s s", STALL_S)
        self.transport.abort()
