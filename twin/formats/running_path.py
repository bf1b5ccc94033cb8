"""The path that `runtime` runs a vehicle along: limits and gradients by position."""

import math
import re
from itertools import pairwise
from pathlib import Path

from twin.errors import InputError, Problem
from twin.formats.table import Column, parse_number, parse_table
from twin.formats.text import read_file

COLUMNS = (
    Column("position_m", ("position", "位置", "位置 m", "里程 m")),
    Column("limit_kmh", ("limit", "speed limit", "speed limit kmh", "限速", "限速 kmh")),
    Column("gradient_permille", ("gradient", "坡度")),
)
RANGES = {"position_m": (-1e7, 1e7), "limit_kmh": (1, 1000), "gradient_permille": (-500, 500)}
SHORTEST_M = 0.01
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_path(path: Path | str) -> list[tuple[float, float, float]]:
    return read_file(path, parse_path)


def parse_path(data: bytes) -> list[tuple[float, float, float]]:
    """Each row holds from its position to the next. Of the last, only the position counts."""
    rows = parse_table(data, COLUMNS)
    if len(rows) < 2:
        raise InputError.at("file", "needs two rows or more: where the path starts and ends")
    problems: list[Problem] = []
    points = []
    for row in rows:
        values = []
        for column, (low, high) in RANGES.items():
            text = row.cells[column]
            value = 0.0 if row is rows[-1] and column != "position_m" else parse_number(text)
            if _THOUSANDS.fullmatch(text):
                cause = f"{text} could be thousands or decimals; write it with no comma"
                problems.append(row.problem(column, cause))
            elif value is None:
                problems.append(row.problem(column, f"{text!r} is not a number"))
            elif not low <= value <= high and (value or row is not rows[-1]):
                problems.append(row.problem(column, f"{text} is not from {low:.0f} to {high:.0f}"))
            values.append(math.nan if value is None else value)
        points.append((values[0], values[1], values[2]))
    for row, (before, after) in zip(rows[1:], pairwise(points), strict=True):
        if after[0] - before[0] < SHORTEST_M:
            cause = f"{after[0]:g} is not beyond {before[0]:g}; positions must increase"
            problems.append(row.problem("position_m", cause))
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    return points
