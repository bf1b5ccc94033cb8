"""A drill as plain data: what a drill file holds."""

from typing import Any

from msgspec import Struct

from twin.commands import Role
from twin.scenario.model import Case, Text

# A command's `kind`, and the fields that matter. A list stands for any of its values.
Pattern = dict[str, Any]

PASS_MARK = 80
POINTS = 10
FORBIDDEN_PENALTY = 20
SLIP_PENALTY = 5
STAFF = frozenset({Role.INSTRUCTOR, Role.ADMIN})  # whose commands are never scored
TRAINEE_ROLES = tuple(role for role in Role if role not in {*STAFF, Role.VIEWER, Role.PLANNER})


class Rule(Struct, frozen=True, kw_only=True):
    """Any one of `do` is the action. `why` explains it in the debrief."""

    id: str
    text: Text
    why: Text = Text()
    clause: str = ""
    do: tuple[Pattern, ...] = ()
    cue: str | None = None  # the rule applies from this cue on, or else from the start


class Required(Rule, frozen=True, kw_only=True):
    """Its time runs from its cue or from the last of the actions `after`, whichever is later."""

    roles: tuple[Role, ...] = ()
    after: tuple[str, ...] = ()
    within_s: float | None = None
    points: int = POINTS
    vital: bool = False  # the drill is failed without it


class Forbidden(Rule, frozen=True, kw_only=True):
    before: str | None = None  # a cue or a required action, which ends the ban
    when: str | None = None  # a condition, outside which there is no ban
    penalty: int = FORBIDDEN_PENALTY
    fatal: bool = True


class Act(Struct, frozen=True, kw_only=True):
    """Given `after_s` after its cue has come and its condition has first held."""

    role: Role
    do: tuple[dict[str, Any], ...]
    cue: str | None = None
    when: str | None = None
    after_s: float = 0.0


class Response(Struct, frozen=True, kw_only=True):
    """What a team might do. A harmful one must fail, and any other must pass."""

    id: str
    title: Text
    harmful: bool = False
    adds_to: str | None = None  # an earlier response, whose acts are given too
    acts: tuple[Act, ...] = ()


NOTHING = Response(id="nothing", title=Text("Doing nothing", "不作任何处置"), harmful=True)


class Drill(Struct, frozen=True, kw_only=True):
    """The situation is resolved when the last step of `case` has been taken.

    The steps' captions are messages to the trainees. Times are the twin's, and `limit_s` leaves
    out what is hurried.
    """

    id: str
    title: Text
    briefing: Text
    clauses: tuple[str, ...] = ()
    roles: tuple[Role, ...]
    limit_s: float
    pass_mark: int = PASS_MARK  # per cent
    slip_penalty: int = SLIP_PENALTY
    case: Case
    cues: dict[str, int] = {}  # each comes when the step with that number is taken
    hurried: tuple[int, ...] = ()  # the steps for which nobody need wait in real time
    required: tuple[Required, ...] = ()
    forbidden: tuple[Forbidden, ...] = ()
    allowed: tuple[Pattern, ...] = ()  # neither asked for nor wrong
    responses: tuple[Response, ...] = ()

    def patterns(self) -> list[Pattern]:
        rules: tuple[Rule, ...] = (*self.required, *self.forbidden)
        return [*(pattern for rule in rules for pattern in rule.do), *self.allowed]

    def acts_of(self, response: Response) -> tuple[Act, ...]:
        bases = (other for other in self.responses if other.id == response.adds_to)
        return (*(act for base in bases for act in self.acts_of(base)), *response.acts)
