"""Bytes on disk to text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from twin.errors import InputError, ProblemCode

T = TypeVar("T")

MAX_FILE_BYTES = 200_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


class UnreadableError(InputError):
    """The input is not a file of the expected kind at all, so nothing in it was checked."""


def read_file(path: Path | str, parse: Callable[[bytes], T]) -> T:
    """Parses a file, and puts its name in front of each problem."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise UnreadableError.at(str(path), "there is no such file") from None
    except IsADirectoryError:
        raise UnreadableError.at(str(path), "this is a folder, not a file") from None
    except OSError as error:
        raise UnreadableError.at(str(path), f"cannot be read: {error.strerror}") from None
    try:
        check_size(data)
        return parse(data)
    except InputError as error:
        raise type(error)(
            replace(p, place=str(path) if p.place == "file" else f"{path}, {p.place}")
            for p in error.problems
        ) from None


def check_size(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableError.of(ProblemCode.TOO_LARGE, limit_mb=MAX_FILE_BYTES // 10**6)


def write_file(path: Path | str, content: str | bytes, sources: Iterable[Path | None] = ()) -> None:
    """Writes UTF-8, creating the folder if need be, but never over a file that it was made from."""
    path = Path(path)
    try:
        if path.exists() and any(path.samefile(source) for source in sources if source):
            raise InputError.at(str(path), "is also an input; choose another file to write")
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError.at(str(path), f"cannot be written: {error.strerror}") from None


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or GB18030, with every line ending turned into a line feed."""
    if data.startswith(_ARCHIVES):
        raise UnreadableError.at("file", "is a workbook or an archive; save it as UTF-8 text")
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise UnreadableError.of(ProblemCode.NOT_TEXT, line=line, character=repr(control[0]))
    if not text.strip():
        raise UnreadableError.of(ProblemCode.EMPTY_FILE)
    return text


def _decode(data: bytes) -> str:
    encoding = _unicode_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
    with suppress(UnicodeDecodeError):
        if not data.startswith(tuple(_MARKS)) and _is_everyday_chinese(data.decode("gb18030")):
            return data.decode("gb18030")
    raise UnreadableError.of(ProblemCode.UNKNOWN_ENCODING, line=line)


def _unicode_encoding(data: bytes) -> str:
    """By the byte-order mark, or else by the zero bytes that UTF-16 gives to digits and commas."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    if head.count(0) <= len(head) / 10:
        return "utf-8"
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _is_everyday_chinese(text: str) -> bool:
    """Other code pages often decode as GB18030 too, but into rare characters outside GB2312."""
    wide = [character for character in set(text) if not character.isascii()]
    common = sum(bool(character.encode("gb2312", "ignore")) for character in wide)
    return common >= 0.7 * len(wide)
