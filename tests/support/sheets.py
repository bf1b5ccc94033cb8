"""Timetable files for tests, and what reading them gives."""

import io

import pytest
import xlsxwriter

from tests.support.lines import three_stations
from twin.errors import InputError
from twin.formats.timetable import dump_timetable, parse_timetable


def converted(data, line=None, **options):
    data = data if isinstance(data, bytes) else data.encode()
    return dump_timetable(parse_timetable(data, line or three_stations(), **options))


def refusal(data, line=None, **options):
    with pytest.raises(InputError) as caught:
        converted(data, line, **options)
    return caught.value.problems


def xlsx(sheets, finish=lambda book: None):
    """`sheets` maps names to rows. A cell is a value, or a value and its number format."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, shown = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(r, c, value, shown and book.add_format({"num_format": shown}))
        finish(book)
    return out.getvalue()
