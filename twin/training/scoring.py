"""The score of a drill, from its command log and its script's marks alone."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from twin.commands import Role
from twin.training.examiner import Examiner
from twin.training.model import STAFF, Drill, Required
from twin.training.outcome import (
    Failure,
    ForbiddenResult,
    Logged,
    MarkedAction,
    Marks,
    RequiredResult,
    Score,
    Standing,
    Tally,
)

Share = Sequence[tuple[Required, RequiredResult]]

_DONE: dict[str, Standing] = {
    standing: standing for standing in ("met", "late", "early", "out_of_order", "wrong_role")
}


def score(
    drill: Drill,
    log: Iterable[Logged],
    marks: Marks,
    trainees: Mapping[str, Collection[Role]] | None = None,
    *,
    stopped: bool = False,
) -> Score:
    """Commands of the same time count in the order given. A drill that is `stopped` is over.

    `trainees` has each one's roles, so that one who gave no command is scored too.
    """
    examiner, over = Examiner(drill, marks), stopped or marks.ended_t is not None
    actions = tuple(map(examiner.mark, sorted(log, key=lambda logged: logged.t)))
    required = [(rule, _result(examiner, rule, over)) for rule in drill.required]
    counted = [(rule, result) for rule, result in required if result.standing != "void"]
    unresolved = over and not marks.resolved and not examiner.injected
    team = _tally(drill, counted, actions, over, unresolved=unresolved)
    own = {
        user: _tally(drill, _share(counted, user, roles), _by(user, actions), over)
        for user, roles in _roles(trainees or {}, actions).items()
    }
    return Score(
        over=over,
        resolved=marks.resolved,
        team=team,
        trainees=_answering_for(team, own),
        required=tuple(result for _, result in required),
        forbidden=tuple(ForbiddenResult(b.id, _attempts(b.id, actions)) for b in drill.forbidden),
        actions=actions,
    )


def _result(examiner: Examiner, rule: Required, over: bool) -> RequiredResult:
    due_t = examiner.due_t(rule)
    deadline_t = None if due_t is None or rule.within_s is None else due_t + rule.within_s
    result = RequiredResult(id=rule.id, standing="missing", due_t=due_t, deadline_t=deadline_t)
    if done := examiner.done.get(rule.id):
        by, standing = done.logged, _DONE[done.verdict]
        return replace(
            result, standing=standing, points=done.points, done_t=by.t, user=by.user, logged=by.id
        )
    if not over:
        return replace(result, standing="waiting" if due_t is None else "due")
    if rule.id in examiner.denied:
        return replace(result, standing="wrong_role")
    return replace(result, standing="void") if _is_void(examiner, rule) else result


def _is_void(examiner: Examiner, rule: Required) -> bool:
    """Its cue may have stayed away through no fault of the team, which has left nothing undone."""
    undone = (other for other in examiner.drill.required if other.id not in examiner.done)
    return examiner.injected and all(examiner.due_t(other) is None for other in (rule, *undone))


def _roles(
    trainees: Mapping[str, Collection[Role]], actions: Iterable[MarkedAction]
) -> dict[str, set[Role]]:
    roles = {user: set(own) for user, own in trainees.items()}
    for logged in (action.logged for action in actions):
        if logged.role not in STAFF:
            roles.setdefault(logged.user, set()).add(logged.role)
    return roles


def _by(user: str, actions: Iterable[MarkedAction]) -> list[MarkedAction]:
    return [action for action in actions if action.logged.user == user]


def _share(counted: Share, user: str, roles: set[Role]) -> Share:
    """What a trainee did, and what came due for their roles and was done by nobody."""
    return [
        (rule, result)
        for rule, result in counted
        if result.user == user
        or (result.user is None and result.due_t is not None and roles & set(rule.roles))
    ]


def _attempts(ban: str, actions: Iterable[MarkedAction]) -> tuple[int, ...]:
    return tuple(a.logged.id for a in actions if a.verdict == "forbidden" and a.rule == ban)


def _tally(
    drill: Drill,
    share: Share,
    actions: Sequence[MarkedAction],
    over: bool,
    *,
    unresolved: bool = False,
) -> Tally:
    earned = sum(result.points for _, result in share)
    available = sum(rule.points for rule, _ in share)
    penalty = sum(-action.points for action in actions if action.points < 0)
    percent = int(100 * max(earned - penalty, 0) // available) if available else 0
    failures = list(_faults(drill, share, actions, over))
    if over and percent < drill.pass_mark:
        failures.append("below_pass_mark")
    if unresolved:
        failures.append("unresolved")
    return Tally(
        earned=earned,
        penalty=penalty,
        available=available,
        percent=percent,
        passed=not failures if over else None,
        failures=tuple(failures),
    )


def _faults(
    drill: Drill, share: Share, actions: Sequence[MarkedAction], over: bool
) -> Iterator[Failure]:
    """What fails a drill whatever its points."""
    if any(ban.fatal and _attempts(ban.id, actions) for ban in drill.forbidden):
        yield "forbidden"
    if any(action.verdict == "tampering" for action in actions):
        yield "tampering"
    lost = ("early", "out_of_order", *(("wrong_role", "missing") if over else ()))
    if any(rule.vital and result.standing in lost for rule, result in share):
        yield "vital_missed"


def _answering_for(team: Tally, own: dict[str, Tally]) -> dict[str, Tally]:
    """A failure of the team that is nobody's in particular is everybody's."""
    if team.passed is False and all(tally.passed for tally in own.values()):
        return {user: replace(t, passed=False, failures=team.failures) for user, t in own.items()}
    return own
