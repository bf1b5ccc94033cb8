"""Trainees' results as a CSV file or a workbook. Users' text never runs as a formula."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from typing import Literal, NamedTuple

import xlsxwriter

from twin.formats.export import XLSX_TYPE, Export, write_text
from twin.formats.formulas import as_text
from twin.training.outcome import Failure

Cell = str | float | datetime

# The headings in English and Chinese, and the width, of each field of a row.
_COLUMNS = (
    ("Trainee", "学员", 16),
    ("Ended", "结束时间", 17),
    ("Drill", "演练", 30),
    ("Session", "场次", 8),
    ("Roles", "角色", 20),
    ("Attended", "出席", 9),
    ("Passed", "合格", 8),
    ("Per cent", "得分率（%）", 11),
    ("Earned", "得分", 8),
    ("Lost", "扣分", 8),
    ("Available", "满分", 9),
    ("Failed because", "不合格原因", 36),
    ("Rewinds", "回退次数", 9),
    ("Instructor", "教员", 16),
    ("Comment", "评语", 40),
    ("Comment to the team", "团队讲评", 40),
)
_YES_NO = {True: ("yes", "是"), False: ("no", "否")}
_FAILURES: dict[Failure, tuple[str, str]] = {
    "below_pass_mark": ("below the pass mark", "低于合格线"),
    "vital_missed": ("a vital action was missed", "遗漏关键操作"),
    "forbidden": ("a forbidden action", "执行了禁止操作"),
    "tampering": ("a fault was made or ended", "擅自设置或消除故障"),
    "unresolved": ("the situation was not resolved", "险情未解除"),
}


class ResultRow(NamedTuple):
    trainee: str
    ended_at: datetime  # in the line's time zone
    title: str
    session: int
    roles: str
    attended: bool
    passed: bool
    percent: int
    earned: float
    penalty: float
    available: float
    failures: list[Failure]
    rewinds: int
    instructor: str
    comment: str
    team_comment: str


def export_results(
    rows: Sequence[ResultRow], form: Literal["csv", "xlsx"], chinese: bool = False
) -> Export:
    headings: list[Cell] = [zh if chinese else en for en, zh, _ in _COLUMNS]
    table = [headings, *([_cell(value, chinese) for value in row] for row in rows)]
    if form == "csv":
        return Export(_csv(table), ".csv", "text/csv; charset=utf-8")
    return Export(_workbook(table, "学员成绩" if chinese else "Results"), ".xlsx", XLSX_TYPE)


def _cell(value: Cell | list[Failure], chinese: bool) -> Cell:
    if isinstance(value, bool):
        return _YES_NO[value][chinese]
    if isinstance(value, list):
        return ("；" if chinese else "; ").join(_FAILURES[each][chinese] for each in value)
    return value


def _csv(table: list[list[Cell]]) -> bytes:
    """With a byte order mark, without which Excel misreads Chinese."""

    def text(cell: Cell) -> str:
        if isinstance(cell, datetime):
            return f"{cell:%Y-%m-%d %H:%M:%S}"
        return as_text(cell) if isinstance(cell, str) else f"{cell:.15g}"

    out = io.StringIO()
    csv.writer(out).writerows(map(text, row) for row in table)
    return out.getvalue().encode("utf-8-sig")


def _workbook(table: list[list[Cell]], name: str) -> bytes:
    out = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    with xlsxwriter.Workbook(out, options) as book:
        sheet = book.add_worksheet(name)
        bold, plain = book.add_format({"bold": True}), book.add_format()
        for column, (_, _, width) in enumerate(_COLUMNS):
            sheet.set_column(column, column, width)
        for row, cells in enumerate(table):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    write_text(sheet, row, column, cell, plain if row else bold)
                else:
                    sheet.write(row, column, cell)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table) - 1, len(_COLUMNS) - 1)
    return out.getvalue()
