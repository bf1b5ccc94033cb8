"""Tables with one record in each row, from text or a workbook: stations, times and numbers."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from twin.errors import InputError, Param, Problem, ProblemCode
from twin.formats.archive import ZIP_MARKS
from twin.formats.sheets.lists import HEADER_WITHIN_COLUMNS, HEADER_WITHIN_ROWS
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Sheet, column_letter
from twin.formats.sheets.times import TimeReader, is_clock
from twin.formats.sheets.trips import MIDNIGHT_JUMP_S, NIGHT_ENDS_S
from twin.formats.sheets.words import day_type
from twin.formats.sheets.workbook import is_workbook, read_workbook
from twin.formats.table import Column, fold, heading_key, parse_number
from twin.formats.text import UnreadableError, check_size
from twin.formats.timetable import problems_in_order, text_sheet
from twin.line.model import Line
from twin.timetable import DAY_S

SHOWN_CHARACTERS = 80
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([,. '])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TOTALS = frozenset({"total", "totals", "sum", "合计", "总计", "小计"})


class Record(NamedTuple):
    """`cells` and `headings` have the columns that its header has, by their names."""

    sheet: Sheet
    row: int
    cells: Mapping[str, str]
    headings: Mapping[str, str]

    def get(self, column: str) -> str:
        return self.cells.get(column, "")


class Records:
    """Problems gather in it until `check` raises them all together.

    The columns `timed` hold times. A header needs the required columns and one of those.
    """

    def __init__(
        self,
        data: bytes,
        line: Line,
        columns: Sequence[Column],
        timed: Sequence[str],
        sheet: str | None = None,
    ) -> None:
        self.names, self.columns, self.timed = StationNames(line), columns, timed
        self._meanings = {heading_key(a): c.name for c in columns for a in (c.name, *c.aliases)}
        self._problems: list[Problem] = []
        check_size(data)
        if is_workbook(data):
            self._sheets = read_workbook(data, sheet)
        elif data.startswith(ZIP_MARKS):
            raise UnreadableError.of(ProblemCode.UNKNOWN_FORM, form="ZIP")
        elif sheet is not None:
            raise InputError.of(ProblemCode.UNUSED_OPTION, option="sheet")
        else:
            self._sheets = [text_sheet(data, self.names)]
        self.rows = [record for each in self._sheets for record in self._read(each)]
        used = dict.fromkeys(record.sheet.name or "" for record in self.rows)
        if len(set(map(day_type, used)) - {None}) > 1:
            raise InputError.of(ProblemCode.AMBIGUOUS_SHEETS, sheets=", ".join(used))
        if not (self.rows or self._problems):
            raise InputError.of(ProblemCode.NO_RECORDS, columns=", ".join(c.name for c in columns))

    def report(self, code: ProblemCode, record: Record, column: str, **params: Param) -> None:
        spot = record.row, record.headings.get(column, column)
        self._problems.append(record.sheet.problem(code, spot, **params))

    def check(self) -> None:
        if self._problems:
            raise InputError(problems_in_order(self._problems, self._sheets))

    def station(self, record: Record, column: str) -> str:
        """Empty after a problem."""
        if len(found := self.names.matches(record.get(column))) == 1:
            return found[0]
        code, params = self.names.fault(record.get(column))
        self.report(code, record, column, **params)
        return ""

    def times_s(self, record: Record, column: str, counts: Sequence[int] = (1,)) -> tuple[int, ...]:
        """As many as one of `counts`, or none after a problem."""
        text = record.get(column)
        times_s, _, fault = self._times.read(text)
        if fault or len(times_s) not in counts:
            self.report(
                fault or ProblemCode.BAD_TIME, record, column, value=text[:SHOWN_CHARACTERS]
            )
            return ()
        return times_s

    def number(self, record: Record, column: str, most: float, example: str) -> float:
        """From 0 to `most`, or NaN after a problem."""
        text = fold(record.get(column)).removesuffix("人").removeprefix("'")
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] not in self._decimal_marks:
            ambiguous = grouped[1] == "." and not self._decimal_marks and text.count(".") == 1
            text = "" if ambiguous else text.replace(grouped[1], "")
        if (value := parse_number(text)) is not None and 0 <= value <= most:
            return value
        shown = record.get(column)[:SHOWN_CHARACTERS]
        self.report(ProblemCode.BAD_VALUE, record, column, value=shown, example=example)
        return math.nan

    @cached_property
    def _times(self) -> TimeReader:
        return TimeReader({record.get(column) for record in self.rows for column in self.timed})

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those that the file clearly uses. They tell what `1,200` and `1.200` mean."""
        cells = {c for r in self.rows for name, c in r.cells.items() if name not in self.timed}
        numbers = [c for c in cells if parse_number(c) and not _GROUPED.fullmatch(c)]
        return {mark for mark in ",." for number in numbers if mark in number}

    def _meaning(self, heading: str) -> str | None:
        """Also of `From (hh:mm)`, and of a heading in both languages."""
        if not 0 < len(heading) <= SHOWN_CHARACTERS:
            return None
        key = heading_key(_BRACKETED.sub("", fold(heading)))
        keys = heading_key(heading), key, re.sub(r"[a-z]", "", key)
        return next((self._meanings[each] for each in keys if each in self._meanings), None)

    def _header(self, cells: list[str]) -> list[str | None]:
        return [self._meaning(cell) for cell in cells[:HEADER_WITHIN_COLUMNS]]

    def _read(self, sheet: Sheet) -> Iterator[Record]:
        headers = [self._header(row) for row in sheet.rows[:HEADER_WITHIN_ROWS]]
        header = max(headers, key=lambda names: len(set(names) - {None}), default=[])
        if len(set(header) - {None}) < 2:  # a cover, or notes
            return
        first = headers.index(header) + 1
        titles = sheet.rows[first - 1]
        if faults := list(self._header_faults(sheet, first, header)):
            self._problems += faults
            return
        at = {name: i for i, name in enumerate(header) if name}
        headings = {name: titles[i] for name, i in at.items()}
        for number, row in enumerate(sheet.rows[first:], first + 1):
            cells = {name: row[i] if i < len(row) else "" for name, i in at.items()}
            record = Record(sheet, number, cells, headings)
            if self._is_record(record):
                if sheet.name is None and any(row[len(titles) :]):
                    self.report(ProblemCode.EXTRA_CELLS, record, column_letter(len(titles)))
                yield record

    def _is_record(self, record: Record) -> bool:
        """It has a station or a time, or more cells than a note or a total, and is no header."""
        cells = set(record.cells.values()) - {""}
        return (
            any(map(self.names.matches, cells))
            or any(is_clock(cell) or parse_number(cell) for cell in map(record.get, self.timed))
            or (
                len(cells) >= min(len(record.cells), 3)
                and not all(map(self._meaning, cells))
                and _TOTALS.isdisjoint(map(heading_key, cells))
            )
        )

    def _header_faults(self, sheet: Sheet, row: int, header: list[str | None]) -> Iterator[Problem]:
        missing = [c.name for c in self.columns if c.required and c.name not in header]
        if set(self.timed).isdisjoint(header):
            missing.append(self.timed[0])
        for name in missing:
            yield sheet.problem(ProblemCode.MISSING_COLUMN, (row, ""), name=name)
        for i, meaning in enumerate(header):
            if meaning and meaning in header[:i]:
                spot = row, sheet.rows[row - 1][i]
                yield sheet.problem(ProblemCode.DUPLICATE_COLUMN, spot, name=meaning)


def after_midnight(times_s: Sequence[int]) -> list[int]:
    """As in a timetable, the small hours end the day if they only ever follow the late evening."""
    later: list[int] = []
    for time_s in times_s:
        if time_s >= DAY_S:
            return list(times_s)
        if time_s < NIGHT_ENDS_S:
            if not later or later[-1] - time_s < MIDNIGHT_JUMP_S:
                return list(times_s)
            time_s += DAY_S
        later.append(time_s)
    return later
