"""The monitored twins over REST: listing, adding and removing them."""

from typing import Annotated

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Meta, Struct
from ninja import Router

from backend.accounts.auth import ApiRequest, administrator
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.live import twins
from backend.live.api import UNKNOWN
from backend.live.models import LiveTwin

router = Router(tags=["twins"])
ADMINS = {403: "Only for an admin"}


class NewTwin(Struct, forbid_unknown_fields=True):
    """`revision` is a timetable's; by default today's, or else the line's newest."""

    id: str
    line: Annotated[str, Meta(max_length=200)]
    revision: bodies.Id | None = None


class MonitoredTwin(Struct):
    """The names are its line's, and `revision` is that of today's timetable.

    It is `opening` on its way to the morning peak.
    """

    id: str
    line: str
    name: str
    name_zh: str
    revision: int
    opening: bool


def listed(**only: str) -> list[MonitoredTwin]:
    of_line = (f"run__line_revision__line__{column}" for column in ("key", "name", "name_zh"))
    columns = "pk", *of_line, "run__today_revision", "run__opening"
    rows = LiveTwin.monitored().filter(**only).values_list(*columns)
    return [MonitoredTwin(*row) for row in rows]


@router.get("/twins", openapi_extra=answers(list[MonitoredTwin], {200: "Oldest first"}))
def list_twins(request: ApiRequest) -> HttpResponse:
    """Neither sandboxes nor shadows are among them."""
    return json_response(listed())


_ADD = takes(NewTwin) | answers(
    MonitoredTwin,
    {201: "It is opening", **ADMINS, 422: "A bad id, line or revision", 429: "Too many"},
)


@router.post("/twins", response={201: None}, openapi_extra=_ADD)
def add_twin(request: ApiRequest) -> HttpResponse:
    """Start a twin on a stored line, in its morning peak."""
    administrator(request)
    wish: NewTwin = bodies.decode(request.body, NewTwin)
    twins.add(wish.id, *twins.stored(wish.line, wish.revision))
    return json_response(listed(pk=wish.id)[0], 201)


_REMOVE = answers(None, {204: "Removed", **ADMINS, **UNKNOWN, 422: "It is the only one"})


@router.delete("/twins/{twin_id}", response={204: None}, openapi_extra=_REMOVE)
def remove_twin(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Remove a twin with its sandboxes, recordings, logs and maintenance books."""
    administrator(request)
    twins.remove(get_object_or_404(LiveTwin.monitored(), pk=twin_id).pk)
    return HttpResponse(status=204)
