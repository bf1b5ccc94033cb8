"""The rates of a trial run, in TOML: a `[[hazard]]` for each thing that can go wrong."""

import re
from pathlib import Path
from typing import TypeVar, get_args, get_type_hints

import msgspec

from twin.commands.base import BaseFault
from twin.errors import InputError, Problem
from twin.formats.fixtures import FIXTURES
from twin.formats.linefile import check_version, parse_toml
from twin.formats.text import read_file
from twin.proving.hazards import Hazard, Pace, Rates
from twin.scenario.mistakes import hint

FORMAT = 1
DEFAULT_RATES = FIXTURES / "trial" / "rates.toml"
INSTANT_KINDS = "fault.stopping", "intercom.call", "weather.set"  # causes that are no faults

Table = TypeVar("Table")


def read_rates(path: Path | str) -> Rates:
    return read_file(path, parse_rates)


def parse_rates(data: bytes) -> Rates:
    document = parse_toml(data)
    check_version(document.pop("format", FORMAT), FORMAT)
    tables, dispatcher = document.pop("hazard", None), document.pop("dispatcher", {})
    problems = [Problem(key, "is not part of a file of rates") for key in document]
    if not isinstance(tables, list) or not tables:
        raise InputError([*problems, Problem("file", "has no hazards; begin each with [[hazard]]")])
    pace = _convert(dispatcher, Pace, "dispatcher", problems)
    hazards: dict[str, Hazard] = {}
    for number, table in enumerate(tables, 1):
        name = table.get("id") if isinstance(table, dict) else None
        place = f"hazard {name or number}"
        if hazard := _convert(table, Hazard, place, problems):
            cause = "another hazard has this id" if hazard.id in hazards else _misfit(hazard)
            problems += [Problem(place, cause)] if cause else []
            hazards[hazard.id] = hazard
    if problems or pace is None:
        raise InputError(problems)
    return Rates(tuple(hazards.values()), pace)


def _convert(table: object, kind: type[Table], place: str, problems: list[Problem]) -> Table | None:
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        cause = _plainly(error)
        if wrong := re.fullmatch(r"Invalid enum value '(.*)' - at `(\w+)`", cause):
            choices = get_args(get_type_hints(kind)[wrong[2]])
            cause = f"{wrong[2]}: cannot be {wrong[1]!r}{hint(wrong[1], choices).en}"
        problems.append(Problem(place, cause))
        return None


def _misfit(hazard: Hazard) -> str | None:
    for number, outcome in enumerate(hazard.one_of, 1):
        try:
            commands = hazard.commands(outcome, "any")
        except msgspec.ValidationError as error:
            return f"one_of {number}, for each {hazard.each}: {_plainly(error)}"
        for command in commands:
            if not isinstance(command, BaseFault) and command.kind not in INSTANT_KINDS:
                return f"one_of {number}: {command.kind} is no fault and no incident"
            if isinstance(command, BaseFault) and command.seconds is not None:
                return f"one_of {number}: give the hazard `minutes`, not its command `seconds`"
    return None


def _plainly(error: msgspec.ValidationError) -> str:
    return str(error).replace("`$.", "`").replace("Object ", "")
