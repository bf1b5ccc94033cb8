"""The list of stations that a line is built from."""

import math
import re
from pathlib import Path

from msgspec.structs import replace

from twin.errors import InputError, Problem
from twin.formats.table import Column, Row, fold, parse_number, parse_table
from twin.formats.text import read_file
from twin.line.model import Station

COLUMNS = (
    Column("id", ("station id", "stop id", "code", "编号", "车站编号", "代码")),
    Column("name", ("station", "station name", "stop name", "车站", "站名", "名称")),
    Column("km", ("chainage km", "distance km", "里程", "里程 km", "公里标")),
    Column("name_zh", ("中文名",), required=False),
    Column("lat", ("latitude", "stop lat", "纬度"), required=False),
    Column("lon", ("longitude", "lng", "long", "stop lon", "经度"), required=False),
    Column("dwell_s", ("dwell", "停站时间"), required=False),
)
_KILOMETRE_POST = re.compile(r"[a-z]{0,2}k(\d+)\+(\d{3}(?:\.\d+)?)", re.ASCII)  # K1+297


def read_stations(path: Path | str) -> tuple[Station, ...]:
    return read_file(path, parse_stations)


def parse_stations(data: bytes) -> tuple[Station, ...]:
    """Stations in the file's order. Whether they make a line is for `build_line` to say."""
    problems: list[Problem] = []
    stations = []
    first_rows: dict[str, int] = {}
    for row in parse_table(data, COLUMNS):
        cells = row.cells
        problems += [row.problem(c, "is empty") for c in ("id", "name", "km") if not cells[c]]
        first = first_rows.setdefault(cells["id"], row.number)
        if cells["id"] and first != row.number:
            problems.append(row.problem("id", f"{cells['id']} is already the id in row {first}"))
        numbers = {
            c: _number(row, c, problems) for c in ("km", "lat", "lon", "dwell_s") if cells[c]
        }
        station = Station(id=cells["id"], name=cells["name"], name_zh=cells["name_zh"])
        stations.append(replace(station, **numbers))
    if problems:
        raise InputError(problems)
    return tuple(stations)


def _number(row: Row, column: str, problems: list[Problem]) -> float:
    """A comma is a decimal comma: no value here is large enough for thousands."""
    text = fold(row.cells[column])
    if column == "km" and (post := _KILOMETRE_POST.fullmatch(text)):
        return round(int(post[1]) + float(post[2]) / 1000, 6)
    if (number := parse_number(text)) is not None:
        return number
    problems.append(row.problem(column, f"{row.cells[column]!r} is not a number"))
    return math.nan
