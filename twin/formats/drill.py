"""Drill files: a scenario of one case, with rules for scoring and sample responses."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypedDict

import msgspec
from msgspec.structs import replace

from twin.commands import Role
from twin.errors import InputError
from twin.formats.fixtures import FIXTURES
from twin.formats.linefile import check_version, parse_toml
from twin.formats.scenario import take_site, take_start, take_step
from twin.formats.text import read_file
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
from twin.formats.toml_limits import check_storable
from twin.formats.toml_rewrite import rewritten
from twin.scenario.mistakes import Mistake, hint
from twin.scenario.model import WAIT_S, Case, Step, Text
from twin.timetable import DAY_S
from twin.training import model
from twin.training.coherence import rule_problems, taken_twice
from twin.training.model import Act, Drill, Forbidden, Pattern, Required, Response
from twin.training.script import DrillScript

FORMAT = 1
DRILLS = FIXTURES / "drills"
MAX_BYTES = 100_000
MAX_LIMIT_S = 4 * 3600
MAX_POINTS = 1000
MOST_RESPONSES = 8
_NOT_TOML = "not valid TOML: "


def read_drill(path: Path | str) -> Drill:
    """Without an `id`, it takes the file's name."""
    drill = read_file(path, parse_drill)
    return replace(drill, id=drill.id or id_of_file(Path(path).stem))


@cache
def shipped_drills() -> dict[Path, Drill]:
    """In the order of their files' names."""
    return {path: read_drill(path) for path in sorted(DRILLS.glob("*.toml"))}


def parse_drill(data: bytes) -> Drill:
    """Raises an InputError with every mistake that shows without a line."""
    top = Table(parse_document(data), "", [])
    top.fields.pop("format", None)
    drill = _drill(top)
    top.close()
    script = DrillScript(drill)
    if problems := [*top.problems, *script.problems, *rule_problems(drill)]:
        raise InputError(problems)
    return drill


def check_size(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        kb = MAX_BYTES // 1000
        raise InputError([Mistake(f"is larger than {kb} kB", f"大于 {kb} kB").at("file")])


def parse_document(data: bytes) -> dict[str, Any]:
    """The TOML of a version that can be read, whatever its fields."""
    check_size(data)
    with _in_chinese_too("不是有效的 TOML"):
        document = parse_toml(data)
    with _in_chinese_too(f"本版本只能读取 format = {FORMAT}"):
        check_version(document.get("format", FORMAT), FORMAT)
    return document


def rewrite_drill(text: str, document: dict[str, Any]) -> str:
    """The text, changed so that it says what the document does."""
    parse_document(text.encode())
    check_storable(document)
    check_size(msgspec.json.encode(document))
    return rewritten(text, document)


def title_in(document: dict[str, Any]) -> Text:
    """Whatever else is wrong with it."""
    return Table(document, "", []).take("title", as_text, Text())


@contextmanager
def _in_chinese_too(cause: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(
            replace(p, cause_zh=p.cause_zh or f"{cause}（{p.cause.removeprefix(_NOT_TOML)}）")
            for p in error.problems
        ) from None


def _drill(top: Table) -> Drill:
    title = top.need("title", as_text, Text())
    roles: tuple[Role, ...] = top.need("roles", _roles, ())
    steps, cues, hurried = _steps(top)
    return Drill(
        id=top.take("id", as_id, ""),
        title=title,
        briefing=top.need("briefing", as_text, Text()),
        clauses=top.take("clauses", _words, ()),
        roles=roles,
        limit_s=top.need("limit", _whole(1, MAX_LIMIT_S), 0),
        pass_mark=top.take("pass_mark", _whole(1, 100), model.PASS_MARK),
        slip_penalty=top.take("slip_penalty", _whole(0, MAX_POINTS), model.SLIP_PENALTY),
        case=Case(title=title, site=take_site(top), start=take_start(top), steps=steps),
        cues=cues,
        hurried=hurried,
        required=tuple(_required(table, roles) for _, table in top.tables("required")),
        forbidden=tuple(_forbidden(table) for _, table in top.tables("forbidden")),
        allowed=top.take("allowed", as_tables, ()),
        responses=_responses(top),
    )


def _steps(top: Table) -> tuple[tuple[Step, ...], dict[str, int], tuple[int, ...]]:
    """A step waits as long as the drill lasts, unless it is hurried or says otherwise."""
    steps, hurried = [], []
    cues: dict[str, int] = {}
    for number, table in top.tables("step"):
        cue = table.take("cue", as_id, None)
        if cue and cues.setdefault(cue, number) != number:
            table.problem(taken_twice(cue), "cue")
        if hurry := table.take("hurry", as_truth, False):
            hurried.append(number)
        steps.append(take_step(table, number, wait_s=WAIT_S if hurry else DAY_S))
    return tuple(steps), cues, tuple(hurried)


class _RuleFields(TypedDict):
    id: str
    text: Text
    why: Text
    clause: str
    do: tuple[Pattern, ...]
    cue: str | None


def _rule(table: Table) -> _RuleFields:
    return _RuleFields(
        id=table.need("id", as_id, ""),
        text=table.need("text", as_text, Text()),
        why=table.take("why", as_text, Text()),
        clause=table.take("clause", _word, ""),
        do=table.need("do", as_tables, ()),
        cue=table.take("cue", as_id, None),
    )


def _required(table: Table, everyone: tuple[Role, ...]) -> Required:
    required = Required(
        **_rule(table),
        roles=table.take("roles", _roles, ()) or everyone,
        after=table.take("after", _words, ()),
        within_s=table.take("within", as_seconds, None),
        points=table.take("points", _whole(1, MAX_POINTS), model.POINTS),
        vital=table.take("vital", as_truth, False),
    )
    table.close()
    return required


def _forbidden(table: Table) -> Forbidden:
    forbidden = Forbidden(
        **_rule(table),
        before=table.take("before", as_id, None),
        when=table.take("when", as_condition, None),
        penalty=table.take("penalty", _whole(0, MAX_POINTS), model.FORBIDDEN_PENALTY),
        fatal=table.take("fatal", as_truth, True),
    )
    table.close()
    return forbidden


def _responses(top: Table) -> tuple[Response, ...]:
    responses: list[Response] = []
    for number, table in top.tables("response"):
        name = table.need("id", as_id, "")
        responses.append(
            Response(
                id=name,
                title=table.take("title", as_text, Text()) or Text(name, name),
                harmful=table.take("harmful", as_truth, False),
                adds_to=table.take("adds_to", as_id, None),
                acts=tuple(_act(act) for _, act in table.tables("act")),
            )
        )
        table.close()
        if number == MOST_RESPONSES + 1:
            most = MOST_RESPONSES
            table.problem(Mistake(f"a drill has {most} at most", f"每个演练最多 {most} 个"))
    return tuple(responses)


def _act(table: Table) -> Act:
    act = Act(
        role=table.need("role", _role, None) or Role.INSTRUCTOR,
        do=table.need("do", as_tables, ()),
        cue=table.take("cue", as_id, None),
        when=table.take("when", as_condition, None),
        after_s=table.take("after", as_seconds, 0.0),
    )
    table.close()
    return act


def _whole(least: int, most: int) -> Callable[[Any], int]:
    def convert(value: Any) -> int:
        if type(value) not in (int, float) or not least <= value <= most or value % 1:
            raise Mistake(
                f"must be a whole number from {least} to {most}, not {value!r}",
                f"须为 {least} 至 {most} 的整数，而不是 {value!r}",
            )
        return int(value)

    return convert


def _word(value: Any) -> str:
    if not isinstance(value, str):
        raise Mistake(
            f"must be a text in quotes, not {value!r}", f"须为加引号的文本，而不是 {value!r}"
        )
    return value


def _words(value: Any) -> tuple[str, ...]:
    """One may stand without its list."""
    return tuple(dict.fromkeys(map(_word, value if isinstance(value, list) else [value])))


def _role(value: Any) -> Role:
    if value not in model.TRAINEE_ROLES:
        advice = hint(value, model.TRAINEE_ROLES)
        raise Mistake(f"{value!r} is no trainee's role", f"{value!r} 不是学员岗位", advice)
    return Role(value)


def _roles(value: Any) -> tuple[Role, ...]:
    return tuple(map(_role, _words(value)))
