"""A session's score, with the words of its drill. Once it has ended, this is all that is needed."""

from typing import Any, Literal

import msgspec
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from msgspec import Struct

from backend.accounts.models import name_of
from backend.live.models import CommandRecord, Result, Run
from backend.live.orders import CLOCK_KINDS
from backend.training.models import Session
from twin.commands import Blocker, Refusal, Role
from twin.scenario.model import Text
from twin.training.model import Required, Rule
from twin.training.outcome import (
    Answer,
    Logged,
    MarkedAction,
    Marks,
    RequiredResult,
    Standing,
    Tally,
    Verdict,
)
from twin.training.scoring import score

_ANSWERS: dict[str, Answer] = {
    Result.APPLIED: "applied",
    Result.REFUSED: "refused",
    Result.FORBIDDEN: "denied",
}


class Explanation(Struct):
    text: Text
    why: Text
    clause: str


class Action(Struct, kw_only=True):
    """A command, with its `id` in the log; or a `missing` action, which stands at its deadline.

    One that is `undone` was taken back by a rewind, and does not count.
    """

    t: float
    verdict: Verdict | Literal["missing", "undone"]
    points: float = 0
    rule: Explanation | None = None
    id: int | None = None
    user: str | None = None
    role: Role | None = None
    command: dict[str, Any] | None = None
    answer: Answer | None = None
    refusal: Refusal | None = None


class Requirement(Struct, kw_only=True):
    """An action that the drill asks for, and how it stands."""

    rule: Explanation
    roles: tuple[Role, ...]
    vital: bool
    standing: Standing
    points: float
    available: float
    deadline_t: float | None
    user: str | None


class Report(Struct, kw_only=True):
    """`actions` are in order of time. `until_t` is the drill's end, or how far it has come."""

    began_t: float
    until_t: float
    pass_mark: int
    team: Tally
    trainees: dict[str, Tally]
    required: list[Requirement]
    actions: list[Action]
    undone: list[Action]


def report_on(
    session: Session, run: Run, marks: Marks, now_t: float, *, stopped: bool = False
) -> Report:
    """`run` is the sandbox's present one. Its earlier runs hold only what was undone."""
    drill, records = session.read_drill(), _log(session)
    counted = {each.pk: each for each in records if each.run_id in (None, run.pk)}
    seats = {seat.trainee.username: seat.read_roles() for seat in session.seat_set.all()}
    scored = score(drill, map(_logged, counted.values()), marks, seats, stopped=stopped)
    until_t = now_t if marks.ended_t is None else marks.ended_t
    rules: dict[str | None, Rule] = {rule.id: rule for rule in (*drill.required, *drill.forbidden)}
    required = list(zip(drill.required, scored.required, strict=True))
    actions = [_action(a, counted[a.logged.id], rules.get(a.rule)) for a in scored.actions]
    actions += (_missed(*each, until_t) for each in required if _was_missed(each[1]))
    return Report(
        began_t=marks.began_t,
        until_t=until_t,
        pass_mark=drill.pass_mark,
        team=scored.team,
        trainees=scored.trainees,
        required=[_requirement(*each) for each in required],
        actions=sorted(actions, key=lambda action: action.t),
        undone=[_given(each, verdict="undone") for each in records if each.pk not in counted],
    )


def scorable(twin_id: str) -> QuerySet[CommandRecord]:
    """What the trainees and instructors of a drill gave, or tried to. An onlooker is a `viewer`."""
    idle = Q(role=Role.VIEWER) | Q(body__kind__in=CLOCK_KINDS)
    records = CommandRecord.objects.filter(twin_id=twin_id, result__in=_ANSWERS)
    return records.exclude(idle | Q(blocker=Blocker.DRILL_NOT_RUNNING))


def _log(session: Session) -> list[CommandRecord]:
    if session.started_at is None:
        return []
    too_soon = Q(result=Result.FORBIDDEN, created_at__lt=session.started_at)
    records = scorable(session.twin_id).exclude(too_soon).select_related("user")
    return list(records.order_by("t", Coalesce("confirmed_at", "created_at"), "pk"))


def _logged(record: CommandRecord) -> Logged:
    return Logged(
        id=record.pk,
        t=record.t or 0,
        user=name_of(record.user) or "",
        role=Role(record.role),
        command=record.body,
        answer=_ANSWERS[record.result],
    )


def _given(record: CommandRecord, **marking: Any) -> Action:
    refusal = None
    if record.blocker:
        refusal = Refusal(Blocker(record.blocker), record.subject, train=record.train or None)
    return Action(**msgspec.structs.asdict(_logged(record)), refusal=refusal, **marking)


def _action(marked: MarkedAction, record: CommandRecord, rule: Rule | None) -> Action:
    explanation = _explained(rule) if rule else None
    return _given(record, verdict=marked.verdict, points=marked.points, rule=explanation)


def _was_missed(result: RequiredResult) -> bool:
    return result.standing in ("missing", "wrong_role") and result.logged is None


def _missed(rule: Required, result: RequiredResult, until_t: float) -> Action:
    """Without a deadline, or with one that was not reached, it stands at the end."""
    t = until_t if result.deadline_t is None else min(result.deadline_t, until_t)
    return Action(t=t, verdict="missing", rule=_explained(rule), role=next(iter(rule.roles), None))


def _requirement(rule: Required, result: RequiredResult) -> Requirement:
    return Requirement(
        rule=_explained(rule),
        roles=rule.roles,
        vital=rule.vital,
        standing=result.standing,
        points=result.points,
        available=rule.points,
        deadline_t=result.deadline_t,
        user=result.user,
    )


def _explained(rule: Rule) -> Explanation:
    return Explanation(rule.text, rule.why, rule.clause)
