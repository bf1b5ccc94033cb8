"""Commands and their answers as WebSocket messages."""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Raw, Struct

from backend.core import bodies
from backend.core.problems import ProblemDetails
from backend.live.answers import CommandEntry

MessageId = Annotated[str, Meta(max_length=200)] | int


class _Addressed(Struct):
    id: MessageId


class CommandMessage(_Addressed, forbid_unknown_fields=True):
    """`id` comes back in the answer. `key` and `confirmation` are the two headers of REST."""

    type: Literal["command"]
    command: Raw
    confirmation: str | None = None
    key: str | None = None


def id_of(message: bytes) -> MessageId | None:
    """Read on its own, so that a faulty message gets an answer that its sender can place."""
    try:
        return msgspec.json.decode(message, type=_Addressed).id
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError):
        return None


def parse(message: bytes) -> CommandMessage:
    parsed: CommandMessage = bodies.decode(message, CommandMessage)
    return parsed


def answer(message_id: MessageId | None, status: int, body: CommandEntry | ProblemDetails) -> str:
    """The body that REST would send. The command's number in the log is always `command`."""
    fields = msgspec.to_builtins(body)
    if isinstance(body, CommandEntry):
        fields["command"] = fields.pop("id")
    return msgspec.json.encode(
        {"type": "answer", "id": message_id, "status": status} | fields
    ).decode()
