from django.http import HttpResponse
from msgspec import Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.accounts.models import PLANNING_ROLES
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.live.orders import kinds_for
from twin.commands import Role

router = Router(tags=["accounts"])


class Me(Struct):
    name: str
    role: Role
    commands: list[str]
    can_plan: bool


@router.get("/me", openapi_extra=answers(Me, {200: "The caller"}))
def me(request: ApiRequest) -> HttpResponse:
    """Who you are, the kinds of command that you may give, and whether you may edit plans."""
    user, role = request.auth.user, request.auth.role
    return json_response(Me(user.username, role, kinds_for(role), role in PLANNING_ROLES))
