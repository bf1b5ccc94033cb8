"""Workbooks as sheets.

The library that reads them makes room for a sheet's whole rectangle, and aborts the process when
it cannot. Its own limit allows gigabytes for one stray cell far from the table. So `unpack` runs it
in a process of its own, with a limit on its memory.
"""

import subprocess
import sys

import msgspec

from twin.errors import InputError, ProblemCode
from twin.formats.archive import ZIP_MARKS, list_archive, open_archive
from twin.formats.sheets.sheet import MAX_CELLS, Sheet
from twin.formats.text import UnreadableError

MAX_UNPACKED_BYTES = 500_000_000
TIME_LIMIT_S = 120

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_OUT_OF_ROOM = b"Cell limit exceeded", b"memory allocation", b"MemoryError"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def is_workbook(data: bytes) -> bool:
    if data.startswith(ZIP_MARKS):
        names = (name.lower().replace("\\", "/") for name in list_archive(data).namelist())
        return not _WORKBOOK_PARTS.isdisjoint(names)
    return data.startswith(_XLS_MARK)


def read_workbook(data: bytes, sheet: str | None) -> list[Sheet]:
    """The named sheet, or else all that are not hidden."""
    if data.startswith(ZIP_MARKS):
        open_archive(data, MAX_UNPACKED_BYTES)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise UnreadableError.of(ProblemCode.PASSWORD_PROTECTED)
    command = [sys.executable, "-m", "twin.formats.sheets.unpack"]
    request = msgspec.msgpack.encode((data, sheet))
    try:
        done = subprocess.run(command, input=request, capture_output=True, timeout=TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise UnreadableError.of(ProblemCode.DAMAGED_FILE, detail="reading never ends") from None
    if any(sign in done.stderr for sign in _OUT_OF_ROOM):
        raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        detail = last.partition(": ")[2][:200] or "it cannot be opened as a workbook"
        raise UnreadableError.of(ProblemCode.DAMAGED_FILE, detail=detail)
    sheets, refusal = msgspec.msgpack.decode(done.stdout)
    if refusal:
        code, name, params = refusal
        raise InputError.of(ProblemCode(code), name, **params)
    return [Sheet(rows, name) for name, rows in sheets]
