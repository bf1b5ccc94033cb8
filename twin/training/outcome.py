"""What scoring takes, a log and the script's marks, and what it gives."""

from typing import Any, Literal

from msgspec import Struct

from twin.commands import Role

# `denied` is a command that the user's role may not give.
Answer = Literal["applied", "refused", "denied"]
Standing = Literal[
    "waiting",  # for its cue or an earlier action, in a drill that is still running
    "due",  # likewise only while it runs
    "met",
    "late",
    "early",  # carried out before its cue
    "out_of_order",
    "wrong_role",
    "missing",
    "void",  # it never came due, after the instructor had changed the situation
]
Verdict = Literal[
    "met",
    "late",
    "early",
    "out_of_order",
    "wrong_role",
    "refused",  # the right action, but it did not go through
    "repeated",
    "forbidden",
    "tampering",  # a trainee made or ended a fault
    "needless",
    "neutral",
    "excused",  # it may answer what the instructor injected
    "instructor",
    "after_end",
]
Failure = Literal["below_pass_mark", "vital_missed", "forbidden", "tampering", "unresolved"]


class Logged(Struct, frozen=True, kw_only=True):
    """One command, as JSON with all its fields. `t` is the twin's second of the day."""

    id: int
    t: float
    user: str
    role: Role
    command: dict[str, Any]
    answer: Answer = "applied"


class Span(Struct):
    from_t: float
    to_t: float | None = None


class Marks(Struct, kw_only=True):
    """What the script has noted so far."""

    began_t: float
    ended_t: float | None = None
    resolved: bool = False
    cues: dict[str, float] = {}
    values: dict[str, Any] = {}  # of the expressions in the drill's patterns
    spans: dict[str, list[Span]] = {}  # in which a forbidden action's `when` held


class MarkedAction(Struct, frozen=True):
    """`rule` is the id of the required or forbidden action. `points` may be negative."""

    logged: Logged
    verdict: Verdict
    rule: str | None = None
    points: float = 0


class RequiredResult(Struct, frozen=True, kw_only=True):
    id: str
    standing: Standing
    points: float = 0
    due_t: float | None = None  # when its time began to run
    deadline_t: float | None = None
    done_t: float | None = None
    user: str | None = None
    logged: int | None = None


class ForbiddenResult(Struct, frozen=True):
    id: str
    attempts: tuple[int, ...]  # ids in the log


class Tally(Struct, frozen=True, kw_only=True):
    """`passed` is None while the drill runs. `failures` are then those that can no longer mend."""

    earned: float
    penalty: float
    available: float
    percent: int
    passed: bool | None
    failures: tuple[Failure, ...]


class Score(Struct, frozen=True, kw_only=True):
    over: bool
    resolved: bool
    team: Tally
    trainees: dict[str, Tally]
    required: tuple[RequiredResult, ...]
    forbidden: tuple[ForbiddenResult, ...]
    actions: tuple[MarkedAction, ...]
