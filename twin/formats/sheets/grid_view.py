"""A grid seen with its stations across the top, whichever way round the sheet has them."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache, cached_property
from typing import NamedTuple

from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Sheet, Spot, column_letter
from twin.formats.sheets.times import is_clock, is_number
from twin.formats.sheets.words import LABELS, Word, meaning

_LABEL = r"到达|到站|到点|到|出发|发出|发车|发点|发|开|arrival|arr|departure|dep"
_LABELLED = (
    re.compile(rf"(?P<name>.+?)[\s_:(（/-]*(?P<label>{_LABEL})(?:时间|时刻| time)?[.)）]*", re.I),
    re.compile(rf"(?P<label>{_LABEL})[.\s_:]+(?P<name>.+)", re.I),
    re.compile(r"(?P<name>.+?)[\s(]+(?P<label>[ad])[.)]?", re.I),
)
_LONGEST_HEADING = 100
CORNERS = (Word.TRIP, Word.TRAIN, Word.CORNER, Word.STATION, Word.STATION_NAME)


class Kind(Enum):
    EMPTY = auto()
    CLOCK = auto()
    NUMBER = auto()  # a time only in a grid that has no clock times
    TEXT = auto()


class Heading(NamedTuple):
    """The station that a cell such as `小园` or `Birch Hill arr` names, and its label."""

    name: str
    stations: tuple[str, ...]
    label: Word | None = None


class Cells:
    """What each text is, worked out once for both ways round."""

    def __init__(self, names: StationNames) -> None:
        self._names = names
        self.kind = cache(self._kind)
        self.heading = cache(self._heading)

    @staticmethod
    def _kind(text: str) -> Kind:
        if not text:
            return Kind.EMPTY
        return Kind.CLOCK if is_clock(text) else Kind.NUMBER if is_number(text) else Kind.TEXT

    def _heading(self, text: str) -> Heading:
        if not text or len(text) > _LONGEST_HEADING:
            return Heading(text, ())
        if stations := self._names.matches(text):
            return Heading(text, stations)
        splits = [match for form in _LABELLED if (match := form.fullmatch(text))]
        for split in splits:
            if stations := self._names.matches(split["name"]):
                return Heading(split["name"], stations, meaning(split["label"]))
        if splits:
            return Heading(splits[0]["name"], (), meaning(splits[0]["label"]))
        return Heading(text, ())


class View:
    def __init__(
        self,
        sheet: Sheet,
        rows: Sequence[Sequence[str]],
        indices: tuple[list[int], list[int]],
        cells: Cells,
        *,
        turned: bool,
    ) -> None:
        """`indices` lead back to the sheet's own rows and columns."""
        self.sheet_rows, self.sheet_columns = indices
        self.sheet, self.rows, self.cells, self.turned = sheet, rows, cells, turned
        self.letter = cache(column_letter)
        self.clocked = [Kind.CLOCK in map(cells.kind, row) for row in rows]
        self.time_kinds = (Kind.CLOCK,) if sum(self.clocked) > 1 else (Kind.CLOCK, Kind.NUMBER)
        self.stations = cache(self._stations)

    def spot(self, row: int, column: int) -> Spot:
        if self.turned:
            row, column = column, row
        return self.sheet_rows[row] + 1, self.letter(self.sheet_columns[column])

    def is_time(self, text: str) -> bool:
        return self.cells.kind(text) in self.time_kinds

    @cached_property
    def headers(self) -> list[int]:
        """The rows that list stations."""
        return [row for row in range(len(self.rows)) if len(set(self.stations(row))) > 1]

    @cached_property
    def fit(self) -> tuple[int, int]:
        """Greater for the true way round: a column of origins names few stations, and often."""
        lists = map(self.stations, self.headers)
        return max(((len(set(found)), -len(found)) for found in lists), default=(0, 0))

    def guess_headers(self) -> list[int]:
        """For a grid of another line: rows such as `Trip, Here, There` with times under them."""
        return [
            row
            for row, cells in enumerate(self.rows)
            if not self.clocked[row]
            and any(self.clocked[row + 1 : row + 4])
            and any(meaning(cell) in CORNERS for cell in cells[:5])
            and len({c for c in cells if c and not meaning(c) and not re.search(r"\d", c)}) > 1
        ][:1]

    def _stations(self, row: int) -> list[tuple[str, ...]]:
        """The stations that a row lists, unless it is a trip or a row of labels."""
        kind, cells = self.cells.kind, self.rows[row]
        if self.clocked[row] and sum(kind(cell) is Kind.CLOCK for cell in cells) > 1:
            return []
        named = [cell for cell in cells if self.cells.heading(cell).stations]
        numbers = sum(kind(c) is Kind.NUMBER and not self.cells.heading(c).stations for c in cells)
        if len(named) <= numbers or (len(named) > 2 and all(meaning(c) in LABELS for c in named)):
            return []
        return [self.cells.heading(cell).stations for cell in named]
