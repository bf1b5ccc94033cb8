"""Refuses a request that is too large before Django spools it to disk."""

import re
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from backend.core.problems import PROBLEM_TYPE, problem
from twin.formats.text import MAX_FILE_BYTES

Message = Mapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[..., Awaitable[None]]

MAX_REQUEST_BYTES = 20_000_000
FORM_BYTES = 10_000  # what a multipart form adds to its file
_UPLOAD = re.compile(r"/api/v1/lines/.+/(timetables|connections)")


def limited(application: Application) -> Application:
    """Goes by `Content-Length`, and also counts what arrives, as a chunked body has none."""

    async def guard(scope: dict[str, Any], receive: Receive, send: Send) -> None:
        upload = _UPLOAD.fullmatch(scope["path"])
        stated = MAX_FILE_BYTES if upload else MAX_REQUEST_BYTES
        allowed, received = stated + FORM_BYTES * bool(upload), 0

        async def refuse() -> Message:
            what = "A timetable file" if upload else "A request"
            body = problem(413, f"{what} may have at most {stated // 10**6} MB.").content
            headers = [(b"content-type", PROBLEM_TYPE.encode())]
            await send({"type": "http.response.start", "status": 413, "headers": headers})
            await send({"type": "http.response.body", "body": body})
            return {"type": "http.disconnect"}

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            return message if received <= allowed else await refuse()

        if int(dict(scope["headers"]).get(b"content-length", 0)) > allowed:
            await refuse()
        else:
            await application(scope, counted, send)

    return guard
