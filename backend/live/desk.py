"""Takes commands in: stores each before it is acknowledged, then waits for the worker's answer."""

import time

import msgspec
from django.db import connection

from backend.accounts.credentials import Caller
from backend.lines.store import pinned_line
from backend.live.models import CommandRecord, LiveTwin, Result
from backend.live.orders import ROLES, Order, PublishRevision
from backend.plans import revisions, trips
from twin.commands import AddTrip
from twin.errors import InputError

ANSWER_WAIT_S = 5.0
POLL_S = 0.025
MAX_KEY_LENGTH = 200


def submit(twin: LiveTwin, caller: Caller, order: Order, key: str | None = None) -> CommandRecord:
    """Record a command. With a key that this user has sent before, return that earlier record."""
    if key is not None and not (0 < len(key) <= MAX_KEY_LENGTH and key.isprintable()):
        raise InputError.at("Idempotency-Key", f"needs 1 to {MAX_KEY_LENGTH} printable characters")
    body = msgspec.json.decode(msgspec.json.encode(order))
    sender = {"twin": twin, "user": caller.user}
    content = {"role": caller.role, "body": body}
    if caller.role not in ROLES[type(order)]:
        return CommandRecord.objects.create(**sender, **content, result=Result.FORBIDDEN)
    if isinstance(order, PublishRevision):
        revisions.of_line(twin.run.line_revision.line, order.revision)
    elif isinstance(order, AddTrip):
        trips.vet([order.trip], pinned_line(twin.run.line_revision_id))
    if key is None:
        return CommandRecord.objects.create(**sender, **content)
    record, _ = CommandRecord.objects.get_or_create(content, **sender, idempotency_key=key)
    if record.body != body:
        raise InputError.at("Idempotency-Key", f"was used for another command, number {record.pk}")
    return record


def await_answer(record: CommandRecord) -> None:
    """Refresh the record until it has a result, or for as long as a caller should wait."""
    deadline = time.monotonic() + ANSWER_WAIT_S
    while record.result == Result.PENDING and time.monotonic() < deadline:
        connection.close()  # back to the pool, which many waiting callers would otherwise drain
        time.sleep(POLL_S)
        record.refresh_from_db(fields=["result", "blocker", "subject", "problems", "run", "tick"])
