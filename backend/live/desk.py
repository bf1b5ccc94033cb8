"""Takes commands in: checks and stores each, asks for a confirmation, and awaits the answer.

A safety-related command is stored as unconfirmed, with a token (GBT 9.7). It joins the worker's
queue only when its user sends it again with that token.
"""

import secrets
import time
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import msgspec
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from backend.accounts import allowance
from backend.accounts.credentials import Caller
from backend.accounts.models import User
from backend.demand import store as demands
from backend.lines.models import LineRevision
from backend.lines.store import pinned_line
from backend.live import runs
from backend.live.models import Channel, CommandRecord, LiveTwin, Result, Sandbox
from backend.live.orders import (
    ROLES,
    SAFETY_RELATED,
    ChooseDemand,
    ClockCommand,
    Order,
    PublishRevision,
)
from backend.plans import revisions, trips
from backend.training import parts
from twin.commands import AddTrip, Blocker
from twin.commands.driving import Drive
from twin.commands.rules import PROTECTIVE
from twin.errors import InputError

ANSWER_WAIT_S = 5.0
POLL_S = 0.025
MAX_HEADER_LENGTH = 200
CONFIRM_WITHIN = timedelta(seconds=30)
# All that a shadow twin takes. None of them pretends to act on the real line.
IN_SHADOW = "alarm.acknowledge", "alarm.shelve", "alarm.unshelve", "plan.publish", "demand.set"


@dataclass(frozen=True)
class Envelope:
    """How a command came: over which channel, with which idempotency key and confirmation.

    One that the server gives on a user's behalf is not `counted` against their allowance.
    """

    channel: Channel
    key: str | None = None
    confirmation: str | None = None
    counted: bool = True

    def __post_init__(self) -> None:
        for name, text in ("Idempotency-Key", self.key), ("Confirmation", self.confirmation):
            if text is not None and not (0 < len(text) <= MAX_HEADER_LENGTH and text.isprintable()):
                raise InputError.at(name, f"needs 1 to {MAX_HEADER_LENGTH} printable characters")


@transaction.atomic
def submit(twin: LiveTwin, caller: Caller, order: Order, envelope: Envelope) -> CommandRecord:
    """Record a command. With a key that this user has sent before, return that earlier record.

    Raises Full, and stores nothing, if a new record is more than the user's allowance.
    """
    record, is_new = _record(twin, caller, order, envelope)
    stops = record.result == Result.PENDING and _only_stops(order)
    if is_new and envelope.counted and not stops:
        allowance.spend(caller.user)
    return record


def _only_stops(order: Order) -> bool:
    """Also a driver who brakes, or hands the train back."""
    if isinstance(order, Drive):
        return order.handle is None or order.handle < 0
    return type(order) in PROTECTIVE


def _record(
    twin: LiveTwin, caller: Caller, order: Order, envelope: Envelope
) -> tuple[CommandRecord, bool]:
    """And whether it is a new one."""
    body, part = msgspec.json.decode(msgspec.json.encode(order)), parts.part_in(twin.pk, caller)
    record = CommandRecord(
        twin=twin,
        user=caller.user,
        role=part.role_for(body) if part else caller.role,
        body=body,
        channel=envelope.channel,
        safety=type(order) in SAFETY_RELATED,
        day=twin.run.day,
        t=runs.time_s(twin.run),
    )
    if not may_give(twin, caller, order):
        return _saved(record, result=Result.FORBIDDEN), True
    if twin.run.shadow and record.body["kind"] not in IN_SHADOW:
        refusal = {"blocker": Blocker.SHADOW_TWIN, "subject": twin.pk}
        return _saved(record, result=Result.REFUSED, **refusal), True
    vet(twin.run.line_revision, order)
    if twin.sandbox_id:
        transaction.on_commit(lambda: Sandbox.note_seen(twin.pk, used=True))
    # One user's requests take turns here, so racing retries make one command.
    User.objects.select_for_update(no_key=True).get(pk=caller.user.pk)
    if record.safety:
        expire_unconfirmed(twin)
    earlier = _sent_before(record, envelope.key)
    if earlier and not (earlier.result == Result.UNCONFIRMED and envelope.confirmation):
        return earlier, False
    if envelope.confirmation:
        outcome = _confirm(record, envelope, earlier)
        return outcome, outcome is record
    if record.safety:
        record.result, record.confirmation = Result.UNCONFIRMED, secrets.token_urlsafe(16)
    return _saved(record, idempotency_key=envelope.key), True


def expire_unconfirmed(twin: LiveTwin) -> None:
    waiting = CommandRecord.objects.filter(twin=twin, result=Result.UNCONFIRMED)
    waiting.filter(created_at__lte=timezone.now() - CONFIRM_WITHIN).update(result=Result.EXPIRED)


def seconds_to_confirm(record: CommandRecord) -> int:
    return max(0, round((record.created_at + CONFIRM_WITHIN - timezone.now()).total_seconds()))


def await_answer(record: CommandRecord) -> None:
    """Refresh the record until it has a result, or for as long as a caller should wait."""
    deadline = time.monotonic() + ANSWER_WAIT_S
    while record.result == Result.PENDING and time.monotonic() < deadline:
        connection.close()  # back to the pool, which many waiting callers would otherwise drain
        time.sleep(POLL_S)
        refresh(record)


def refresh(record: CommandRecord) -> None:
    """Read what the worker has written."""
    fields = ["result", "blocker", "subject", "train", "problems", "run", "tick", "day", "t"]
    try:
        record.refresh_from_db(fields=fields)
    except CommandRecord.DoesNotExist:  # with its sandbox
        record.result = Result.DROPPED


def may_give(twin: LiveTwin, caller: Caller, order: Order) -> bool:
    """Whatever their role, a sandbox's owner has its clock, and a fork's every command.

    In a drill, only the part that it gives them counts.
    """
    if part := parts.part_in(twin.pk, caller):
        return order.kind in part.kinds
    if caller.role in ROLES[type(order)]:
        return True
    own = twin.sandbox if twin.sandbox and twin.sandbox.owner_id == caller.user.pk else None
    return own is not None and (own.is_fork or isinstance(order, ClockCommand))


def vet(line: LineRevision, order: Order) -> None:
    if isinstance(order, PublishRevision):
        revisions.of_line(line.line, order.revision)
    elif isinstance(order, ChooseDemand) and isinstance(order.demand, int):
        demands.of_line(line.line, order.demand)
    elif isinstance(order, AddTrip):
        trips.vet([order.trip], pinned_line(line.pk))


def _own(record: CommandRecord) -> QuerySet[CommandRecord]:
    """Keys and confirmations belong to one user and one twin."""
    return CommandRecord.objects.select_related("user").filter(twin=record.twin, user=record.user)


def _sent_before(record: CommandRecord, key: str | None) -> CommandRecord | None:
    if key is None:
        return None
    earlier = _own(record).filter(idempotency_key=key).first()
    if earlier and earlier.body != record.body:
        raise InputError.at("Idempotency-Key", f"was used for another command, number {earlier.pk}")
    return earlier


def _confirm(
    repeat: CommandRecord, envelope: Envelope, keyed: CommandRecord | None
) -> CommandRecord:
    """Queue the command that `repeat` confirms. `keyed` is the one that already has its key."""
    first = (
        _own(repeat)
        .select_for_update(of=["self"])
        .filter(confirmation=envelope.confirmation)
        .first()
    )
    if not first or first.body != repeat.body or first.confirmed_at or keyed not in (None, first):
        return _saved(repeat, result=Result.MISMATCHED)
    if first.result != Result.UNCONFIRMED:  # expired, or dropped at a fresh start
        return first
    return _saved(
        first,
        result=Result.PENDING,
        confirmed_at=timezone.now(),
        role=repeat.role,
        channel=repeat.channel,
        idempotency_key=envelope.key or first.idempotency_key,
    )


def _saved(record: CommandRecord, **fields: Any) -> CommandRecord:
    for name, value in fields.items():
        setattr(record, name, value)
    record.save()
    return record
