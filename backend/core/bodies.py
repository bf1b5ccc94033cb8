"""Reads what a request sends, and keeps out the text that PostgreSQL cannot store."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta

from twin.errors import InputError

MAX_NAME_LENGTH = 200

Id = Annotated[int, Meta(ge=1, le=2**63 - 1)]
Version = Annotated[int, Meta(ge=0, le=2**63 - 1)]


def decode(body: bytes, kind: Any, place: str = "body") -> Any:
    """The JSON body as a value of the type `kind`."""
    try:
        value = msgspec.json.decode(body, type=kind)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise InputError.at(place, str(error)) from None
    refuse_nul(body, place)
    return value


def refuse_nul(json: bytes, place: str) -> None:
    if rb"\u0000" in json.replace(rb"\\", b""):
        raise InputError.at(place, "text may not hold a NUL character")


def clean_name(name: str, place: str = "name") -> str:
    """One line of text, with single spaces."""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError.at(place, f"needs 1 to {MAX_NAME_LENGTH} characters")
    if has_control(name):
        raise InputError.at(place, "may not hold a control character")
    return name


def has_control(text: str) -> bool:
    return any(letter < " " or "\ud800" <= letter <= "\udfff" for letter in text)
