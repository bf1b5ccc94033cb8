from django.http import HttpResponse
from msgspec import Struct
from ninja import Router

from backend.accounts.auth import OpenRequest
from backend.accounts.models import MEASURING_ROLES, PLANNING_ROLES, SHARING_ROLES, Share
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.live.orders import kinds_for
from backend.training.parts import part_in
from twin.commands import Role

router = Router(tags=["accounts"])


class Me(Struct):
    name: str
    role: Role
    commands: list[str]
    can_plan: bool
    can_measure: bool
    can_share: bool


@router.get("/me", openapi_extra=answers(Me, {200: "The caller"}))
def me(request: OpenRequest, twin: str = "") -> HttpResponse:
    """Who you are, the kinds of command that you may give, and what else you may change.

    If `twin` is a drill's, `role` and `commands` are those that you have in the drill.
    """
    if isinstance(request.auth, Share):
        return json_response(Me("", Role.VIEWER, [], False, False, False))
    user, role = request.auth.user, request.auth.role
    can_plan, can_measure = role in PLANNING_ROLES, role in MEASURING_ROLES
    may = can_plan, can_measure, role in SHARING_ROLES
    if part := part_in(twin, request.auth):
        return json_response(Me(user.username, part.role, part.kinds, *may))
    return json_response(Me(user.username, role, kinds_for(role), *may))
