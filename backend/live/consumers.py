"""The WebSocket of a twin. It only sends; commands go through the REST API."""

import asyncio
from contextlib import suppress
from typing import Any

from channels.auth import AuthMiddlewareStack
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.routing import URLRouter
from django.urls import re_path

from backend.accounts.auth import socket_caller
from backend.live import hub
from backend.live.models import LiveTwin


class TwinConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    _stream: asyncio.Task[None] | None = None

    async def __call__(self, *connection: Any) -> None:
        try:
            await super().__call__(*connection)
        finally:
            if self._stream:
                self._stream.cancel()

    async def connect(self) -> None:
        twin_id = self.scope["url_route"]["kwargs"].get("twin_id")
        if twin_id and await database_sync_to_async(self._may_watch)(twin_id):
            await self.accept()
            self._stream = asyncio.create_task(self._send_frames(twin_id))
        else:
            await self.close()  # before the handshake, this answers 403

    def _may_watch(self, twin_id: str) -> bool:
        return bool(socket_caller(self.scope)) and LiveTwin.objects.filter(pk=twin_id).exists()

    async def _send_frames(self, twin_id: str) -> None:
        with hub.watching(twin_id) as viewer, suppress(OSError):  # the viewer has left
            while True:
                await self.send(await viewer.next_message())


_consumer = TwinConsumer.as_asgi()
websockets = AuthMiddlewareStack(
    URLRouter([re_path(r"^ws/twins/(?P<twin_id>[-\w]+)$", _consumer), re_path("", _consumer)])
)
