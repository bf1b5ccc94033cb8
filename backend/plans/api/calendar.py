from django.http import HttpResponse
from ninja import Router

from backend.accounts.auth import ApiRequest, planner
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.plans import calendars
from backend.plans.api.common import FOUND, STALE, WRITTEN, find_line
from backend.plans.calendars import Calendar

router = Router(tags=["revisions"])

_READ = answers(Calendar, {200: "The calendar", **FOUND})
_REPLACE = answers(Calendar, {200: "As stored", **WRITTEN, **STALE}) | takes(Calendar)


@router.get("/lines/{path:line_id}/calendar", openapi_extra=_READ)
def read_calendar(request: ApiRequest, line_id: str) -> HttpResponse:
    return json_response(calendars.read(find_line(line_id)))


@router.put("/lines/{path:line_id}/calendar", openapi_extra=_REPLACE)
def replace_calendar(request: ApiRequest, line_id: str) -> HttpResponse:
    """Send the `version` that you read. Twins on this line follow it from their next day on."""
    user, line = planner(request), find_line(line_id)
    calendars.replace(line, bodies.decode(request.body, Calendar), user)
    return json_response(calendars.read(line))
