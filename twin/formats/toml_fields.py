"""Takes the fields of a scenario's or a drill's TOML tables, and notes what is wrong with each."""

import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from twin.errors import Problem
from twin.scenario.mistakes import Mistake, hint
from twin.scenario.model import Text
from twin.timetable import DAY_S

T = TypeVar("T")

_ID = re.compile(r"\w[\w.-]{0,59}(?<!\.)")


class Table:
    """Hands out its fields one by one."""

    def __init__(self, fields: dict[str, Any], place: str, problems: list[Problem]) -> None:
        self.fields, self.place, self.problems = fields, place, problems
        self._known: list[str] = []

    def problem(self, mistake: Mistake, field: str = "") -> None:
        self.problems.append(mistake.at(self.place, field))

    def take(self, name: str, convert: Callable[[Any], T], default: T) -> T:
        self._known.append(name)
        try:
            return convert(self.fields[name]) if name in self.fields else default
        except Mistake as mistake:
            self.problem(mistake, name)
            return default

    def need(self, name: str, convert: Callable[[Any], T], default: T) -> T:
        """The default only stands in, so that the other fields can be checked."""
        known = len(self.problems)
        value = self.take(name, convert, default)
        if not value and len(self.problems) == known:
            self.problem(Mistake("is needed", "必须填写"), name)
        return value

    def tables(self, name: str) -> Iterator[tuple[int, "Table"]]:
        tables: tuple[dict[str, Any], ...] = self.take(name, as_tables, ())
        for number, fields in enumerate(tables, 1):
            yield number, Table(fields, f"{self.place}{name} {number}, ", self.problems)

    def close(self) -> None:
        for name in self.fields:
            if name not in self._known:
                advice = hint(name, self._known)
                self.problem(Mistake("there is no such field here", "此处没有该字段", advice), name)


def as_id(value: Any) -> str:
    if not isinstance(value, str) or not _ID.fullmatch(value):
        raise Mistake(
            "use up to 60 letters, digits, dots and hyphens",
            "最多 60 个字符，只能用文字、数字、点和连字符",
        )
    return value


def id_of_file(stem: str) -> str:
    return re.sub(r"^\.|[^\w.-]|\.$", "_", stem)


def as_text(value: Any) -> Text:
    """One language stands in for the other."""
    texts = {"en": value} if isinstance(value, str) else value
    if not isinstance(texts, dict) or not all(isinstance(text, str) for text in texts.values()):
        form = '{ en = "...", zh = "..." }'
        raise Mistake(f"must be a text, or {form}", f"须为文本，或 {form}")
    if others := sorted(texts.keys() - {"en", "zh"}):
        raise Mistake(
            f"the languages are en and zh, not {others[0]}", f"语言只有 en 和 zh，没有 {others[0]}"
        )
    return Text(texts.get("en") or texts.get("zh", ""), texts.get("zh") or texts.get("en", ""))


def as_seconds(value: Any) -> float:
    if type(value) not in (int, float) or not 0 <= value <= DAY_S:
        raise Mistake(
            f"must be a number of seconds from 0 to {DAY_S}, not {value!r}",
            f"须为 0 至 {DAY_S} 的秒数，而不是 {value!r}",
        )
    return float(value)


def as_truth(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Mistake(
            f"must be true or false, not {value!r}", f"须为 true 或 false，而不是 {value!r}"
        )
    return value


def as_condition(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        example = "\"train.doors == 'open'\""
        raise Mistake(
            f"must be an expression in quotes, such as {example}",
            f"须为加引号的表达式，如 {example}",
        )
    return value


def as_tables(value: Any) -> tuple[dict[str, Any], ...]:
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise Mistake("must be a table, or a list of tables", "须为一个表，或表的列表")
    return tuple(tables)
