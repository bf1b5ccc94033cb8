"""JSON as a sheet: trips with their calls, or the rows of a table as objects or as lists."""

import json
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec import field
from msgspec.structs import replace

from twin.errors import InputError, Param, Problem, ProblemCode
from twin.formats.coupling_notes import write_note
from twin.formats.formulas import as_cell
from twin.formats.sheets.sheet import MAX_CELLS, MAX_ROWS, Sheet, Spot
from twin.formats.sheets.words import COUPLINGS, LABELS, Word, meaning
from twin.formats.table import BLANKS, heading_key
from twin.formats.text import UnreadableError
from twin.timetable import Coupling

_TRIP_LISTS = (
    "trips",
    "timetable",
    "rows",
    "data",
    "records",
    "calls",
    "stoptimes",
    "车次",
    "时刻表",
)


class Members(list[tuple[str, Any]]):
    """An object, in which a key that comes twice is not lost."""


class JsonSheet(Sheet, eq=False):
    """Row 1 is made of the keys. A problem's row counts the calls, and its place is their path."""

    paths: list[str] = field(default_factory=list)

    def problem(self, code: ProblemCode, spot: Spot, **params: Param) -> Problem:
        row, key = spot
        problem = Problem.of(code, None, row - 1 if row > 1 else None, key or None, **params)
        if row <= 1:
            return replace(problem, place="file")
        return replace(problem, place=self.paths[row - 2] + (f", {key}" if key else ""))


def is_json(text: str) -> bool:
    """A title in square brackets is not."""
    start = text[:1000].lstrip()
    if start.startswith(("//", "/*", "```")) and '":' in start:
        return True  # and to be refused as such
    return start[:1] in ("[", "{") and start[1:].lstrip()[:1] in ('"', "'", "{", "[", "]", "}", "")


def read_json(text: str) -> Sheet:
    if text.count(",") > MAX_CELLS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
    if text.count("{") + text.count("[") > MAX_ROWS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_ROWS, limit=MAX_ROWS)
    path, items = _items(_documents(text))
    if not items:
        raise InputError.of(ProblemCode.NO_TRIPS)
    if all(type(item) is list for item in items):
        if len(items) * max(map(len, items)) > MAX_CELLS:
            raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
        return Sheet([[_text(cell) for cell in item] for item in items])
    problems: list[Problem] = []
    calls = [
        call for i, item in enumerate(items) for call in _calls(f"{path}[{i}]", item, problems)
    ]
    if problems:
        raise InputError(problems)
    keys = list(dict.fromkeys(key for _, cells in calls for key in cells))
    if len(keys) * len(calls) > MAX_CELLS:
        raise UnreadableError.of(ProblemCode.TOO_MANY_CELLS, limit=MAX_CELLS)
    rows = [[cells.get(key, "") for key in keys] for _, cells in calls]
    return JsonSheet([keys, *rows], paths=[path for path, _ in calls])


def _documents(text: str) -> list[Any]:
    """One, or one on each line."""
    decoder = json.JSONDecoder(object_pairs_hook=Members, parse_int=float, strict=False)
    documents: list[Any] = []
    at = 0
    try:
        while True:
            while at < len(text) and text[at].isspace():
                at += 1
            if at == len(text):
                return documents
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        detail = f"line {error.lineno}, character {error.colno}: {error.msg}"
        raise UnreadableError.of(ProblemCode.BAD_JSON, None, error.lineno, detail=detail) from None
    except RecursionError:
        raise UnreadableError.of(ProblemCode.BAD_JSON, detail="nested too deeply") from None


def _items(documents: list[Any]) -> tuple[str, list[Any]]:
    """The list of trips or rows, from under any wrapping objects."""
    if len(documents) > 1:
        return "", documents
    path, value = "", documents[0]
    while isinstance(value, Members):
        if any(meaning(k) is Word.TRIP and not isinstance(v, list) for k, v in value):
            return path, [value]
        lists = [(k, v) for k, v in value if isinstance(v, list)]
        lists = [(k, v) for k, v in lists if heading_key(k) in _TRIP_LISTS] or lists
        if len(lists) != 1:
            raise UnreadableError.of(ProblemCode.JSON_SHAPE)
        path, value = f"{path}.{lists[0][0]}".lstrip("."), lists[0][1]
    return path, value


def _calls(path: str, item: Any, problems: list[Problem]) -> Iterator[tuple[str, dict[str, str]]]:
    """A row for each call of a trip, or the item itself if it is a row."""
    shared = _cells(path, item, problems)
    members = item if isinstance(item, Members) else ()
    lists = [(k, v) for k, v in members if type(v) is list and any(map(_is_call, v))]
    if len(lists) > 1:
        problems.append(replace(Problem.of(ProblemCode.JSON_SHAPE), place=path))
    if not lists:
        yield path, shared
        return
    notes = {k: v for k, v in shared.items() if v and meaning(k) in COUPLINGS}
    shared = {
        k: v for k, v in shared.items() if meaning(k) in (Word.TRIP, Word.TRAIN, Word.SERVICE)
    }
    for i, call in enumerate(lists[0][1]):
        place = f"{path}.{lists[0][0]}[{i}]"
        cells = _cells(place, call, problems) | shared
        for key, note in notes.items() if i == 0 else ():
            cells[key] = f"{note}; {cells.get(key, '')}".removesuffix("; ")
        yield place, cells


def _is_call(value: Any) -> bool:
    words = (Word.STATION, Word.STATION_NAME)
    return isinstance(value, Members) and any(meaning(key) in words for key, _ in value)


def _cells(path: str, item: Any, problems: list[Problem]) -> dict[str, str]:
    if not isinstance(item, Members):
        problems.append(replace(Problem.of(ProblemCode.JSON_SHAPE), place=path))
        return {}
    cells = {}
    for key, value in item:
        word, problem = meaning(key), None
        if word is Word.COUPLING and isinstance(value, Members):
            value = _coupling_note(value)
        if isinstance(value, list) and word not in (*LABELS, Word.COUPLING):
            continue
        if key in cells and word:
            problem = Problem.of(ProblemCode.DUPLICATE_COLUMN, name=key)
        elif word in LABELS and isinstance(value, float) and value >= 2:  # seconds, or HHMMSS?
            problem = Problem.of(ProblemCode.AMBIGUOUS_TIME, value=_text(value))
        if problem:
            problems.append(replace(problem, place=f"{path}, {key}", column=key))
        cells[key] = _text(value)
    return cells


def _coupling_note(members: Members) -> str:
    """An object such as the API gives, in words. Any other stays JSON, to be refused as a cell."""
    given = {heading_key(k): _text(v).removeprefix("'") for k, v in members if v is not None}
    try:
        coupling = msgspec.convert(given, Coupling)
    except msgspec.ValidationError:
        coupling = None
    if coupling and len(given) == sum(value is not None for _, value in members):
        return write_note(coupling)
    return json.dumps(given, ensure_ascii=False)


def _text(value: Any) -> str:
    if isinstance(value, str):  # an apostrophe is a guard only in a spreadsheet
        text = value.strip(BLANKS).encode(errors="replace").decode()
        return as_cell(text)
    if isinstance(value, list):
        return "[…]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
