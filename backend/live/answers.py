"""What a caller is told of a command, the same over REST, over the WebSocket and in the log."""

from datetime import datetime
from typing import Any

from msgspec import Struct

from backend.accounts.models import name_of
from backend.core.problems import ProblemDetails, details
from backend.live import desk
from backend.live.models import Channel, CommandRecord, Result
from twin.commands import Blocker, Role


class CommandEntry(Struct):
    """A command in the log. `run`, `tick`, `day` and `t` say where the twin took it.

    For one that it never took, `day` and `t` are the twin's time when the command came. One that
    the calendar gave has no `user`, `role` or `channel`. `train` is a train in the way.
    """

    id: int
    user: str | None
    role: Role | None
    channel: Channel | None
    time: datetime
    kind: str
    arguments: dict[str, Any]
    safety: bool
    confirmed_at: datetime | None
    run: int | None
    tick: int | None
    day: int | None
    t: float | None
    result: Result
    blocker: Blocker | None
    subject: str | None
    train: str | None


def entry_of(record: CommandRecord) -> CommandEntry:
    arguments = dict(record.body)
    return CommandEntry(
        id=record.pk,
        user=name_of(record.user),
        role=Role(record.role) if record.role else None,
        channel=Channel(record.channel) if record.channel else None,
        time=record.created_at,
        kind=arguments.pop("kind"),
        arguments=arguments,
        safety=record.safety,
        confirmed_at=record.confirmed_at,
        run=record.run_id,
        tick=record.tick,
        day=record.day,
        t=record.t,
        result=Result(record.result),
        blocker=Blocker(record.blocker) if record.blocker else None,
        subject=record.subject if record.blocker else None,
        train=record.train or None,
    )


def answer_to(record: CommandRecord) -> tuple[int, CommandEntry | ProblemDetails]:
    """The HTTP status, and the body."""
    entry = entry_of(record)
    more: dict[str, Any] = {}
    match entry.result:
        case Result.APPLIED:
            return 200, entry
        case Result.PENDING:
            return 202, entry
        case Result.FORBIDDEN:
            status, detail = 403, f"The role {entry.role} may not give {entry.kind}."
        case Result.UNCONFIRMED:
            status, detail = 428, f"{entry.kind} is safety-related: repeat it with `confirmation`."
            more = {
                "confirmation": record.confirmation,
                "expires_s": desk.seconds_to_confirm(record),
            }
        case Result.EXPIRED:
            status, detail = 409, "The command was not confirmed in time. Give it anew."
        case Result.MISMATCHED:
            status, detail = 409, "The confirmation is used up, or not for this user and command."
        case Result.REFUSED:
            status, detail = 409, f"Refused: {record.blocker.replace('_', ' ')} ({entry.subject})."
            if entry.blocker is Blocker.SHADOW_TWIN:
                detail = "A shadow twin only follows a real line. Fork it to try a command."
            elif entry.blocker is Blocker.DRILL_NOT_RUNNING:
                detail = "The drill has not been started yet, or has ended."
            more = {"blocker": entry.blocker, "subject": entry.subject, "train": entry.train}
            more["problems"] = record.problems or ()
        case Result.DROPPED:
            status, detail = 409, "The twin was started afresh before it took the command."
        case Result.FAILED:
            status, detail = 500, "The engine failed on this command, which had no effect."
    return status, details(status, detail, command=entry.id, result=entry.result, **more)
