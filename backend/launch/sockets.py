"""How the web server speaks WebSocket."""

from typing import Any

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.extensions.permessage_deflate import ServerPerMessageDeflateFactory


class FrameSocket(WebSocketsSansIOProtocol):
    """Compresses with a window of 32 KiB, not uvicorn's 4 KiB.

    The last frame is then still in the window, so what has not changed costs almost nothing.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.conn.available_extensions = [
            ServerPerMessageDeflateFactory(
                client_max_window_bits=12, compress_settings={"memLevel": 5}
            )
        ]
