from datetime import datetime
from typing import Annotated, Any

import msgspec
import redis
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response, set_response_etag
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import Header, Query, Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core import openapi
from backend.core.openapi import answers
from backend.core.paging import Page
from backend.core.problems import json_response, problem
from backend.lines.store import pinned_line
from backend.live import desk, frames, orders
from backend.live.models import CommandRecord, LiveTwin, Result
from twin.commands import Blocker, Role
from twin.line.model import Line

router = Router(tags=["twins"])
UNKNOWN = {404: "No such twin"}


class CommandEntry(Struct):
    """A command in the audit. `run` and `tick` say where the twin took it."""

    id: int
    user: str
    role: Role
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
        user=record.user.username,
        role=Role(record.role),
        time=record.created_at,
        kind=arguments.pop("kind"),
        arguments=arguments,
        run=record.run_id,
        tick=record.tick,
        result=Result(record.result),
        blocker=Blocker(record.blocker) if record.blocker else None,
        subject=record.subject if record.blocker else None,
    )


_STATE = answers(frames.Frame, {200: "The snapshot", **UNKNOWN, 503: "The twin is not running"})


@router.get("/twins/{twin_id}/state", openapi_extra=_STATE)
@decorate_view(cache_control(no_store=True))
def state(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The same snapshot as the WebSocket `/ws/twins/{twin_id}` begins with."""
    get_object_or_404(LiveTwin, pk=twin_id)
    try:
        frame = frames.latest(twin_id)
    except redis.RedisError:
        return problem(503, "The broker does not answer.")
    if frame is None:
        return problem(503, "No worker is running this twin.")
    return HttpResponse(frames.as_snapshot(frame), content_type="application/json")


@router.get("/twins/{twin_id}/line", openapi_extra=answers(Line, {200: "The line", **UNKNOWN}))
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def line(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The revision of the line that this twin runs on. Honours `If-None-Match`."""
    twin = get_object_or_404(LiveTwin.objects.select_related("run"), pk=twin_id)
    body = msgspec.json.encode(pinned_line(twin.run.line_revision_id))
    response = HttpResponse(body, content_type="application/json")
    set_response_etag(response)
    return get_conditional_response(request, response["ETag"], response=response) or response


_COMMAND = {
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
    openapi_extra=answers(CommandEntry, _COMMAND)
    | {"requestBody": {"required": True, **openapi.content(orders.Order)}},
)
def give_command(
    request: ApiRequest,
    twin_id: str,
    key: Annotated[str | None, Header(alias="Idempotency-Key")] = None,
) -> HttpResponse:
    twin = get_object_or_404(LiveTwin, pk=twin_id)
    record = desk.submit(twin, request.auth, orders.parse_order(request.body), key)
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
    return problem(status, detail, blocker=entry.blocker, subject=entry.subject, command=entry.id)


_AUDIT = answers(list[CommandEntry], {200: "Newest first", **UNKNOWN})


@router.get("/twins/{twin_id}/commands", openapi_extra=_AUDIT)
def list_commands(request: ApiRequest, twin_id: str, page: Query[Page]) -> HttpResponse:
    """The audit: every command, the forbidden and the refused too."""
    records = CommandRecord.objects.filter(twin=get_object_or_404(LiveTwin, pk=twin_id))
    return json_response([_entry(record) for record in page.of(records.select_related("user"))])
