"""The process that `workbook` starts: a workbook on its input, and sheets of text on its output."""

import datetime
import gc
import io
import resource
import sys
from contextlib import suppress
from functools import lru_cache

import msgspec
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from twin.errors import InputError, ProblemCode
from twin.formats.sheets.sheet import MAX_CELLS, Sheet
from twin.formats.sheets.times import is_clock
from twin.formats.sheets.xlsx_cells import XlsxCells
from twin.formats.table import BLANKS
from twin.timetable import clock_text

# A small file that needs more than the least is nearly all empty cells, and is refused early.
LEAST_MEMORY_BYTES, MOST_MEMORY_BYTES = 500_000_000, 2_000_000_000


def unpack(data: bytes, wanted: str | None) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise InputError.of(ProblemCode.PASSWORD_PROTECTED) from None
    xlsx, sheets, cells = XlsxCells(data), [], 0
    for name in _chosen(book, wanted):
        source = book.get_sheet_by_name(name)
        cells += (source.end[0] + 1) * (source.end[1] + 1) if source.end else 0
        if cells > MAX_CELLS:
            raise InputError.of(ProblemCode.TOO_MANY_CELLS, name, limit=MAX_CELLS)
        rows = [
            list(map(_text, row)) if row.count("") < len(row) else []
            for row in source.to_python(skip_empty_area=False)
        ]
        xlsx.correct(name, rows)
        _spread_merged(source, rows)
        sheets.append(Sheet(rows, name))
    return sheets


def _chosen(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
    names = [s.name for s in sheets]
    if found := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]:
        return [wanted] if wanted in found else found[:1]
    raise InputError.of(ProblemCode.UNKNOWN_SHEET, name=wanted, sheets=", ".join(names))


@lru_cache(maxsize=200_000, typed=True)
def _text(value: object) -> str:
    match value:
        case str():
            return value.strip(BLANKS)
        case float():
            return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
        case datetime.datetime():
            return f"{value.date()} {_text(value.time())}"
        case datetime.date():
            return f"{value} 00:00:00"
        case datetime.time(hour=hour, minute=minute, second=second, microsecond=microsecond):
            return clock_text(hour * 3600 + minute * 60 + second + microsecond / 1e6)
        case datetime.timedelta():
            return clock_text(value.total_seconds())
    return str(value)


def _spread_merged(source: CalamineSheet, rows: list[list[str]]) -> None:
    """A merged heading stands in each cell that it covers. A merged time is still one time."""
    budget = MAX_CELLS  # ranges of a sound sheet never overlap
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        text = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        if not text or is_clock(text):
            continue
        for row in rows[top : bottom + 1]:
            covered = len(row[left : right + 1])
            row[left : left + covered] = [text] * covered
            budget -= covered + 1
        if budget < 0:
            raise InputError.of(ProblemCode.TOO_MANY_CELLS, source.name, limit=MAX_CELLS)


def main() -> None:
    gc.disable()  # the process is short, and makes no cycles
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    data, wanted = msgspec.msgpack.decode(sys.stdin.buffer.read())
    memory = min(LEAST_MEMORY_BYTES + 100 * len(data), MOST_MEMORY_BYTES)
    with suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    answer: object
    try:
        answer = [(sheet.name, sheet.rows) for sheet in unpack(data, wanted)], None
    except InputError as error:
        answer = [], next((p.code, p.sheet, p.params) for p in error.problems)
    sys.stdout.buffer.write(msgspec.msgpack.encode(answer))


if __name__ == "__main__":
    main()
