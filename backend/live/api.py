from collections.abc import Callable
from datetime import datetime
from typing import Annotated, Any, TypeVar

import redis
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Header, Query, Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.core.downloads import unless_cached
from backend.core.openapi import answers, takes
from backend.core.paging import Page
from backend.core.problems import json_response, problem
from backend.lines.store import pinned_line
from backend.live import desk, frames, orders
from backend.live.models import CommandRecord, LiveTwin, Result
from twin.commands import Blocker, Role
from twin.line.model import Line

T = TypeVar("T")

router = Router(tags=["twins"])
UNKNOWN = {404: "No such twin"}
STOPPED = {503: "The twin is not running"}
Key = Annotated[str | None, Header(alias="Idempotency-Key")]


class CommandEntry(Struct):
    """A command in the audit. `run` and `tick` say where the twin took it.

    One that the calendar gave has no `user` and no `role`.
    """

    id: int
    user: str | None
    role: Role | None
    time: datetime
    kind: str
    arguments: dict[str, Any]
    run: int | None
    tick: int | None
    result: Result
    blocker: Blocker | None
    subject: str | None


def _entry(record: CommandRecord) -> CommandEntry:
    arguments = dict(record.body)
    return CommandEntry(
        id=record.pk,
        user=record.user.username if record.user else None,
        role=Role(record.role) if record.role else None,
        time=record.created_at,
        kind=arguments.pop("kind"),
        arguments=arguments,
        run=record.run_id,
        tick=record.tick,
        result=Result(record.result),
        blocker=Blocker(record.blocker) if record.blocker else None,
        subject=record.subject if record.blocker else None,
    )


def fresh_frame(twin_id: str) -> str:
    return from_worker(lambda: frames.latest(twin_id))


def from_worker(read: Callable[[], T | None]) -> T:
    """What the twin's worker has left in Redis, or a 503."""
    try:
        found = read()
    except redis.RedisError:
        raise HttpError(503, "The broker does not answer.") from None
    if found is None:
        raise HttpError(503, "No worker is running this twin.")
    return found


_STATE = answers(frames.Frame, {200: "The snapshot", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/state", openapi_extra=_STATE)
@decorate_view(cache_control(no_store=True))
def state(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The same snapshot as the WebSocket `/ws/twins/{twin_id}` begins with."""
    get_object_or_404(LiveTwin, pk=twin_id)
    return HttpResponse(frames.as_snapshot(fresh_frame(twin_id)), content_type="application/json")


@router.get("/twins/{twin_id}/line", openapi_extra=answers(Line, {200: "The line", **UNKNOWN}))
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def line(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The revision of the line that this twin runs on. Honours `If-None-Match`."""
    twin = get_object_or_404(LiveTwin.objects.select_related("run"), pk=twin_id)
    return unless_cached(request, json_response(pinned_line(twin.run.line_revision_id)))


COMMAND = {
    200: "Applied",
    202: "Stored; a worker will apply it",
    403: "Not this role's",
    **UNKNOWN,
    409: "Refused by the twin, with `blocker` and `subject`",
    422: "Not a valid command, or the key was used for another",
}
_WHO_MAY = "| Kind | Roles |\n| --- | --- |\n" + "\n".join(
    f"| `{orders.kind_of(command)}` | {', '.join(sorted(roles))} |"
    for command, roles in orders.ROLES.items()
)


@router.post(
    "/twins/{twin_id}/commands",
    description=f"Store a command, and wait for the twin's answer.\n\n{_WHO_MAY}",
    openapi_extra=answers(CommandEntry, COMMAND) | takes(orders.Order),
)
def give_command(request: ApiRequest, twin_id: str, key: Key = None) -> HttpResponse:
    return give(request, twin_id, orders.parse_order(request.body), key)


def give(request: ApiRequest, twin_id: str, order: orders.Order, key: str | None) -> HttpResponse:
    record = desk.submit(get_object_or_404(LiveTwin, pk=twin_id), request.auth, order, key)
    desk.await_answer(record)
    entry = _entry(record)
    match entry.result:
        case Result.APPLIED | Result.PENDING:
            return json_response(entry, 200 if entry.result == Result.APPLIED else 202)
        case Result.FORBIDDEN:
            status, detail = 403, f"The role {entry.role} may not give {entry.kind}."
        case Result.REFUSED:
            status, detail = 409, f"Refused: {record.blocker.replace('_', ' ')} ({entry.subject})."
        case Result.DROPPED:
            status, detail = 409, "The twin was started afresh before it took the command."
        case Result.FAILED:
            status, detail = 500, "The engine failed on this command, which had no effect."
    return problem(
        status,
        detail,
        blocker=entry.blocker,
        subject=entry.subject,
        command=entry.id,
        problems=record.problems or (),
    )


_AUDIT = answers(list[CommandEntry], {200: "Newest first", **UNKNOWN})


@router.get("/twins/{twin_id}/commands", openapi_extra=_AUDIT)
def list_commands(request: ApiRequest, twin_id: str, page: Query[Page]) -> HttpResponse:
    """The audit: every command, the forbidden and the refused too."""
    records = CommandRecord.objects.filter(twin=get_object_or_404(LiveTwin, pk=twin_id))
    return json_response([_entry(record) for record in page.of(records.select_related("user"))])
