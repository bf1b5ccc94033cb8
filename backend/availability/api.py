from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Router
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.availability import roster
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.live.models import LiveTwin
from twin.commands import Role

router = Router(tags=["availability"])


@router.get("/workers", openapi_extra=answers(roster.Roster, {200: "The workers and their twins"}))
def list_workers(request: ApiRequest) -> HttpResponse:
    """The live workers, and which of them holds and stands by for each monitored twin."""
    return json_response(roster.read())


_SWITCH = {202: "Asked for", 403: "Not an admin", 404: "No such twin", 409: "It has no standby"}


@router.post(
    "/twins/{twin_id}/switchover",
    response={202: None},
    openapi_extra=answers(roster.TwinEntry, _SWITCH),
)
def switch_over(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Hand the twin to its standby, which `successor` names. `GET /workers` shows when it has."""
    if request.auth.role != Role.ADMIN:
        raise HttpError(403, f"The role {request.auth.role} may not switch a twin over.")
    try:
        return json_response(roster.switch(get_object_or_404(LiveTwin, pk=twin_id).pk), 202)
    except roster.NoStandby as error:
        raise HttpError(409, str(error)) from None
