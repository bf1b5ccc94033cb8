"""Line files and vehicle files, in TOML."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

import msgspec
import tomli_w

from twin.errors import InputError, Problem
from twin.formats.text import UnreadableError, decode_text, read_file
from twin.formats.toml_limits import check_keys, check_storable
from twin.line.check import check_line
from twin.line.check_values import kind_of, vehicle_problems
from twin.line.model import Line
from twin.line.vehicle import Vehicle

FORMAT = 1
WIDTH = 100

# Each list of a line, such as `segments`, with the type of its elements.
_LISTS: dict[str, type[msgspec.Struct]] = {
    field.name: get_args(field.type)[0]
    for field in msgspec.structs.fields(Line)
    if get_args(field.type)
}
_AS_BLOCKS = ("vehicles", "segments")  # too long for one line each
_TYPE_WORDS = {
    "`float`": "a number",
    "`float | null`": "a number",
    "`int`": "a whole number",
    "`str`": "text",
    "`bool`": "true or false",
    "`array`": "a list",
    "`object`": "a table",
    "Object missing required": "missing",
    "Object contains unknown": "unknown",
    "Invalid enum value": "cannot be",
    "Expected": "expected",
    "`": "",
}


def read_line(path: Path | str) -> Line:
    return read_file(path, parse_line)


def parse_line(data: bytes) -> Line:
    """A checked line. Raises UnreadableError if the data is no line file of a known format."""
    document = parse_toml(data)
    _check_format(document.pop("format", None))
    try:
        line = msgspec.convert(document, Line)
    except msgspec.ValidationError:
        raise InputError(_decoding_problems(document)) from None
    if problems := check_line(line):
        raise InputError(problems)
    return line


def read_vehicle(path: Path | str) -> Vehicle:
    return read_file(path, parse_vehicle)


def parse_vehicle(data: bytes) -> Vehicle:
    document = parse_toml(data)
    if problems := list(_misfits(document, Vehicle, "vehicle")):
        raise InputError(problems)
    vehicle = msgspec.convert(document, Vehicle)
    if problems := vehicle_problems(vehicle):
        raise InputError(problems)
    return vehicle


def dump_line(line: Line) -> str:
    """TOML that reads back as exactly this line."""
    document = msgspec.to_builtins(line)
    lists = {name: document.pop(name) for name in _LISTS}
    blocks = {name: lists.pop(name) for name in _AS_BLOCKS if lists[name]}
    lines = [f"format = {FORMAT}", *_pairs(document)]
    for name, elements in lists.items():
        lines += ["", f"{name} = [", *(f"  {_inline(element)}," for element in elements), "]"]
    for name, elements in blocks.items():
        for element in elements:
            lines += ["", f"[[{name}]]", *_block(element)]
    return "\n".join(lines) + "\n"


def parse_toml(data: bytes) -> dict[str, Any]:
    try:
        text = decode_text(data)
        check_keys(text)
        document = tomllib.loads(text)
    except ValueError as error:
        cause, _, where = str(error).removesuffix(")").partition(" (at ")
        if at := re.match(r"line (\d+), column (\d+)", where):
            found = text.split("\n")[int(at[1]) - 1][int(at[2]) - 1 :][:1]
            if found and not found.isascii():
                cause += f"; found {unicodedata.name(found, repr(found)).lower()}"
        raise UnreadableError.at(where or "file", f"not valid TOML: {cause}") from None
    except RecursionError:
        raise UnreadableError.at("file", "not valid TOML: nested too deeply") from None
    check_storable(document)
    return document


def check_version(version: object, newest: int) -> None:
    """The `format` of a TOML file."""
    if type(version) is not int or version < 1:
        cause = f"must be a version number without quotes, such as {newest}, not {version!r}"
        raise UnreadableError.at("format", cause)
    if version > newest:
        cause = f"version {version} is from a newer Beamtwin; this one reads version {newest}"
        raise UnreadableError.at("format", cause)


def _check_format(version: object) -> None:
    if version is None:
        raise UnreadableError.at("file", f"is not a line file: it has no `format = {FORMAT}`")
    check_version(version, FORMAT)


def _decoding_problems(document: dict[str, Any]) -> Iterator[Problem]:
    """Decodes each element alone, so that every one at fault is named by its id."""
    lists = {name: document[name] for name in _LISTS if isinstance(document.get(name), list)}
    yield from _misfits(document | dict.fromkeys(lists, ()), Line, "line")
    for name, elements in lists.items():
        kind = kind_of(_LISTS[name])
        for number, element in enumerate(elements, 1):
            known = isinstance(element, dict) and element.get("id")
            yield from _misfits(element, _LISTS[name], f"{kind} {known or f'number {number}'}")


def _misfits(value: object, struct: type[msgspec.Struct], place: str) -> Iterator[Problem]:
    try:
        msgspec.convert(value, struct)
    except msgspec.ValidationError as error:
        cause, _, path = str(error).partition(" - at `$.")
        unknown = re.search(r"unknown field `(.*)`", cause)
        for jargon, words in _TYPE_WORDS.items():
            cause = cause.replace(jargon, words)
        if unknown and (close := get_close_matches(unknown[1], struct.__struct_fields__, n=1)):
            cause += f"; did you mean {close[0]}?"
        field = path.removesuffix("`")
        types = {f.name: f.type for f in msgspec.structs.fields(struct)}
        if cause.startswith("cannot be") and field in types:
            cause += f"; use {' or '.join(get_args(types[field]))}"
        yield Problem(place, f"{field}: {cause}" if field else cause)


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if type(value) is float:
        return repr(value)
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _stated(table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """The fields worth writing: all but the optional ones that hold nothing."""
    for key, value in table.items():
        if value is not None and (value or key not in ("name_zh", "restrictions")):
            yield key, value


def _pairs(table: dict[str, Any]) -> Iterator[str]:
    return (f"{key} = {_inline(value)}" for key, value in _stated(table))


def _block(table: dict[str, Any]) -> Iterator[str]:
    for key, value in _stated(table):
        text = f"{key} = {_inline(value)}"
        if len(text) <= WIDTH or not isinstance(value, list | tuple):
            yield text
            continue
        yield f"{key} = ["
        row = " "
        for item in map(_inline, value):
            if row.strip() and len(row) + len(item) + 2 > WIDTH:
                yield row
                row = " "
            row += f" {item},"
        yield from (row, "]")
