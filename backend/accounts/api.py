from django.http import HttpResponse
from msgspec import Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.live.orders import kinds_for
from twin.commands import Role

router = Router(tags=["accounts"])


class Me(Struct):
    name: str
    role: Role
    commands: list[str]


@router.get("/me", openapi_extra=answers(Me, {200: "The caller"}))
def me(request: ApiRequest) -> HttpResponse:
    """Who you are, and the kinds of command that you may give."""
    caller = request.auth
    return json_response(Me(caller.user.username, caller.role, kinds_for(caller.role)))
