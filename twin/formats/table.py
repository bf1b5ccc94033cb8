"""Delimited text to rows with named columns, however a spreadsheet saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from twin.errors import InputError, Problem, ProblemCode, place_text
from twin.formats.text import decode_text

SEPARATORS = ",;\t|，"
HEADER_WITHIN_ROWS = 30
# White space, and the invisible marks that come with pasted text.
BLANKS = "".join(c for c in map(chr, range(0x3001)) if c.isspace()) + "\u200b\u200e\u200f\ufeff"
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.ASCII)


class Column(NamedTuple):
    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True


class Row(NamedTuple):
    """`cells` has every column asked for, trimmed; one that the file lacks is empty."""

    number: int
    cells: Mapping[str, str]

    def problem(self, column: str, cause: str) -> Problem:
        return Problem(place_text(None, self.number, column), cause, row=self.number, column=column)


def fold(text: str) -> str:
    """Text without its differences of case, character width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def parse_number(text: str) -> float | None:
    """A comma is a decimal comma."""
    folded = fold(text).replace("−", "-")
    return float(folded.replace(",", ".")) if _NUMBER.fullmatch(folded) else None


def parse_table(data: bytes, columns: Sequence[Column]) -> list[Row]:
    """The rows under the header. Titles above it, blank rows and other columns are left out."""
    text = decode_text(data)
    names = {heading_key(alias): c.name for c in columns for alias in (c.name, *c.aliases)}
    separator, header_row, header = _find_header(text, names)
    _check_header(header_row, header, columns)
    indices = {name: index for index, name in enumerate(header) if name}
    blank = dict.fromkeys((column.name for column in columns), "")
    first = min(indices.values())
    rows, problems = [], []
    for number, cells in islice(records(text, separator), header_row, None):
        if any(cells[len(header) :]):
            cause = (
                f"has more cells than the header; put quotes round text with {separator!r} in it"
            )
            problems.append(Problem(f"row {number}", cause))
            continue
        cells += [""] * (len(header) - len(cells))
        if names.get(heading_key(cells[first])) == header[first] and _is_header(
            cells, header, names
        ):
            continue  # repeated on each printed page
        named = {name: cells[index] for name, index in indices.items()}
        if any(named.values()):
            rows.append(Row(number, blank | named))
    if problems:
        raise InputError(problems)
    return rows


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading))


def _is_header(cells: list[str], header: list[str], names: Mapping[str, str]) -> bool:
    return [names.get(heading_key(cell), "") for cell in cells[: len(header)]] == header


def records(text: str, separator: str, *, whole: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Rows numbered as a spreadsheet does. Only the `whole` file is held to closing its quotes."""
    number = 0
    # The reader gives this extra row back on its own unless an open quote swallows it.
    lines = io.StringIO(text.removesuffix("\n") + "\n\x01")
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if cells == ["\x01"]:
                return
            if cells and cells[-1].endswith("\x01"):
                break
            number += 1
            yield number, [cell.strip(BLANKS) for cell in cells]
    except csv.Error:
        pass  # a cell of over 128 kB, which is an open quote too
    if whole:
        raise InputError.of(ProblemCode.OPEN_QUOTE, row=number + 1)


def _find_header(text: str, names: Mapping[str, str]) -> tuple[str, int, list[str]]:
    """The separator and the row that give the most known headings, and their column names."""
    candidates = [
        (separator, number, [names.get(heading_key(cell), "") for cell in cells])
        for separator in SEPARATORS
        for number, cells in islice(
            records(text[:100_000], separator, whole=False), HEADER_WITHIN_ROWS
        )
    ]
    return max(candidates, key=lambda c: len(set(c[2]) - {""}), default=(",", 1, []))


def _check_header(number: int, header: list[str], columns: Sequence[Column]) -> None:
    needed = ", ".join(column.name for column in columns if column.required)
    if not any(header):
        raise InputError.at("file", f"has no header row with the columns {needed}")
    causes = [
        f"the header has no column {c.name}; it needs {needed}"
        for c in columns
        if c.required and c.name not in header
    ]
    causes += [f"more than one column means {c.name}" for c in columns if header.count(c.name) > 1]
    if causes:
        raise InputError(Problem(f"row {number}", cause) for cause in causes)
