"""A maintenance report as a workbook, in English or in Chinese (CJJ 5.8.4)."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import xlsxwriter

from twin.formats.export import write_text
from twin.maintenance.reliability import Estimate
from twin.maintenance.report import Fault, Named, OrderLine, Report, SpareUsed
from twin.maintenance.words import HEADINGS, WORDS

_NUMBER_FORMATS = {float: "#,##0.00", datetime: "yyyy-mm-dd hh:mm:ss"}
_SHARE_FORMAT = "0.0000%"
_WIDTH = 14
_WIDE = 34


class Share(NamedTuple):
    value: float


Cell = str | int | float | Share | datetime | None
Row = Sequence[Cell]


def dump_report(
    report: Report, faults: Sequence[Fault], orders: Sequence[OrderLine], chinese: bool
) -> bytes:
    """Text goes into text cells, which never run as formulas."""
    out, tables = io.BytesIO(), _Tables(report, chinese)
    sheets = {
        "summary": tables.summary(),
        "reliability": tables.reliability(),
        "frequent": tables.frequent(),
        "parts": tables.parts(),
        "work": tables.work(),
        "spares": tables.spares(),
        "faults": map(tables.fault, faults),
        "orders": map(tables.order, orders),
    }
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            if name != "parts" or report.parts:
                headings = [heading[chinese] for heading in HEADINGS[name]]
                _write_sheet(book, tables.word(name), headings, rows)
    return out.getvalue()


class _Tables:
    def __init__(self, report: Report, chinese: bool) -> None:
        self.report, self.figures, self.chinese = report, report.figures, chinese

    def word(self, key: str) -> str:
        return WORDS[key][self.chinese]

    def name(self, named: Named | None) -> str | None:
        return ((self.chinese and named.name_zh) or named.name) if named else None

    def summary(self) -> Iterator[Row]:
        report, word = self.report, self.word
        yield word("report"), word(report.period.length)
        yield word("line"), self.name(report.line)
        yield word("covers"), self.name(report.asset) or word("everything")
        yield word("period"), f"{report.period.first} – {report.period.last}"
        yield word("made_at"), report.made_at
        yield word("ran_h"), self.figures.ran_h
        yield word("faults"), self.figures.faults
        if not report.asset:
            cells = self._estimate(self.figures.availability, bool(self.figures.ran_h), share=True)
            keys = "system", "low", "high", "limit", "verdict"
            yield from zip(map(word, keys), cells, strict=True)
        yield word("method"), word("method_text")

    def reliability(self) -> Iterator[Row]:
        for row in self.figures.subsystems:
            tally, ran = row.tally, bool(row.tally.exposure_h)
            yield (
                *(self.word(row.subsystem), row.units, tally.exposure_h, tally.down_h),
                *(tally.failures, tally.repairs, tally.unrepaired),
                *self._estimate(row.mtbf_h, ran),
                *self._estimate(row.mttr_h, ran),
                *self._estimate(row.availability, ran, share=True),
            )

    def frequent(self) -> Iterator[Row]:
        for by in ("by_type", "by_device", "by_place"):
            for row in getattr(self.figures, by):
                yield self.word(by), self.name(row.what), row.faults, row.hours

    def parts(self) -> Iterator[Row]:
        for part in self.report.parts:
            yield part.name, part.ran_h, part.faults, part.orders_opened, part.orders_closed

    def work(self) -> Iterator[Row]:
        for row in self.report.work:
            yield self.word(row.origin), row.opened, row.closed, row.cancelled, row.left_open

    def spares(self) -> Iterator[Row]:
        for used in self.report.spares:
            yield used.spare.id, self.name(used.spare), used.quantity

    def fault(self, fault: Fault) -> Row:
        names = map(self.name, (fault.asset, fault.type, fault.place))
        return *names, fault.began, fault.ended or self.word("unrepaired"), fault.hours

    def order(self, order: OrderLine) -> Row:
        return (
            *(order.id, self.word(order.origin), self.name(order.asset), self.name(order.title)),
            *(self.word(order.state), order.assignee, order.opened, order.finished),
            *(order.cause, order.remedy, "; ".join(map(self._spare, order.spares))),
        )

    def _spare(self, used: SpareUsed) -> str:
        return f"{self.name(used.spare)} × {used.quantity}"

    def _estimate(self, estimate: Estimate, ran: bool, share: bool = False) -> Row:
        numbers = estimate.value, estimate.low, estimate.high, estimate.limit
        value, *rest = (Share(n) if share and n is not None else n for n in numbers)
        missing = self.word("too_few" if ran else "not_run")
        return missing if value is None else value, *rest, self.word(estimate.verdict or "no_limit")


def _write_sheet(book: Any, name: str, headings: Sequence[str], rows: Iterable[Row]) -> None:
    sheet, top = book.add_worksheet(name), {"valign": "top"}
    text = book.add_format({**top, "num_format": "@", "text_wrap": True})
    share = book.add_format({**top, "num_format": _SHARE_FORMAT})
    numbers = {k: book.add_format({**top, "num_format": f}) for k, f in _NUMBER_FORMATS.items()}
    widths = [_WIDTH] * len(headings)
    sheet.write_row(0, 0, headings, book.add_format({"bold": True, "text_wrap": True}))
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, Share):
                sheet.write_number(row, column, cell.value, share)
            elif isinstance(cell, str):
                write_text(sheet, row, column, cell, text)
            elif cell is not None:
                sheet.write(row, column, cell, numbers.get(type(cell)))
            if isinstance(cell, str | datetime):
                widths[column] = max(widths[column], min(len(str(cell).encode()) + 2, _WIDE))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
