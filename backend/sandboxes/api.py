from datetime import datetime
from typing import Any, Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Raw, Struct
from ninja import Router
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest, owner_or_admin
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.live.api import UNKNOWN
from backend.live.frames import ForkView
from backend.live.models import LiveTwin, Sandbox
from backend.sandboxes import lifecycle, tasks
from backend.sandboxes.purposes import Prepared, Purpose
from twin.errors import Problem

router = Router(tags=["sandboxes"])
FOUND = {404: "No such sandbox; it may have expired"}
OWNED = {403: "Not yours", **FOUND}
BAD = {422: "No such test or case"}


class SandboxRequest(Struct, forbid_unknown_fields=True):
    """With `paused`, it waits at its start for `clock.resume`."""

    purpose: Purpose
    paused: bool = False


class SandboxChange(Struct, forbid_unknown_fields=True):
    """A `purpose`, also the same one, makes it begin again."""

    purpose: Purpose | None = None
    skip_waits: bool | None = None


class SandboxEntry(Struct):
    """Once it is `ready`, `id` is that of a twin. `problems` say why it has `failed`."""

    id: str
    owner: str
    source: str
    purpose: Prepared | ForkView
    skip_waits: bool
    state: Literal["preparing", "ready", "failed"]
    problems: list[Problem]
    created_at: datetime


def _entry(row: Sandbox) -> SandboxEntry:
    plain = {name: getattr(row, name) for name in SandboxEntry.__struct_fields__}
    fields: dict[str, Any] = plain | {"owner": row.owner.username, "problems": Raw(row.problems)}
    return SandboxEntry(**fields)


def _find(sandbox_id: str) -> Sandbox:
    return get_object_or_404(Sandbox.objects.select_related("owner"), pk=sandbox_id)


_OPEN = takes(SandboxRequest) | answers(
    SandboxEntry, {202: "A worker will prepare it", **UNKNOWN, **BAD, 429: "All are in use"}
)


@router.post("/twins/{twin_id}/sandboxes", response={202: None}, openapi_extra=_OPEN)
def open_sandbox(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Open a twin of your own on this twin's line. With two open, it replaces one of them."""
    wish: SandboxRequest = bodies.decode(request.body, SandboxRequest)
    source = get_object_or_404(LiveTwin, pk=twin_id)
    sandbox = lifecycle.open_sandbox(source, request.auth.user, wish.purpose, paused=wish.paused)
    answer = json_response(_entry(sandbox), 202)
    tasks.ask_to_prepare(sandbox.pk)
    return answer


@router.get("/sandboxes", openapi_extra=answers(list[SandboxEntry], {200: "Oldest first"}))
def list_sandboxes(request: ApiRequest) -> HttpResponse:
    rows = Sandbox.objects.select_related("owner").order_by("created_at")
    return json_response([_entry(row) for row in rows])


_READ = answers(SandboxEntry, {200: "The sandbox", **FOUND})


@router.get("/sandboxes/{sandbox_id}", openapi_extra=_READ)
def read_sandbox(request: ApiRequest, sandbox_id: str) -> HttpResponse:
    """Also keeps it from expiring as unwatched."""
    Sandbox.note_seen(sandbox_id)
    return json_response(_entry(_find(sandbox_id)))


_CHANGE = takes(SandboxChange) | answers(
    SandboxEntry,
    {200: "The sandbox", **OWNED, 409: "It is a fork, a drill or a link's tour", **BAD},
)


@router.patch("/sandboxes/{sandbox_id}", openapi_extra=_CHANGE)
def change_sandbox(request: ApiRequest, sandbox_id: str) -> HttpResponse:
    """Restart it, play another case or test, or say whether it hurries through waits."""
    sandbox = _find(sandbox_id)
    owner_or_admin(request, sandbox.owner_id)
    change: SandboxChange = bodies.decode(request.body, SandboxChange)
    if change.purpose:
        if sandbox.share_id:
            raise HttpError(409, "A link's guests may be watching this tour. Open another sandbox.")
        if (kind := sandbox.purpose["kind"]) in ("fork", "drill"):
            raise HttpError(409, f"A {kind} plays no scenario. Open another sandbox.")
        lifecycle.begin_again(sandbox, change.purpose)
        tasks.ask_to_prepare(sandbox_id)
    if change.skip_waits is not None:
        Sandbox.objects.filter(pk=sandbox_id).update(skip_waits=change.skip_waits)
    return json_response(_entry(_find(sandbox_id)))


_CLOSE = answers(None, {204: "Removed, with all its records", **OWNED, 409: "A drill holds it"})


@router.delete("/sandboxes/{sandbox_id}", response={204: None}, openapi_extra=_CLOSE)
def close_sandbox(request: ApiRequest, sandbox_id: str) -> HttpResponse:
    sandbox = _find(sandbox_id)
    owner_or_admin(request, sandbox.owner_id)
    if Sandbox.objects.filter(lifecycle.HELD, pk=sandbox_id).exists():
        raise HttpError(409, "A drill still needs it. End the drill, or call it off.")
    lifecycle.remove([sandbox])
    return HttpResponse(status=204)
