from django.http import HttpResponse
from msgspec import Struct
from ninja import Router

from backend.accounts.auth import ApiRequest
from backend.accounts.models import MEASURING_ROLES, PLANNING_ROLES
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
    can_measure: bool


@router.get("/me", openapi_extra=answers(Me, {200: "The caller"}))
def me(request: ApiRequest) -> HttpResponse:
    """Who you are, the kinds of command that you may give, and what else you may change."""
    user, role = request.auth.user, request.auth.role
    can_plan, can_measure = role in PLANNING_ROLES, role in MEASURING_ROLES
    return json_response(Me(user.username, role, kinds_for(role), can_plan, can_measure))
