"""Demand tables: who travels from where to where, and when."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import xlsxwriter

from twin.demand import MOST_FLOWS, Demand, Flow
from twin.errors import InputError, ProblemCode
from twin.formats.export import XLSX_TYPE, Export, write_text
from twin.formats.formulas import as_cell, as_text
from twin.formats.records import Record, Records, after_midnight
from twin.formats.table import Column
from twin.formats.text import read_file
from twin.garbage import collection_paused
from twin.line.model import Line
from twin.passengers.pattern import PERIOD_S, flows_of
from twin.timetable import DAY_S, clock_text

Form = Literal["csv", "xlsx"]

MOST_IN_A_ROW = 1e7
HEADINGS = {
    "en": ("origin", "destination", "from", "until", "passengers"),
    "zh": ("起点站", "终点站", "开始时间", "结束时间", "人数"),
}
_ALIASES = {
    "origin": """o originstation originid fromstation entry entrystation 起点 起点站 起始站 出发站
        始发站 进站 进站车站 进站站点 上车站 o站""",
    "destination": """d dest destinationstation destinationid tostation exit exitstation 终点 终点站
        讫点 到达站 目的站 目的地 终到站 出站 出站车站 出站站点 下车站 d站""",
    "from": """start starttime fromtime timefrom begin period timeperiod interval time 开始 开始时间
        起始时间 开始时刻 时段 时间段 时间""",
    "until": "to end endtime totime timeto untiltime till 结束 结束时间 截止时间 终止时间 结束时刻",
    "passengers": """passenger people persons pax count demand riders volume flow trips 人数 人次
        客流 客流量 乘客 乘客数 乘客人数 客运量 od量""",
}
COLUMNS = [Column(name, tuple(words.split()), name != "until") for name, words in _ALIASES.items()]


def read_demand(path: Path | str, line: Line, sheet: str | None = None) -> Demand:
    return read_file(path, lambda data: parse_demand(data, line, sheet))


@collection_paused()
def parse_demand(data: bytes, line: Line, sheet: str | None = None) -> Demand:
    """Raises with every problem in the file. Rows for the same journey and time add up."""
    records = Records(data, line, COLUMNS, ("from", "until"), sheet)
    if len(records.rows) > MOST_FLOWS:
        raise InputError.of(ProblemCode.TOO_MANY_ROWS, limit=MOST_FLOWS)
    rows = []
    for record in records.rows:
        origin, destination = (records.station(record, end) for end in ("origin", "destination"))
        people, period = (
            records.number(record, "passengers", MOST_IN_A_ROW, "120"),
            _period(records, record),
        )
        if origin and origin == destination and people:
            records.report(ProblemCode.GOES_NOWHERE, record, "destination", station=origin)
        rows.append((origin, destination, *period, people))
    records.check()
    starts_s = after_midnight([row[2] for row in rows])
    return Demand(
        tuple(
            Flow(origin, destination, start_s, min(start_s + until_s - from_s, 2 * DAY_S), people)
            for (origin, destination, from_s, until_s, people), start_s in zip(
                rows, starts_s, strict=True
            )
            if people
        )
    )


def _period(records: Records, record: Record) -> tuple[int, int]:
    """From two cells, or from one such as `07:00-08:00`."""
    times_s = records.times_s(record, "from", (1,) if record.get("until") else (1, 2))
    if len(times_s) == 1 and "until" not in record.cells:
        records.report(ProblemCode.MISSING_COLUMN, record._replace(row=0), "", name="until")
    elif len(times_s) == 1:
        times_s += records.times_s(record, "until")
    if len(times_s) < 2:
        return 0, 1
    from_s, until_s = times_s
    if until_s <= from_s - DAY_S // 2 or until_s == 0 < from_s < DAY_S:  # 00:00 for 24:00
        until_s += DAY_S
    if until_s <= from_s:
        column = "until" if record.get("until") else "from"
        times = {"value": clock_text(times_s[1]), "start": clock_text(from_s)}
        records.report(ProblemCode.EMPTY_PERIOD, record, column, **times)
    return from_s, until_s


def export_demand(demand: Demand, line: Line, form: Form, language: str = "en") -> Export:
    """A generated day becomes rows for each quarter of an hour, or longer if they are too many."""
    period_s = PERIOD_S
    while len(flows := flows_of(line, demand, period_s)) > MOST_FLOWS and period_s < DAY_S:
        period_s *= 2
    headings = HEADINGS["zh" if language.lower().startswith("zh") else "en"]
    if form == "xlsx":
        return Export(_workbook(flows, headings), ".xlsx", XLSX_TYPE)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(headings)
    for flow in flows:
        ends, times_s = (flow.origin, flow.destination), (flow.from_s, flow.until_s)
        writer.writerow((*map(as_text, ends), *map(_clock, times_s), f"{flow.passengers:.12g}"))
    encoding = "utf-8" if headings is HEADINGS["en"] else "utf-8-sig"  # or Excel misreads Chinese
    return Export(out.getvalue().encode(encoding), ".csv", "text/csv; charset=utf-8")


def _clock(time_s: int) -> str:
    return clock_text(min(time_s, 2 * DAY_S - 1))


def _workbook(flows: Sequence[Flow], headings: Sequence[str]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet, text = book.add_worksheet(), book.add_format({"num_format": "@"})
        sheet.set_column(0, 1, 14, text)
        sheet.set_column(2, 3, 12, book.add_format({"num_format": "[hh]:mm:ss"}))
        sheet.set_column(4, 4, 12)
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        for row, flow in enumerate(flows, 1):
            for column, station in enumerate((flow.origin, flow.destination)):
                write_text(sheet, row, column, as_cell(station), text)
            days = (min(time_s, 2 * DAY_S - 1) / DAY_S for time_s in (flow.from_s, flow.until_s))
            sheet.write_row(row, 2, (*days, flow.passengers))
        sheet.freeze_panes(1, 0)
    return out.getvalue()
