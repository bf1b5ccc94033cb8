"""A timetable as a file to hand on. Every form but the graph imports again unchanged."""

import io
from typing import Any, Literal, NamedTuple

import msgspec
import xlsxwriter

from twin.errors import InputError
from twin.formats.coupling_notes import write_notes
from twin.formats.formulas import as_cell
from twin.formats.timetable import dump_timetable
from twin.line.model import Line
from twin.timetable import DAY_S, Timetable, Trip, clock_text

Form = Literal["csv", "xlsx", "json", "gtfs", "graph"]

FORMS_BY_SUFFIX: dict[str, Form] = {
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".json": "json",
    ".zip": "gtfs",
    ".html": "graph",
}
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
XLSX_ROWS = 1_048_576
_HEADINGS = {
    "en": ("Trip", "Service", "Station", "Station name", "Arrival", "Departure", "Coupling"),
    "zh": ("车次", "服务号", "车站", "站名", "到达", "出发", "编组解编"),
}


class Export(NamedTuple):
    data: bytes
    suffix: str  # with its dot
    media_type: str


def export_timetable(
    timetable: Timetable, line: Line, form: Form, *, title: str = "", language: str = "en"
) -> Export:
    """`title` and `language` (`en`, or any that begins with `zh`) show in a workbook or a graph."""
    language = "zh" if language.lower().startswith("zh") else "en"
    trips = sorted(timetable.trips, key=lambda trip: trip.start_s)
    match form:
        case "csv":
            return Export(dump_timetable(timetable).encode(), ".csv", "text/csv; charset=utf-8")
        case "xlsx":
            return Export(_workbook(trips, line, title, language), ".xlsx", XLSX_TYPE)
        case "json":
            return Export(_json(trips, title), ".json", "application/json")
        case "gtfs":
            from twin.formats.gtfs import write_gtfs

            return Export(write_gtfs(timetable, line), ".zip", "application/zip")
        case "graph":
            from twin.formats.train_graph import draw_graph

            page = draw_graph(timetable, line, title, language)
            return Export(page.encode(), ".html", "text/html; charset=utf-8")
    raise InputError.at("form", f"cannot be {form!r}; use csv, xlsx, json, gtfs or graph")


def _json(trips: list[Trip], title: str) -> bytes:
    def clock(time_s: int | None) -> str | None:
        return None if time_s is None else clock_text(time_s)

    listed = [
        {
            "trip": trip.id,
            "service": trip.service,
            **({"coupling": trip.coupling} if trip.coupling else {}),
            "calls": [
                {
                    "station": c.station,
                    "arrival": clock(c.arrival_s),
                    "departure": clock(c.departure_s),
                }
                for c in trip.calls
            ],
        }
        for trip in trips
    ]
    return msgspec.json.format(msgspec.json.encode({"title": title, "trips": listed})) + b"\n"


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>"):  # XlsxWriter would put this in the file as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _workbook(trips: list[Trip], line: Line, title: str, language: str) -> bytes:
    """One row per call: ids as text cells, which never run as formulas, and times as time cells."""
    if sum(len(trip.calls) for trip in trips) > XLSX_ROWS - 2:
        raise InputError.at("timetable", "has more calls than a sheet has rows; export it as CSV")
    names = {s.id: (language == "zh" and s.name_zh) or s.name for s in line.stations}
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("时刻表" if language == "zh" else "Timetable")
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        clock = book.add_format({"num_format": "[hh]:mm:ss"})
        sheet.set_column(0, 2, 12, text)
        sheet.set_column(3, 3, 24, text)
        sheet.set_column(4, 5, 12, clock)
        headings = _HEADINGS[language][: None if any(trip.coupling for trip in trips) else -1]
        sheet.set_column(6, 6, 28, text)
        row = header = 1 if title else 0
        if title:
            write_text(sheet, 0, 0, title, bold)
        sheet.write_row(header, 0, headings, bold)
        for trip in trips:
            for call, note in zip(trip.calls, write_notes(trip, language), strict=True):
                row += 1
                cells = trip.id, trip.service, call.station, names.get(call.station, "")
                for column, cell in enumerate(cells):
                    if cell:
                        write_text(sheet, row, column, as_cell(cell), text)
                for column, time_s in enumerate((call.arrival_s, call.departure_s), len(cells)):
                    if time_s is not None:
                        sheet.write_number(row, column, time_s / DAY_S)
                if note:
                    write_text(sheet, row, 6, note, text)
        sheet.freeze_panes(header + 1, 0)
        sheet.repeat_rows(header)
        sheet.autofilter(header, 0, row, len(headings) - 1)
    return out.getvalue()
