"""Checks that a drill's rules and responses fit one another, its cues and its roles."""

from collections.abc import Collection, Iterator

from twin.commands import ROLES, Role
from twin.errors import Problem
from twin.scenario.finders import COMMANDS
from twin.scenario.mistakes import Mistake, hint, no_steps
from twin.training.model import NOTHING, STAFF, Drill, Required
from twin.training.patterns import CAUSES, REPAIRS

Found = Iterator[tuple[str, Mistake]]  # each with its field


def rule_problems(drill: Drill) -> Iterator[Problem]:
    if not drill.case.steps:
        yield no_steps("step").at("")
    if not drill.required:
        yield Mistake(
            "has no required action; begin each with [[required]]",
            "没有规定操作；每个以 [[required]] 开始",
        ).at("")
    for place, found in _checks(drill):
        yield from (mistake.at(place, field) for field, mistake in found)


def taken_twice(name: str) -> Mistake:
    return Mistake(f"the name {name!r} is already in use", f"名称 {name!r} 已被使用")


def _checks(drill: Drill) -> Iterator[tuple[str, Found]]:
    """Cues and rules share their names, since `before` may mean either."""
    names = list(drill.cues)
    for number, rule in enumerate(drill.required, 1):
        yield f"required {number}", _new(rule.id, names)
        yield f"required {number}", _required(drill, rule, drill.required[: number - 1])
        names.append(rule.id)
    ends = list(names)
    for number, ban in enumerate(drill.forbidden, 1):
        yield f"forbidden {number}", _new(ban.id, names)
        yield f"forbidden {number}", _cue(drill, ban.cue)
        yield f"forbidden {number}", _one_of("before", ban.before, ends, _END)
        names.append(ban.id)
    earlier: list[str] = []
    for number, response in enumerate(drill.responses, 1):
        yield f"response {number}", _new(response.id, [*earlier, NOTHING.id])
        yield f"response {number}", _one_of("adds_to", response.adds_to, earlier, _RESPONSE)
        for count, act in enumerate(response.acts, 1):
            yield f"response {number}, act {count}", _cue(drill, act.cue)
            yield f"response {number}, act {count}", _cast(drill, "role", {act.role} - STAFF)
        earlier.append(response.id)


_CUE = "cue of a step", "步骤的提示点"
_ACTION = "required action above this one", "排在前面的规定操作"
_END = "cue or required action", "提示点或规定操作"
_RESPONSE = "response above this one", "排在前面的示例处置"


def _one_of(field: str, name: str | None, known: Collection[str], what: tuple[str, str]) -> Found:
    if name is not None and name not in known:
        advice = hint(name, known)
        yield field, Mistake(f"{name!r} is no {what[0]}", f"{name!r} 不是{what[1]}", advice)


def _new(name: str, taken: Collection[str]) -> Found:
    if name and name in taken:
        yield "id", taken_twice(name)


def _cue(drill: Drill, cue: str | None) -> Found:
    return _one_of("cue", cue, drill.cues, _CUE)


def _cast(drill: Drill, field: str, roles: Collection[Role]) -> Found:
    for role in roles if drill.roles else ():
        yield from _one_of(field, role.value, drill.roles, ("role of this drill", "本演练的岗位"))


def _required(drill: Drill, rule: Required, above: Collection[Required]) -> Found:
    yield from _cue(drill, rule.cue)
    yield from _cast(drill, "roles", rule.roles)
    for name in rule.after:
        yield from _one_of("after", name, [other.id for other in above], _ACTION)
    for kind in dict.fromkeys(str(pattern.get("kind")) for pattern in rule.do):
        if kind in CAUSES - REPAIRS:
            yield "do", Mistake(f"only the instructor may give {kind}", f"{kind} 只能由教员下达")
        elif kind in COMMANDS and rule.roles and not ROLES[COMMANDS[kind]] & set(rule.roles):
            able = sorted(ROLES[COMMANDS[kind]] - STAFF)
            yield (
                "do",
                Mistake(
                    f"none of its roles may give {kind}; it is for {', '.join(able)}",
                    f"所选岗位均无权下达 {kind}；有权的岗位：{'、'.join(able)}",
                ),
            )
