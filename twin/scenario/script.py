"""Checks a whole case before it runs, and keeps its conditions ready to be read."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import msgspec

from twin.commands import Command
from twin.engine import Twin
from twin.errors import Problem
from twin.scenario.conditions import RESERVED, Compiler, Term
from twin.scenario.finders import COMMANDS
from twin.scenario.look import Look
from twin.scenario.mistakes import Mistake, hint
from twin.scenario.model import Case, Step
from twin.scenario.roles import ROLES
from twin.scenario.shapes import ANY, IN_CHINESE, THINGS, Shape, shape_of, sort_words
from twin.timetable import DAY_S, clock_text


def expression(value: object) -> str | None:
    """In a command, `$` starts an expression, and `$$` a text that begins with a dollar."""
    marked = isinstance(value, str) and value.startswith("$") and not value.startswith("$$")
    return str(value)[1:] if marked else None


class Script:
    """`problems` has every mistake that can be found without a line. `place` goes before each."""

    def __init__(self, case: Case, place: str = "") -> None:
        self.case, self.place = case, place
        self.problems: list[Problem] = []
        self._terms: dict[str, Term] = {}
        self._ids: list[tuple[str, str, str]] = []
        self._cast = {name: role.shape for name, role in ROLES.items()} if case.site else {}
        self._compiler = Compiler(self._cast)
        with self._field(place.removesuffix(", ") or "file", "start"):
            self._time(case.start)
        for step in case.steps:
            self._step(step)

    @property
    def roles(self) -> list[str]:
        """Those that it uses."""
        return sorted(self._compiler.used & self._cast.keys())

    def read(self, text: str, look: Look) -> Any:
        return self._terms[text].read(look)

    def shape(self, text: str) -> Shape:
        return self._terms[text].shape

    def time_s(self, time: float | str | None, look: Look) -> float | None:
        """None, unless it is a time within two days."""
        value = self.read(time, look) if isinstance(time, str) else time
        return value if isinstance(value, int | float) and 0 <= value <= 2 * DAY_S else None

    def filled(self, do: Mapping[str, Any], look: Look) -> dict[str, Any]:
        return {
            name: self.read(text, look) if (text := expression(value)) else unescaped(value)
            for name, value in do.items()
        }

    def against(self, twin: Twin) -> Iterator[Problem]:
        """What the case names that this line and this day do not have."""
        sectors = twin.atlas.sectors
        known = {
            "train": [train.id for train in twin.line.trains],
            "platform": [platform.id for platform in twin.line.platforms],
            "sector": list(sectors.by_id),
            "shed": list(sectors.sheds),
        }
        for place, kind, name in self._ids:
            if name not in known.get(kind, [name]):
                yield _not_on_line(kind, name, known[kind]).at(place)
        for step in self.case.steps:
            place = f"{self.place}step {step.number}"
            for do in step.do:
                with suppress(msgspec.ValidationError):
                    refusal = twin.unknown(msgspec.convert(do, Command))
                    if refusal and not step.refused and not expression(refusal.subject):
                        what = refusal.blocker.removeprefix("unknown_")
                        yield _not_on_line(what, refusal.subject).at(place)
            if isinstance(step.at, int | float) and step.at < twin.t:
                start = clock_text(twin.t)
                yield Mistake(
                    f"the day starts at {start}; write a time after midnight as 25:00",
                    f"运营日从 {start} 开始；午夜之后的时刻请写作 25:00",
                ).at(place)

    @contextmanager
    def _field(self, place: str, name: str) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            self.problems.append(mistake.at(place, name))
        self._ids += [(place, *named) for named in self._compiler.ids]
        self._compiler.ids.clear()

    def _compile(self, text: str) -> Shape:
        self._terms[text] = self._compiler.compile(text)
        return self._terms[text].shape

    def _time(self, time: float | str | None) -> None:
        if isinstance(time, str) and self._compile(time).sort not in ("number", "any"):
            raise Mistake(
                f'{time!r} is not a time, such as "07:10:00" or "arrives - 30"',
                f'{time!r} 不是时刻；可写作 "07:10:00" 或 "arrives - 30"',
            )

    def _step(self, step: Step) -> None:
        place, names = f"{self.place}step {step.number}", self._compiler.names
        with self._field(place, "at"):
            self._time(step.at)
        self.check_condition(place, "when", step.when)
        for name, text in step.let.items():
            with self._field(place, f"let.{name}"):
                if name in RESERVED or name in names or not name.isidentifier():
                    raise Mistake(
                        "choose a name that is a single word, and not yet in use",
                        "名称须为尚未使用的单个词",
                    )
                try:
                    shape = self._compile(text)
                finally:
                    names[name] = ANY  # so that one mistake is not reported again at each use
                if shape.sort in ("record", "list", "table"):
                    raise Mistake(
                        "must be a single value, such as its .id or its len()",
                        "须为单个值，如其 .id 或 len()",
                    )
                names[name] = shape
        for do in step.do:
            self.check_command(place, do)
        with self._field(place, "look"):
            if step.look and not self._compile(step.look).thing:
                raise Mistake(
                    f"must be one of these: {', '.join(THINGS)}",
                    f"须为以下之一：{'、'.join(IN_CHINESE[name] for name in THINGS)}",
                )
        for number, expectation in enumerate(step.expect, 1):
            for field, condition in (("that", expectation.that), ("until", expectation.until)):
                self.check_condition(f"{place}, expect {number}", field, condition)

    def check_condition(self, place: str, field: str, condition: str | None) -> None:
        with self._field(place, field):
            if condition is not None:
                self._compile(condition)

    def check_command(self, place: str, do: Mapping[str, Any], *, whole: bool = True) -> None:
        """One that is not `whole` may leave out any field."""
        kind, fields = do.get("kind"), None
        with self._field(place, "do"):
            if not isinstance(kind, str) or kind not in COMMANDS:
                raise Mistake(
                    f"there is no command of the kind {kind!r}",
                    f"没有 {kind!r} 这种命令",
                    hint(kind, COMMANDS),
                )
            fields = {field.name: field for field in msgspec.structs.fields(COMMANDS[kind])}
            missing = [name for name, f in fields.items() if f.required and name not in do]
            if missing and whole:
                raise Mistake(
                    f"{kind} needs {' and '.join(missing)}", f"{kind} 缺少 {'、'.join(missing)}"
                )
        for name, value in do.items():
            with self._field(place, f"do.{name}"):
                if fields is None or name == "kind":
                    continue
                if name not in fields:
                    advice = hint(name, fields)
                    raise Mistake(f"{kind} has no such field", f"{kind} 没有该字段", advice)
                self._argument(name, value, fields[name].type)

    def _argument(self, name: str, value: Any, annotation: Any) -> None:
        wanted = shape_of(annotation)
        if (text := expression(value)) is not None:
            given = self._compile(text)
            shed = (name, given.thing) == ("sector", "shed")
            other = name in THINGS and given.thing not in (None, name) and not shed
            if other or ("any" not in (given.sort, wanted.sort) and given.sort != wanted.sort):
                what, its = sort_words(name if name in THINGS else wanted.sort), given.words
                raise Mistake(
                    f"needs {what.en}, but {text} is {its.en}",
                    f"须为{what.zh}，而 {text} 是{its.zh}",
                )
            return
        try:
            msgspec.convert(value, annotation)
        except msgspec.ValidationError as error:
            if wanted.values:
                advice = hint(value, wanted.values)
                raise Mistake(f"cannot be {value!r}", f"不能是 {value!r}", advice) from None
            cause = str(error).replace("`$.", "`")
            raise Mistake(cause, f"不能是 {value!r}（{cause}）") from None


def _not_on_line(kind: str, name: str, known: Iterable[str] = ()) -> Mistake:
    chinese = f"本线没有{IN_CHINESE.get(kind, '')} {name!r}"
    return Mistake(f"the line has no {kind} {name!r}", chinese, hint(name, known))


def unescaped(value: Any) -> Any:
    return value[1:] if isinstance(value, str) and value.startswith("$$") else value
