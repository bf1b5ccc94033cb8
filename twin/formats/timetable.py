"""Reads a timetable in any form, known by its content, and writes the canonical CSV."""

import csv
import datetime
import io
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from twin.errors import InputError, Problem, ProblemCode
from twin.formats.archive import ZIP_MARKS
from twin.formats.coupling_notes import write_notes
from twin.formats.formulas import as_text
from twin.formats.sheets.delimited import read_delimited
from twin.formats.sheets.grids import read_grid
from twin.formats.sheets.jsonfile import is_json, read_json
from twin.formats.sheets.lists import header_faults, read_list
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Draft, Sheet
from twin.formats.sheets.times import is_clock, parse_clock
from twin.formats.sheets.trips import TripReader
from twin.formats.sheets.words import LABELS, Word, day_type, is_notes_sheet, meaning
from twin.formats.sheets.workbook import is_workbook, read_workbook
from twin.formats.text import UnreadableError, check_size, decode_text, read_file
from twin.garbage import collection_paused
from twin.line.model import Line
from twin.timetable import Timetable, clock_text

__all__ = ["StationNames", "dump_timetable", "parse_clock", "parse_timetable", "read_timetable"]

HEADER = "trip", "service", "station", "arrival", "departure"
MAX_PROBLEMS = 1000
NOTES_MAY_HAVE_TIMES = 8  # as a cover's first and last trains do
_OTHER_FORMS = {
    b"%PDF": "PDF",
    b"\x1f\x8b": "gzip",
    b"Rar!": "RAR",
    b"7z\xbc\xaf": "7z",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
}


def read_timetable(
    path: Path | str,
    line: Line,
    *,
    route: str | None = None,
    date: datetime.date | None = None,
    sheet: str | None = None,
) -> Timetable:
    return read_file(
        path, lambda data: parse_timetable(data, line, route=route, date=date, sheet=sheet)
    )


@collection_paused()
def parse_timetable(
    data: bytes,
    line: Line,
    *,
    route: str | None = None,
    date: datetime.date | None = None,
    sheet: str | None = None,
) -> Timetable:
    """The trips in order of first departure. Raises with every problem in the file.

    `route` and `date` choose from a GTFS feed, and `sheet` from a workbook.
    """
    check_size(data)
    workbook = is_workbook(data)
    if sheet is not None and not workbook:
        raise InputError.of(ProblemCode.UNUSED_OPTION, option="sheet")
    if data.startswith(ZIP_MARKS) and not workbook:
        from twin.formats.gtfs import gtfs_timetable

        return gtfs_timetable(data, line, route, date)
    if unused := [name for name, given in (("route", route), ("date", date)) if given is not None]:
        raise InputError(Problem.of(ProblemCode.UNUSED_OPTION, option=name) for name in unused)
    names = StationNames(line)
    sheets = read_workbook(data, sheet) if workbook else [text_sheet(data, names)]
    return _timetable(sheets, names)


def dump_timetable(timetable: Timetable) -> str:
    """The canonical CSV. It has the column `coupling` only if a trip is coupled."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    coupled = any(trip.coupling for trip in timetable.trips)
    writer.writerow((*HEADER, "coupling") if coupled else HEADER)
    for trip in sorted(timetable.trips, key=lambda trip: trip.start_s):
        names = as_text(trip.id), as_text(trip.service)
        for call, note in zip(trip.calls, write_notes(trip), strict=True):
            times = ("" if t is None else clock_text(t) for t in (call.arrival_s, call.departure_s))
            writer.writerow((*names, as_text(call.station), *times, *[note] * coupled))
    return out.getvalue()


def text_sheet(data: bytes, names: StationNames) -> Sheet:
    for mark, form in _OTHER_FORMS.items():
        if data.startswith(mark):
            raise UnreadableError.of(ProblemCode.UNKNOWN_FORM, form=form)
    text = decode_text(data)
    if text[:1000].lstrip().lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise UnreadableError.of(ProblemCode.UNKNOWN_FORM, form="HTML or XML")
    return read_json(text) if is_json(text) else read_delimited(text, names)


def _timetable(sheets: list[Sheet], names: StationNames) -> Timetable:
    problems: list[Problem] = []
    by_sheet, passed_over = {}, []
    for sheet in sheets:
        faults: list[Problem] = []
        found = _drafts(sheet, names, faults)
        if len(sheets) > 1 and _is_aside(sheet, found, faults):
            passed_over.append((sheet, found, faults))
        else:
            by_sheet[sheet.name] = found
            problems += faults
    if not (problems or any(by_sheet.values())):  # so they were not only notes
        by_sheet = {sheet.name: found for sheet, found, _ in passed_over}
        problems = [fault for _, _, faults in passed_over for fault in faults]
    days = {name: day_type(name) for name, found in by_sheet.items() if name and found}
    if len(set(days.values()) - {None}) > 1:
        raise InputError.of(ProblemCode.AMBIGUOUS_SHEETS, sheets=", ".join(days))
    drafts = [draft for found in by_sheet.values() for draft in found]
    trips = TripReader(drafts, names, problems).trips()
    if problems:
        raise InputError(problems_in_order(problems, sheets))
    if not trips:
        raise InputError.of(ProblemCode.NO_TRIPS)
    return Timetable(tuple(sorted(trips, key=lambda trip: trip.start_s)))


def _drafts(sheet: Sheet, names: StationNames, problems: list[Problem]) -> list[Draft]:
    """The trips of a list or of a grid, or else why the sheet is neither."""
    if not any(map(any, sheet.rows)):
        return []
    if (found := read_list(sheet, names, problems)) is not None:
        return found
    grid_faults: list[Problem] = []
    found, list_faults = read_grid(sheet, names, grid_faults), header_faults(sheet)
    # A list with a wrong heading looks like a grid whose trips are named Arrival and Departure.
    mistaken = found is None or any(meaning(draft.id) in (*LABELS, Word.TIME) for draft in found)
    if list_faults and (mistaken or (grid_faults and not found)):
        problems += list_faults
        return []
    if found is None:
        found = read_grid(sheet, names, grid_faults, guess=True)
    problems += [sheet.problem(ProblemCode.NO_HEADER, (0, ""))] if found is None else grid_faults
    return found or []


def _is_aside(sheet: Sheet, found: list[Draft], faults: list[Problem]) -> bool:
    """A cover or notes: named so, or with no trips and no more times than a cover has."""
    if is_notes_sheet(sheet.name):
        return not any(re.search(r"\d", draft.id) for draft in found)  # `First train` is no trip
    only_headless = all(fault.code is ProblemCode.NO_HEADER for fault in faults)
    return not found and only_headless and _has_few_times(sheet)


def _has_few_times(sheet: Sheet) -> bool:
    times = (cell for row in sheet.rows for cell in row if cell and is_clock(cell))
    return next(islice(times, NOTES_MAY_HAVE_TIMES, None), None) is None


def problems_in_order(problems: Iterable[Problem], sheets: list[Sheet]) -> list[Problem]:
    order = {sheet.name: index for index, sheet in enumerate(sheets)}
    listed = sorted(dict.fromkeys(problems), key=lambda p: (order.get(p.sheet, 0), p.row or 0))
    if (more := len(listed) - MAX_PROBLEMS) > 0:
        listed[MAX_PROBLEMS:] = [Problem.of(ProblemCode.TOO_MANY_PROBLEMS, count=more)]
    return listed
