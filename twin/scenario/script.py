"""Checks a whole case before it runs, and keeps its conditions ready to be read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import msgspec

from twin.commands import Command
from twin.engine import Twin
from twin.errors import Problem
from twin.scenario.conditions import RESERVED, Compiler, ConditionError, Term
from twin.scenario.finders import COMMANDS
from twin.scenario.look import Look
from twin.scenario.model import Case, Step
from twin.scenario.roles import ROLES
from twin.scenario.shapes import ANY, THINGS, Shape, hint, shape_of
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
        roles = {name: role.shape for name, role in ROLES.items()} if case.site else {}
        self._compiler = Compiler(roles)
        with self._field(place.removesuffix(", ") or "file", "start"):
            self._time(case.start)
        for step in case.steps:
            self._step(step)
        self.roles = sorted(self._compiler.used & roles.keys())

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
            name: self.read(text, look) if (text := expression(value)) else _unescaped(value)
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
                yield Problem(place, f"the line has no {kind} {name!r}{hint(name, known[kind])}")
        for step in self.case.steps:
            place = f"{self.place}step {step.number}"
            for do in step.do:
                with suppress(msgspec.ValidationError):
                    refusal = twin.unknown(msgspec.convert(do, Command))
                    if refusal and not step.refused and not expression(refusal.subject):
                        what = refusal.blocker.removeprefix("unknown_")
                        yield Problem(place, f"the line has no {what} {refusal.subject!r}")
            if isinstance(step.at, int | float) and step.at < twin.t:
                advice = "write a time after midnight as 25:00"
                yield Problem(place, f"the day starts at {clock_text(twin.t)}; {advice}")

    @contextmanager
    def _field(self, place: str, name: str) -> Iterator[None]:
        try:
            yield
        except ConditionError as error:
            self.problems.append(Problem(place, f"{name}: {error}"))
        self._ids += [(place, *named) for named in self._compiler.ids]
        self._compiler.ids.clear()

    def _compile(self, text: str) -> Shape:
        self._terms[text] = self._compiler.compile(text)
        return self._terms[text].shape

    def _time(self, time: float | str | None) -> None:
        if isinstance(time, str) and self._compile(time).sort not in ("number", "any"):
            raise ConditionError(f'{time!r} is not a time, such as "07:10:00" or "arrives - 30"')

    def _step(self, step: Step) -> None:
        place, names = f"{self.place}step {step.number}", self._compiler.names
        with self._field(place, "at"):
            self._time(step.at)
        with self._field(place, "when"):
            if step.when:
                self._compile(step.when)
        for name, text in step.let.items():
            with self._field(place, f"let.{name}"):
                if name in RESERVED or name in names or not name.isidentifier():
                    raise ConditionError("choose a name that is a single word, and not yet in use")
                try:
                    shape = self._compile(text)
                finally:
                    names[name] = ANY  # so that one mistake is not reported again at each use
                if shape.sort in ("record", "list", "table"):
                    raise ConditionError("must be a single value, such as its .id or its len()")
                names[name] = shape
        for do in step.do:
            self._command(place, do)
        with self._field(place, "look"):
            if step.look and not self._compile(step.look).thing:
                raise ConditionError(f"must be one of these: {', '.join(THINGS)}")
        for number, expectation in enumerate(step.expect, 1):
            for field, condition in (("that", expectation.that), ("until", expectation.until)):
                with self._field(f"{place}, expect {number}", field):
                    if condition is not None:
                        self._compile(condition)

    def _command(self, place: str, do: Mapping[str, Any]) -> None:
        kind, fields = do.get("kind"), None
        with self._field(place, "do"):
            if not isinstance(kind, str) or kind not in COMMANDS:
                cause = f"there is no command of the kind {kind!r}"
                raise ConditionError(cause + hint(kind, COMMANDS))
            fields = {field.name: field for field in msgspec.structs.fields(COMMANDS[kind])}
            if missing := [name for name, f in fields.items() if f.required and name not in do]:
                raise ConditionError(f"{kind} needs {' and '.join(missing)}")
        for name, value in do.items():
            with self._field(place, f"do.{name}"):
                if fields is None or name == "kind":
                    continue
                if name not in fields:
                    raise ConditionError(f"{kind} has no such field{hint(name, fields)}")
                self._argument(name, value, fields[name].type)

    def _argument(self, name: str, value: Any, annotation: Any) -> None:
        wanted = shape_of(annotation)
        if (text := expression(value)) is not None:
            given = self._compile(text)
            shed = (name, given.thing) == ("sector", "shed")
            other = name in THINGS and given.thing not in (None, name) and not shed
            if other or ("any" not in (given.sort, wanted.sort) and given.sort != wanted.sort):
                what = name if name in THINGS else wanted.sort
                raise ConditionError(f"needs a {what}, but {text} is a {given.thing or given.sort}")
            return
        try:
            msgspec.convert(value, annotation)
        except msgspec.ValidationError as error:
            if wanted.values:
                raise ConditionError(f"cannot be {value!r}{hint(value, wanted.values)}") from None
            raise ConditionError(str(error).replace("`$.", "`")) from None


def _unescaped(value: Any) -> Any:
    return value[1:] if isinstance(value, str) and value.startswith("$$") else value
