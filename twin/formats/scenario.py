"""Scenario files: TOML with a `[[step]]` for each step, alone or in several `[[case]]`s."""

import datetime
import re
from functools import cache
from pathlib import Path
from typing import Any, get_args

from msgspec.structs import replace

from twin.commands import Blocker
from twin.errors import InputError
from twin.formats.fixtures import FIXTURES
from twin.formats.linefile import check_version, parse_toml
from twin.formats.text import read_file
from twin.formats.timetable import parse_clock
from twin.formats.toml_fields import (
    Table,
    as_condition,
    as_id,
    as_seconds,
    as_tables,
    as_text,
    as_truth,
    id_of_file,
)
from twin.scenario.mistakes import Mistake, hint, no_steps
from twin.scenario.model import WAIT_S, Case, Expectation, Manner, Scenario, Shot, Step, Text
from twin.scenario.script import Script
from twin.scenario.venue import SITES

FORMAT = 1
SUITE = FIXTURES / "scenarios"


def read_scenario(path: Path | str) -> Scenario:
    """Without an `id`, it takes the file's name."""
    scenario = read_file(path, parse_scenario)
    return replace(scenario, id=scenario.id or id_of_file(Path(path).stem))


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
    top = Table(document, "", [])
    name = top.take("id", as_id, "")
    title = top.take("title", as_text, Text()) or top.take("name", as_text, Text())
    if "case" in document:
        cases = [_case(table, number) for number, table in top.tables("case")]
        top.close()
    else:
        cases = [replace(_case(top, 1), title=title)]
    if not cases:
        top.problem(
            Mistake("has no cases; begin each with [[case]]", "没有用例；每个以 [[case]] 开始")
        )
    if top.problems:
        raise InputError(top.problems)
    return Scenario(name, title or Text(name, name), tuple(cases))


def _case(table: Table, number: int) -> Case:
    case = Case(
        number=number,
        title=table.take("title", as_text, Text()) if table.place else Text(),
        given=table.take("given", as_text, Text()),
        site=take_site(table),
        loaded=table.take("loaded", as_truth, True),
        start=take_start(table),
        steps=tuple(take_step(step, number) for number, step in table.tables("step")),
    )
    if not case.steps:
        table.problem(no_steps("case.step" if table.place else "step"))
    if not case.loaded and not case.site:
        table.problem(
            Mistake(
                "only a case with a site has a plan to load", "只有指定了地点的用例才有可加载的计划"
            ),
            "loaded",
        )
    table.close()
    table.problems += Script(case, table.place).problems
    if all(isinstance(step.at, float) and not (step.when or step.expect) for step in case.steps):
        return replace(case, steps=tuple(sorted(case.steps, key=lambda step: step.at or 0)))
    return case


def take_site(table: Table) -> str | None:
    """Any site stands in for a wrong one, so that its roles are not reported too."""
    return table.take("site", _site, next(iter(SITES)) if "site" in table.fields else None)


def take_start(table: Table) -> float | str | None:
    return table.take("start", _time, None)


def take_step(table: Table, number: int, wait_s: float = WAIT_S) -> Step:
    step = Step(
        number=number,
        caption=table.take("caption", as_text, Text()),
        at=table.take("at", _time, None),
        after_s=table.take("after", as_seconds, 0.0),
        when=table.take("when", as_condition, None),
        wait_s=table.take("wait", as_seconds, wait_s),
        let=table.take("let", _names, {}),
        do=table.take("do", as_tables, ()),
        refused=table.take("refused", _blocker, None),
        trigger=table.take("trigger", as_truth, False),
        look=table.take("look", as_condition, None),
        camera=table.take("camera", _shot, None),
        expect=tuple(_expectation(expect) for _, expect in table.tables("expect")),
    )
    table.close()
    for name, needed in (("trigger", "do"), ("refused", "do"), ("wait", "when")):
        if table.fields.get(name) and needed not in table.fields:
            table.problem(
                Mistake(f"needs a `{needed}` in the same step", f"同一步骤中须有 `{needed}`"), name
            )
    if not table.fields:
        table.problem(
            Mistake(
                "is empty; give it a `do`, a `when` or an expectation",
                "内容为空；请给出 `do`、`when` 或预期结果",
            )
        )
    return step


def _expectation(table: Table) -> Expectation:
    manners: tuple[Manner, ...] = get_args(Manner)
    seconds = {manner: table.take(manner, as_seconds, 0.0) for manner in manners}
    given = [manner for manner in manners if manner in table.fields]
    that, until = table.take("that", as_condition, "true"), table.take("until", as_condition, None)
    text = table.take("text", as_text, Text(that, that))
    table.close()
    if "that" not in table.fields:
        table.problem(Mistake("needs `that`, the condition", "缺少条件 `that`"))
    if len(given) != 1:
        table.problem(
            Mistake(
                "needs exactly one of within, throughout and never, in seconds",
                "within、throughout 和 never 须有且只有一个，单位为秒",
            )
        )
    manner = given[0] if given else "never"
    if until and manner == "within":
        table.problem(
            Mistake("goes with throughout or never", "只能与 throughout 或 never 同用"), "until"
        )
    return Expectation(text, that, manner, seconds[manner], until)


def _time(value: Any) -> float | str:
    """A time of day, or else an expression that gives one."""
    if isinstance(value, datetime.time):
        value = value.strftime("%H:%M:%S")
    if isinstance(value, str) and re.match(r"\s*[a-z(]", value):
        return value
    try:
        return float(parse_clock(str(value)))
    except ValueError as error:
        raise Mistake(str(error), f"{value!r} 不是 48:00:00 之前的时刻；请写作 HH:MM:SS") from None


def _names(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        example = '{ number = "zone().id" }'
        raise Mistake(f"must be a table, such as {example}", f"须为一个表，如 {example}")
    return {name: as_condition(text) for name, text in value.items()}


def _site(value: Any) -> str:
    if not isinstance(value, str) or value not in SITES:
        raise Mistake(f"there is no site {value!r}", f"没有地点 {value!r}", hint(value, SITES))
    return value


def _shot(value: Any) -> Shot:
    shots: tuple[Shot, ...] = get_args(Shot)
    if value not in shots:
        listed = ", ".join(shots)
        raise Mistake(
            f"must be one of {listed}, not {value!r}", f"须为 {listed} 之一，而不是 {value!r}"
        )
    return shots[shots.index(value)]


def _blocker(value: Any) -> Blocker:
    if value not in list(Blocker):
        advice = hint(value, Blocker)
        raise Mistake(f"nothing is refused with {value!r}", f"没有拒绝原因 {value!r}", advice)
    return Blocker(value)
