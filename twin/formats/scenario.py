"""Scenario files: TOML with a `[[step]]` for each step, alone or in several `[[case]]`s."""

import datetime
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from msgspec.structs import replace

from twin.commands import Blocker
from twin.errors import InputError, Problem
from twin.formats.fixtures import FIXTURES
from twin.formats.linefile import check_version, parse_toml
from twin.formats.text import read_file
from twin.formats.timetable import parse_clock
from twin.scenario.model import WAIT_S, Case, Expectation, Manner, Scenario, Shot, Step, Text
from twin.scenario.script import Script
from twin.scenario.shapes import hint
from twin.scenario.venue import SITES
from twin.timetable import DAY_S

T = TypeVar("T")

FORMAT = 1
SUITE = FIXTURES / "scenarios"
_ID = re.compile(r"\w[\w.-]{0,59}(?<!\.)")


def read_scenario(path: Path | str) -> Scenario:
    """Without an `id`, it takes the file's name."""
    scenario = read_file(path, parse_scenario)
    return replace(scenario, id=scenario.id or re.sub(r"^\.|[^\w.-]|\.$", "_", Path(path).stem))


@cache
def read_suite() -> tuple[Scenario, ...]:
    """The acceptance tests, in the order of their clauses. Their files are named after them."""
    paths = sorted(
        SUITE.glob("*-[0-9]*.toml"),
        key=lambda path: [part.zfill(4) for part in re.split(r"[-.]", path.stem)],
    )
    return tuple(map(read_scenario, paths))


def parse_scenario(data: bytes) -> Scenario:
    document = parse_toml(data)
    check_version(document.pop("format", FORMAT), FORMAT)
    top = _Table(document, "", [])
    name = top.take("id", _id, "")
    title = top.take("title", _text, Text()) or top.take("name", _text, Text())
    if "case" in document:
        cases = [_case(table, number) for number, table in top.tables("case")]
        top.close()
    else:
        cases = [replace(_case(top, 1), title=title)]
    if not cases:
        top.problem("has no cases; begin each with [[case]]")
    if top.problems:
        raise InputError(top.problems)
    return Scenario(name, title or Text(name, name), tuple(cases))


class _Table:
    """Hands out its fields one by one, and notes what is wrong with each."""

    def __init__(self, fields: dict[str, Any], place: str, problems: list[Problem]) -> None:
        self.fields, self.place, self.problems = fields, place, problems
        self._known: list[str] = []

    def problem(self, cause: str) -> None:
        self.problems.append(Problem(self.place.removesuffix(", ") or "file", cause))

    def take(self, name: str, convert: Callable[[Any], T], default: T) -> T:
        self._known.append(name)
        try:
            return convert(self.fields[name]) if name in self.fields else default
        except ValueError as error:
            self.problem(f"{name}: {error}")
            return default

    def tables(self, name: str) -> Iterator[tuple[int, "_Table"]]:
        tables: tuple[dict[str, Any], ...] = self.take(name, _tables, ())
        for number, fields in enumerate(tables, 1):
            yield number, _Table(fields, f"{self.place}{name} {number}, ", self.problems)

    def close(self) -> None:
        for name in self.fields:
            if name not in self._known:
                self.problem(f"{name}: there is no such field here{hint(name, self._known)}")


def _case(table: _Table, number: int) -> Case:
    case = Case(
        number=number,
        title=table.take("title", _text, Text()) if table.place else Text(),
        given=table.take("given", _text, Text()),
        site=table.take("site", _site, None),
        loaded=table.take("loaded", _truth, True),
        start=table.take("start", _time, None),
        steps=tuple(_step(step, number) for number, step in table.tables("step")),
    )
    if not case.steps:
        table.problem(f"has no steps; begin each with [[{'case.' * bool(table.place)}step]]")
    if "site" in table.fields and case.site is None:
        case = replace(case, site=next(iter(SITES)))  # so that its roles are not reported too
    if not case.loaded and not case.site:
        table.problem("loaded: only a case with a site has a plan to load")
    table.close()
    table.problems += Script(case, table.place).problems
    if all(isinstance(step.at, float) and not (step.when or step.expect) for step in case.steps):
        return replace(case, steps=tuple(sorted(case.steps, key=lambda step: step.at or 0)))
    return case


def _step(table: _Table, number: int) -> Step:
    step = Step(
        number=number,
        caption=table.take("caption", _text, Text()),
        at=table.take("at", _time, None),
        after_s=table.take("after", _seconds, 0.0),
        when=table.take("when", _condition, None),
        wait_s=table.take("wait", _seconds, WAIT_S),
        let=table.take("let", _names, {}),
        do=table.take("do", _tables, ()),
        refused=table.take("refused", _blocker, None),
        trigger=table.take("trigger", _truth, False),
        look=table.take("look", _condition, None),
        camera=table.take("camera", _shot, None),
        expect=tuple(_expectation(expect) for _, expect in table.tables("expect")),
    )
    table.close()
    for name, needed in (("trigger", "do"), ("refused", "do"), ("wait", "when")):
        if table.fields.get(name) and needed not in table.fields:
            table.problem(f"{name}: needs a `{needed}` in the same step")
    if not table.fields:
        table.problem("is empty; give it a `do`, a `when` or an expectation")
    return step


def _expectation(table: _Table) -> Expectation:
    manners: tuple[Manner, ...] = get_args(Manner)
    seconds = {manner: table.take(manner, _seconds, 0.0) for manner in manners}
    given = [manner for manner in manners if manner in table.fields]
    that, until = table.take("that", _condition, "true"), table.take("until", _condition, None)
    text = table.take("text", _text, Text(that, that))
    table.close()
    if "that" not in table.fields:
        table.problem("needs `that`, the condition")
    if len(given) != 1:
        table.problem("needs exactly one of within, throughout and never, in seconds")
    manner = given[0] if given else "never"
    if until and manner == "within":
        table.problem("until: goes with throughout or never")
    return Expectation(text, that, manner, seconds[manner], until)


def _id(value: Any) -> str:
    if not isinstance(value, str) or not _ID.fullmatch(value):
        raise ValueError("use up to 60 letters, digits, dots and hyphens; it also names a folder")
    return value


def _text(value: Any) -> Text:
    """One language stands in for the other."""
    texts = {"en": value} if isinstance(value, str) else value
    if not isinstance(texts, dict) or not all(isinstance(text, str) for text in texts.values()):
        raise ValueError('must be a text, or { en = "...", zh = "..." }')
    if others := sorted(texts.keys() - {"en", "zh"}):
        raise ValueError(f"the languages are en and zh, not {others[0]}")
    return Text(texts.get("en") or texts.get("zh", ""), texts.get("zh") or texts.get("en", ""))


def _time(value: Any) -> float | str:
    """A time of day, or else an expression that gives one."""
    if isinstance(value, datetime.time):
        value = value.strftime("%H:%M:%S")
    if isinstance(value, str) and re.match(r"\s*[a-z(]", value):
        return value
    return float(parse_clock(str(value)))


def _seconds(value: Any) -> float:
    if type(value) not in (int, float) or not 0 <= value <= DAY_S:
        raise ValueError(f"must be a number of seconds from 0 to {DAY_S}, not {value!r}")
    return float(value)


def _truth(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def _condition(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("must be an expression in quotes, such as \"train.doors == 'open'\"")
    return value


def _names(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise ValueError('must be a table, such as { number = "zone().id" }')
    return {name: _condition(text) for name, text in value.items()}


def _tables(value: Any) -> tuple[dict[str, Any], ...]:
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise ValueError("must be a table, or a list of tables")
    return tuple(tables)


def _site(value: Any) -> str:
    if not isinstance(value, str) or value not in SITES:
        raise ValueError(f"there is no site {value!r}{hint(value, SITES)}")
    return value


def _shot(value: Any) -> Shot:
    shots: tuple[Shot, ...] = get_args(Shot)
    if value not in shots:
        raise ValueError(f"must be one of {', '.join(shots)}, not {value!r}")
    return shots[shots.index(value)]


def _blocker(value: Any) -> Blocker:
    if value not in list(Blocker):
        raise ValueError(f"nothing is refused with {value!r}{hint(value, Blocker)}")
    return Blocker(value)
