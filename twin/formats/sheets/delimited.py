"""CSV and its relatives as a sheet."""

import re
from itertools import islice

from twin.errors import ProblemCode
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import MAX_CELLS, MAX_ROWS, Sheet
from twin.formats.sheets.times import is_clock
from twin.formats.sheets.words import meaning
from twin.formats.table import SEPARATORS, records
from twin.formats.text import UnreadableError

_SAMPLE_CHARACTERS = 20_000
_SAMPLE_ROWS = 120
_ALIGNED = re.compile(r" {2,}")


def read_delimited(text: str, names: StationNames) -> Sheet:
    if text.count("\n") > MAX_ROWS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_ROWS, limit=MAX_ROWS)
    # Spaces come last, so they separate only where nothing else does as well.
    scores = {s: _known_cells(text, s, names) for s in SEPARATORS + "； "}
    separator = max(scores, key=lambda s: scores[s] / (3 if s == " " else 1))
    if separator == " " and _ALIGNED.search(text, 0, _SAMPLE_CHARACTERS):
        # An empty cell would vanish, and a departure would slide into the arrival's place.
        raise UnreadableError.of(ProblemCode.UNKNOWN_FORM, form="text aligned with spaces")
    if text.count(separator) > MAX_CELLS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
    rows = [cells for _, cells in records(text, separator)]
    if len(rows) * max(map(len, rows), default=0) > MAX_CELLS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
    return Sheet(rows)


def _known_cells(text: str, separator: str, names: StationNames) -> int:
    """How many headings, stations and times the start of the text has, if split so."""
    sample = text[:_SAMPLE_CHARACTERS]
    if separator not in sample:
        return 0
    rows = islice(records(sample, separator, whole=False), _SAMPLE_ROWS)
    return sum(
        bool(is_clock(cell) or meaning(cell) or names.matches(cell))
        for _, cells in rows
        if len(cells) > 1
        for cell in cells
        if cell
    )
