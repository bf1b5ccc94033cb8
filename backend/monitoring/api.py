from django.http import HttpResponse
from django.views.decorators.cache import cache_control
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.monitoring import status

router = Router(tags=["monitoring"])

_STATUS = answers(status.InstallationStatus, {200: "The status", 503: "The database is down"})


@router.get("/status", openapi_extra=_STATUS)
@decorate_view(cache_control(no_store=True))
def installation_status(request: ApiRequest) -> HttpResponse:
    """The servers, the monitored twins with their workers and viewers, and what waits."""
    return json_response(status.read())
