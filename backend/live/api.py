from collections.abc import Callable
from typing import TypeVar

import redis
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from ninja import Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest, OpenRequest
from backend.accounts.models import Share
from backend.availability import disk
from backend.core.downloads import unless_cached
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.lines.store import pinned_line
from backend.live import frames, guests
from backend.live.interlocking import Interlocking, interlocking_of
from backend.live.models import LiveTwin, Run, Sandbox
from twin.line.model import Line

T = TypeVar("T")

router = Router(tags=["twins"])
UNKNOWN = {404: "No such twin"}
STOPPED = {503: "The twin is not running"}


def run_of(twin_id: str) -> Run:
    return get_object_or_404(LiveTwin.objects.select_related("run"), pk=twin_id).run


def fresh_frame(twin_id: str) -> str:
    return from_worker(lambda: frames.latest(twin_id))


def from_worker(read: Callable[[], T | None]) -> T:
    """What the twin's worker has left in Redis, or a 503."""
    try:
        found = read()
    except redis.RedisError:
        raise HttpError(503, "The broker does not answer.") from None
    if found is None:
        raise HttpError(503, disk.explained("No worker is running this twin."))
    return found


_STATE = answers(frames.Frame, {200: "The snapshot", **UNKNOWN, **STOPPED})


@router.get("/twins/{twin_id}/state", openapi_extra=_STATE)
@decorate_view(cache_control(no_store=True))
def state(request: OpenRequest, twin_id: str) -> HttpResponse:
    """The same snapshot as the WebSocket `/ws/twins/{twin_id}` begins with."""
    if get_object_or_404(LiveTwin, pk=twin_id).sandbox_id:
        Sandbox.note_seen(twin_id)
    snapshot = frames.as_snapshot(fresh_frame(twin_id))
    shown = guests.redacted(snapshot) if isinstance(request.auth, Share) else snapshot
    return HttpResponse(shown, content_type="application/json")


@router.get("/twins/{twin_id}/line", openapi_extra=answers(Line, {200: "The line", **UNKNOWN}))
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def line(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The revision of the line that this twin runs on. Honours `If-None-Match`."""
    return unless_cached(request, json_response(pinned_line(run_of(twin_id).line_revision_id)))


_INTERLOCKING = answers(Interlocking, {200: "The tables", **UNKNOWN})


@router.get("/twins/{twin_id}/interlocking", openapi_extra=_INTERLOCKING)
@decorate_view(gzip_page, cache_control(private=True, no_cache=True))
def interlocking(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The line's STC areas and routes, and the changes of mode. Honours `If-None-Match`."""
    return unless_cached(request, json_response(interlocking_of(run_of(twin_id).line_revision_id)))
