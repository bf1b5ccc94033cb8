"""The tables in a feed's zip, row by row, and the problems found in them."""

import codecs
import csv
import io
import math
from collections.abc import Container, Iterator, Sequence
from itertools import chain, islice
from pathlib import PurePosixPath
from typing import NamedTuple

from twin.errors import InputError, Param, Problem, ProblemCode
from twin.formats.archive import open_archive
from twin.formats.text import UnreadableError, decode_text

MAX_PROBLEMS = 1000
STREAMED_FROM_BYTES = 20_000_000  # a larger table is never in memory whole
HEADER_WITHIN_LINES = 30
LISTED = 40
_SEPARATORS = ",;\t|"


class Row(NamedTuple):
    table: str
    number: int
    cells: dict[str, str]  # by column; an optional column that the table lacks is left out

    def get(self, column: str) -> str:
        return self.cells.get(column, "")


class Feed:
    """Problems gather in it until `check` raises them all together."""

    def __init__(self, data: bytes) -> None:
        self._archive = open_archive(data)
        self._problems: dict[Problem, None] = {}
        paths = {
            name: PurePosixPath(name.replace("\\", "/").lower())
            for name in self._archive.namelist()
        }
        folders = sorted({p.parent for p in paths.values() if p.name == "stop_times.txt"})
        if len(folders) > 1:
            names = listing([f"{folder}/" for folder in folders])
            raise UnreadableError.of(ProblemCode.SEVERAL_FEEDS, names=names)
        if not folders:
            raise UnreadableError.of(ProblemCode.FEED_LACKS_FILE, name="stop_times.txt")
        self._members = {p.name: name for name, p in paths.items() if p.parent == folders[0]}
        missing = [name for name in ("routes.txt", "trips.txt", "stops.txt") if name not in self]
        if "calendar.txt" not in self and "calendar_dates.txt" not in self:
            missing.append("calendar.txt")
        if missing:
            raise UnreadableError(Problem.of(ProblemCode.FEED_LACKS_FILE, name=n) for n in missing)

    def __contains__(self, table: str) -> bool:
        return table in self._members

    def rows(
        self,
        table: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        only: Container[str] | None = None,
    ) -> Iterator[Row]:
        """With `only`, just the rows whose first required column holds one of those values."""
        if table not in self:
            return
        number = 0
        try:
            lines = self._lines(table)
            head = list(islice(lines, HEADER_WITHIN_LINES))
            if not "".join(head).strip():
                return
            start, separator, header = _header(table, head, required)
            columns = [(n, header.index(n)) for n in (*required, *optional) if n in header]
            key, width, number = columns[0][1], len(header), start + 1
            body = chain(head[number:], lines)
            records = csv.reader(body, delimiter=separator, skipinitialspace=True)
            for cells in records:
                first, number = number + 1, start + 1 + records.line_num
                if number > first and _swallows_a_row(cells, separator, width):
                    self.report(ProblemCode.OPEN_QUOTE, Row(table, first, {}))
                    self.check()
                if len(cells) < width:
                    cells += [""] * (width - len(cells))
                if only is not None and cells[key].strip() not in only:
                    continue
                row = Row(table, first, {name: cells[i].strip() for name, i in columns})
                if len(cells) > width and "".join(cells[width:]).strip():
                    self.report(ProblemCode.EXTRA_CELLS, row)
                elif any(row.cells.values()) and cells[key].strip() != required[0]:
                    yield row
        except csv.Error:
            raise InputError.of(ProblemCode.OPEN_QUOTE, table, number + 1) from None
        except UnicodeDecodeError:
            raise InputError.of(ProblemCode.UNKNOWN_ENCODING, table, line=number + 1) from None

    def by_id(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> dict[str, Row]:
        """By the first column. A row may be repeated, but not contradicted."""
        found: dict[str, Row] = {}
        for row in self.rows(table, required, optional):
            self.agree(found.setdefault(row.get(required[0]), row), row)
        return found

    def agree(self, first: Row, again: Row) -> None:
        if first.cells != again.cells:
            self.report(ProblemCode.CONFLICTING_ROWS, again, other=first.number)

    def number(self, row: Row, column: str, example: str, least: float, most: float) -> float:
        """A cell as a number, or NaN after reporting it."""
        try:
            value = float(row.get(column).replace(",", "."))
        except ValueError:
            value = math.nan
        if least <= value <= most and math.isfinite(value):
            return value
        self.report(ProblemCode.BAD_VALUE, row, column, value=row.get(column), example=example)
        return math.nan

    def report(
        self, code: ProblemCode, row: Row, column: str | None = None, /, **params: Param
    ) -> None:
        self._problems[Problem.of(code, row.table, row.number, column, **params)] = None

    def check(self) -> None:
        problems = sorted(self._problems, key=lambda p: (p.sheet or "", p.row or 0))
        if (more := len(problems) - MAX_PROBLEMS) > 0:
            problems[MAX_PROBLEMS:] = [Problem.of(ProblemCode.TOO_MANY_PROBLEMS, count=more)]
        if problems:
            raise InputError(problems)

    def _lines(self, table: str) -> Iterator[str]:
        member = self._archive.getinfo(self._members[table])
        if member.file_size >= STREAMED_FROM_BYTES:
            with self._archive.open(member) as file:
                wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
                file.seek(0)
                yield from io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig")
            return
        try:
            text = decode_text(self._archive.read(member))
        except UnreadableError as error:
            (problem,) = error.problems
            if problem.code is ProblemCode.EMPTY_FILE:
                return
            if problem.code is None:
                raise UnreadableError.at(f"sheet {table}", problem.cause) from None
            raise UnreadableError.of(problem.code, table, None, None, **problem.params) from None
        yield from io.StringIO(text)


def listing(items: Sequence[str], separator: str = ", ") -> str:
    more = f" and {len(items) - LISTED} more" if len(items) > LISTED else ""
    return separator.join(items[:LISTED]) + more


def _swallows_a_row(cells: Sequence[str], separator: str, width: int) -> bool:
    lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(separator) >= width - 1 for line in lines)


def _header(table: str, head: Sequence[str], required: Sequence[str]) -> tuple[int, str, list[str]]:
    """The first line with the most of the required columns: its index, separator and names."""
    candidates = (
        (
            index,
            separator,
            [name.strip().strip('"').strip().lower() for name in line.split(separator)],
        )
        for index, line in enumerate(head)
        for separator in _SEPARATORS
    )
    index, separator, names = max(candidates, key=lambda c: sum(name in c[2] for name in required))
    problems = [
        Problem.of(code, table, index + 1, name=name)
        for name in required
        for code in [ProblemCode.DUPLICATE_COLUMN if name in names else ProblemCode.MISSING_COLUMN]
        if names.count(name) != 1
    ]
    if problems:
        raise InputError(problems)
    return index, separator, names
