"""Opens a twin's books for a request."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from backend.accounts.auth import ApiRequest
from backend.live.models import LiveTwin
from backend.maintenance.books import WORKING_ROLES, Ledger, last_stint, refused
from backend.maintenance.models import Books
from twin.commands import Role

BASE = "/twins/{twin_id}/maintenance"
TAGS = ["maintenance"]
FOUND = {404: "No such twin or record; a sandbox keeps no books"}
SEARCHED = {**FOUND, 422: "A filter is not valid"}
WRITTEN = {403: "Not this role's", **FOUND, 422: "Not valid"}
VERSIONED = {**WRITTEN, 409: "Somebody has changed it since `version`"}


def reading(request: ApiRequest, twin_id: str) -> Ledger:
    return _ledger(request, twin_id, Books.objects.all())


@contextmanager
def writing(
    request: ApiRequest, twin_id: str, roles: Collection[Role] = WORKING_ROLES
) -> Iterator[Ledger]:
    """All or nothing, and one writer at a time."""
    if (role := request.auth.role) not in roles:
        allowed = ", ".join(sorted(roles))
        raise refused(
            f"The role {role} may not do this. It is for: {allowed}.",
            f"角色 {role} 无权执行此操作。有权限的角色：{allowed}。",
            403,
        )
    with transaction.atomic():
        yield _ledger(request, twin_id, Books.objects.select_for_update())


def _ledger(request: ApiRequest, twin_id: str, shelf: QuerySet[Books]) -> Ledger:
    books = shelf.filter(pk=twin_id).first()
    if books and (stint := last_stint(books)):
        return Ledger(books, stint, request.auth.user)
    get_object_or_404(LiveTwin, pk=twin_id)
    raise refused("Only a monitored twin keeps books.", "只有被监测的孪生体才有维修台账。", 404)
