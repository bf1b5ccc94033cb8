"""Measured radio samples, from a drive test's CSV or from JSON. All of them are read, or none."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

import msgspec

from twin.errors import InputError, Param, Problem, ProblemCode
from twin.formats import table
from twin.formats.table import Column, fold, heading_key, parse_number
from twin.formats.text import decode_text
from twin.line.model import Line
from twin.network.comparison import QUANTITIES, Reading, Sample, km_range

MAX_SAMPLES = 100_000
MAX_PROBLEMS = 200
SHOWN_CHARACTERS = 60


class Field(NamedTuple):
    """A heading is one of `names`, then one of `units` or none. Each unit has its factor."""

    names: str
    units: Mapping[str, float] = {}
    plausible: tuple[float, float] = (0, 0)
    example: str = ""


FIELDS = {
    "time": Field(
        "time timestamp datetime 时间 时刻 时间戳 日期时间 采样时间 测试时间",
        {"utc": 1, "local": 1},
    ),
    "date": Field("date 日期 测试日期"),
    "km": Field(
        "km kilometre kilometer chainage mileage 里程 公里标 里程标",
        {"km": 1, "公里": 1, "千米": 1, "m": 0.001, "米": 0.001},
        example="12.3 or K12+300",
    ),
    "cell": Field("cell cellid cellname servingcell 小区 小区id 小区编号 小区号 小区名称 服务小区"),
    # 3GPP reports RSRP from -156 to -31 dBm and SINR from -23 to 40 dB; instruments go further.
    "rsrp_dbm": Field(
        "rsrp ssrsrp nrrsrp nrssrsrp 参考信号接收功率 信号强度 接收电平",
        {"dbm": 1},
        (-160, -20),
        "-95.5",
    ),
    "sinr_db": Field("sinr sssinr nrsinr nrsssinr 信干噪比 信噪比", {"db": 1}, (-40, 80), "12.5"),
    "delay_ms": Field(
        "delay latency 时延 延迟 延时 传输时延",
        {"ms": 1, "毫秒": 1, "s": 1000, "秒": 1000},
        (0, 60_000),
        "18",
    ),
}
_NEEDED = "time", "km", "cell"
_KEYS = *_NEEDED, *QUANTITIES
_HEADINGS = {
    name + unit: (key, unit)
    for key, field in FIELDS.items()
    for name in field.names.split()
    for unit in ("", *field.units)
}
_BRACKETED = re.compile(r"(.+?)[(\[【/](.+?)[)\]】]?")
_NOTHING = frozenset({"", "-", "--", "—", "/", "n/a", "#n/a", "na", "nan", "null", "none", "无"})
_POST = re.compile(r"(?:[a-z]{0,2}k)?(\d{1,5})\+(\d{3}(?:[.,]\d+)?)", re.ASCII)  # K12+300
_WITH_UNIT = re.compile(r"(.*[\d.]) ?(\D+)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_MOMENT = re.compile(
    r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)(?:日 ?|[ t])(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)"
    r" ?(z|utc|[-+]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
_YEARS = range(1990, 2200)


class Heading(NamedTuple):
    text: str
    unit: str = ""


def parse_drive_test(data: bytes, line: Line, zone: tzinfo) -> list[Sample]:
    """A time that names no zone is in `zone`."""
    text = decode_text(data)
    if text.count("\n") > 2 * MAX_SAMPLES:
        raise InputError.of(ProblemCode.TOO_MANY_SAMPLES, limit=MAX_SAMPLES)
    headings = _headings(text)
    columns = [Column(key, (heading.text,)) for key, heading in headings.items()]
    rows = table.parse_table(data, columns)
    return _Reader(line, zone, headings).read(rows)


def parse_samples(document: object, line: Line, zone: tzinfo) -> list[Sample]:
    """From decoded JSON: one object, or a list of them, whose `row` counts from 1."""
    reader = _Reader(line, zone, {key: Heading(key) for key in _KEYS})
    items = document if isinstance(document, list) else [document]
    _check_count(len(items))
    rows = []
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            reader.problems.append(Problem.of(ProblemCode.NOT_A_SAMPLE, row=number))
            continue
        for key in sorted(item.keys() - _KEYS):
            unknown = key[:SHOWN_CHARACTERS]
            reader.problems.append(Problem.of(ProblemCode.NOT_A_SAMPLE, None, number, unknown))
        rows.append(table.Row(number, {key: _as_text(item.get(key)) for key in _KEYS}))
    return reader.read(rows)


def _as_text(value: object) -> str:
    if isinstance(value, list | dict):
        return "[...]" if isinstance(value, list) else "{...}"
    if isinstance(value, str):
        return value.strip()
    return "" if value is None else msgspec.json.encode(value).decode()


def _check_count(count: int) -> None:
    if count > MAX_SAMPLES:
        raise InputError.of(ProblemCode.TOO_MANY_SAMPLES, limit=MAX_SAMPLES)


def _headings(text: str) -> dict[str, Heading]:
    """Of the row with the most known headings."""
    start = text[:100_000]
    rows = (
        row
        for separator in table.SEPARATORS
        for row in islice(table.records(start, separator, whole=False), table.HEADER_WITHIN_ROWS)
    )
    number, cells = max(rows, key=lambda row: len(_meanings(row[1])), default=(1, []))
    meanings = _meanings(cells)
    if not meanings:
        raise InputError.of(ProblemCode.NO_SAMPLE_HEADER)
    if "time" not in meanings and "date" in meanings:
        meanings["time"] = meanings.pop("date")
    problems = [
        Problem.of(ProblemCode.DUPLICATE_COLUMN, row=number, name=key)
        for key, found in meanings.items()
        if len(found) > 1
    ]
    for cell in cells:  # a column in another unit must not be dropped as one of no interest
        parts = _BRACKETED.fullmatch(fold(cell))
        key, _ = _HEADINGS.get(heading_key(parts[1]) if parts else "", ("", ""))
        if key and key not in meanings:
            meanings[key] = []
            example = f"{key.partition('_')[0]} ({next(iter(FIELDS[key].units), '')})"
            usual = example.removesuffix(" ()")
            problems.append(Problem.of(ProblemCode.UNKNOWN_UNIT, None, number, cell, example=usual))
    missing = [key for key in _NEEDED if key not in meanings]
    missing += [] if meanings.keys() & QUANTITIES else [" / ".join(QUANTITIES)]
    problems += [Problem.of(ProblemCode.MISSING_COLUMN, row=number, name=key) for key in missing]
    if problems:
        raise InputError(problems)
    return {key: found[0] for key, found in meanings.items()}


def _meanings(cells: Iterable[str]) -> dict[str, list[Heading]]:
    found: dict[str, list[Heading]] = {}
    for cell in cells:
        if known := _HEADINGS.get(heading_key(cell)):
            found.setdefault(known[0], []).append(Heading(cell, known[1]))
    return found


class _Reader:
    def __init__(self, line: Line, zone: tzinfo, headings: Mapping[str, Heading]) -> None:
        self.problems: list[Problem] = []
        self._headings = headings
        self._zone = UTC if headings["time"].unit == "utc" else zone
        self._km_range = km_range(line)
        self._ids = {cell.id for cell in line.cells}
        self._folded = {fold(cell.id): cell.id for cell in line.cells}

    def read(self, rows: list[table.Row]) -> list[Sample]:
        _check_count(len(rows))
        samples = [sample for row in rows if (sample := self._sample(row))]
        if self.problems:
            problems = sorted(self.problems, key=lambda problem: problem.row or 0)
            if (more := len(problems) - MAX_PROBLEMS) > 0:
                problems[MAX_PROBLEMS:] = [Problem.of(ProblemCode.TOO_MANY_PROBLEMS, count=more)]
            raise InputError(problems)
        if not samples:
            raise InputError.of(ProblemCode.NO_SAMPLES)
        return samples

    def _sample(self, row: table.Row) -> Sample | None:
        time, km, cell = self._time(row), self._km(row), self._cell(row)
        given = [key for key in QUANTITIES if fold(row.cells.get(key, "")) not in _NOTHING]
        if not given:
            self.problems.append(Problem.of(ProblemCode.NOTHING_MEASURED, row=row.number))
        measured = Reading(**{key: self._quantity(row, key) for key in given})
        return Sample(time, km, cell, measured) if time and km is not None and cell else None

    def _refuse(self, row: table.Row, key: str, code: ProblemCode, **params: Param) -> None:
        value = row.cells[key][:SHOWN_CHARACTERS]
        code, params = (code, {"value": value} | params) if value else (ProblemCode.NO_VALUE, {})
        self.problems.append(Problem.of(code, None, row.number, self._headings[key].text, **params))

    def _time(self, row: table.Row) -> datetime | None:
        own, date = row.cells["time"], row.cells.get("date", "")
        both = f"{date} {own}".strip()
        if moment := _moment(own) or (_moment(both) if date else None):
            return moment if moment.tzinfo else moment.replace(tzinfo=self._zone)
        self._refuse(row, "time", ProblemCode.BAD_MOMENT, value=both[:SHOWN_CHARACTERS])
        return None

    def _km(self, row: table.Row) -> float | None:
        low, high = self._km_range
        km: float | None
        if post := _POST.fullmatch(fold(row.cells["km"]).replace(" ", "")):
            km = round(int(post[1]) + float(post[2].replace(",", ".")) / 1000, 6)
        else:
            km = self._number(row, "km")
        if km is not None and not low <= km <= high:
            self._refuse(row, "km", ProblemCode.OFF_THE_LINE, low=f"{low:.3f}", high=f"{high:.3f}")
        return km

    def _cell(self, row: table.Row) -> str | None:
        text = row.cells["cell"]
        if cell := text if text in self._ids else self._folded.get(fold(text)):
            return cell
        shown = len(self.problems) <= MAX_PROBLEMS  # looking for the nearest name is slow
        close = get_close_matches(fold(text[:SHOWN_CHARACTERS]), self._folded, 1) if shown else []
        if close:
            self._refuse(row, "cell", ProblemCode.MISSPELT_CELL, nearest=self._folded[close[0]])
        else:
            examples = ", ".join(islice(self._folded.values(), 3))
            self._refuse(row, "cell", ProblemCode.UNKNOWN_CELL, examples=examples)
        return None

    def _quantity(self, row: table.Row, key: str) -> float | None:
        value, field = self._number(row, key), FIELDS[key]
        low, high = field.plausible
        if value is not None and not low <= value <= high:
            limits = {"low": f"{low:g}", "high": f"{high:g}", "name": key}
            self._refuse(row, key, ProblemCode.IMPLAUSIBLE, **limits)
        return value

    def _number(self, row: table.Row, key: str) -> float | None:
        """In the field's own unit. A comma is a decimal comma, unless it could mark thousands."""
        field, text, unit = FIELDS[key], fold(row.cells[key]), self._headings[key].unit
        if (written := _WITH_UNIT.fullmatch(text[:SHOWN_CHARACTERS])) and written[2] in field.units:
            text, unit = written[1], written[2]
        factor = field.units.get(unit, 1)
        large = (key, factor) in (("km", 0.001), ("delay_ms", 1))
        number = None if large and _THOUSANDS.fullmatch(text) else parse_number(text)
        if number is None:
            self._refuse(row, key, ProblemCode.BAD_VALUE, example=field.example)
            return None
        return round(number * factor, 6) + 0.0  # the sum turns -0.0 into 0.0


def _moment(text: str) -> datetime | None:
    """The year comes first, since 01/02/2026 could be either of two days."""
    if parts := _MOMENT.fullmatch(fold(text)):
        year, month, day, hour, rest, zone = parts.groups("")
        offset = "Z" if zone.isalpha() else zone
        with suppress(ValueError):
            moment = datetime.fromisoformat(
                f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest}{offset}"
            )
            return moment if moment.year in _YEARS else None
    return None
