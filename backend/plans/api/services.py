from django.http import HttpResponse
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.plans.api.common import FOUND, find_line
from backend.plans.checks import RunningTime, checks_for
from backend.plans.services import Service, generate_service
from twin.timetable import Timetable

router = Router(tags=["drafts"])

_TIMES = answers(list[RunningTime], {200: "In the order of the stations", **FOUND})


@router.get("/lines/{path:line_id}/running-times", openapi_extra=_TIMES)
def running_times(request: ApiRequest, line_id: str) -> HttpResponse:
    """The least time from rest to rest between neighbouring stations, both ways."""
    return json_response(checks_for(find_line(line_id)).running_times())


_SERVICE = answers(Timetable, {200: "The trips", **FOUND, 422: "Bad input"}) | takes(Service)


@router.post("/lines/{path:line_id}/services", openapi_extra=_SERVICE)
def generate_trips(request: ApiRequest, line_id: str) -> HttpResponse:
    """All-stops trips from headways by period. Nothing is stored, so every role may ask."""
    checks = checks_for(find_line(line_id))
    return json_response(generate_service(bodies.decode(request.body, Service), checks))
