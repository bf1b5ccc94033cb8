"""Scenario files: TOML with a `[[step]]` for each timed command."""

import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import get_args

import msgspec

from twin.commands import Command
from twin.errors import InputError, Problem
from twin.formats.linefile import parse_toml
from twin.formats.text import read_file
from twin.formats.timetable import parse_clock
from twin.scenario.steps import Scenario, Step

FORMAT = 1
KINDS = [command.__struct_config__.tag for command in get_args(Command)]


def read_scenario(path: Path | str) -> Scenario:
    return read_file(path, parse_scenario)


def parse_scenario(data: bytes) -> Scenario:
    document = parse_toml(data)
    if (version := document.pop("format", FORMAT)) != FORMAT:
        raise InputError.at("format", f"this Beamtwin reads version {FORMAT}, not {version!r}")
    tables = document.pop("step", None)
    problems = [Problem(key, "is not part of a scenario") for key in document if key != "name"]
    if not isinstance(tables, list) or not tables:
        raise InputError([*problems, Problem("file", "has no steps; begin each with [[step]]")])
    steps = []
    for number, table in enumerate(tables, 1):
        try:
            steps.append(_step(table))
        except ValueError as error:
            problems.append(Problem(f"step {number}", str(error)))
    if problems:
        raise InputError(problems)
    return Scenario(tuple(steps))


def _step(table: object) -> Step:
    if not isinstance(table, dict) or set(table) != {"at", "do"}:
        raise ValueError('needs exactly `at = "07:10:00"` and `do = { kind = ... }`')
    at, do = table["at"], table["do"]
    try:
        at_s = parse_clock(at.strftime("%H:%M:%S") if isinstance(at, datetime.time) else str(at))
    except ValueError as error:
        raise ValueError(f"at: {error}") from None
    kind = do.get("kind") if isinstance(do, dict) else None
    if kind not in KINDS:
        close = get_close_matches(str(kind), KINDS, n=1)
        hint = f"did you mean {close[0]}?" if close else f"the kinds are {', '.join(KINDS)}"
        raise ValueError(f"do: there is no command of the kind {kind!r}; {hint}")
    try:
        return Step(at_s, msgspec.convert(do, Command))
    except msgspec.ValidationError as error:
        raise ValueError(f"do: {error}".replace("`$.", "`")) from None
