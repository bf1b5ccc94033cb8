from datetime import datetime, timedelta
from typing import Annotated
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import cache_control
from msgspec import Meta, Struct
from ninja import Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts import credentials
from backend.accounts.auth import ApiRequest, OpenRequest, owner_or_admin
from backend.accounts.models import SHARING_ROLES, Share
from backend.core import bodies
from backend.core.jobs import Full, take_turns
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.live.api import UNKNOWN
from backend.live.models import LiveTwin
from twin.commands import Role
from twin.timetable import DAY_S

LINKS_PER_USER = 50
LOOPBACK = ("127.0.0.1", "::1", "localhost")

router = Router(tags=["sharing"])


class ShareRequest(Struct, forbid_unknown_fields=True):
    """`name` reminds you who has the link. Guests do not see it."""

    name: str = ""
    expires_in_s: Annotated[int, Meta(ge=1, le=366 * DAY_S)] = DAY_S


class LinkEntry(Struct):
    id: int
    twin: str
    expires_at: datetime


class ShareEntry(LinkEntry):
    name: str
    owner: str
    created_at: datetime


class NewShare(ShareEntry):
    """Only its digest is stored, so `url` cannot be shown again."""

    url: str


def _fields(share: Share) -> tuple[int, str, datetime, str, str, datetime]:
    made = share.name, share.user.username, share.created_at
    return share.pk, share.twin_id, share.expires_at, *made


def _site(request: HttpRequest) -> str:
    """A loopback address is of no use to a guest; the one that the maker came by may be."""
    if urlsplit(settings.PUBLIC_URL).hostname in LOOPBACK:
        return f"{request.scheme}://{request.get_host()}"
    return settings.PUBLIC_URL


_MAKE = {"requestBody": takes(ShareRequest)["requestBody"] | {"required": False}} | answers(
    NewShare,
    {201: "The link", 403: "Not this role's", **UNKNOWN, 422: "A bad body", 429: "Too many links"},
)


@router.post("/twins/{twin_id}/shares", response={201: None}, openapi_extra=_MAKE)
@decorate_view(cache_control(no_store=True))
def make_share(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Make a link with which anybody can watch this twin. For every role but `viewer`."""
    user, role = request.auth.user, request.auth.role
    if not {role, user.role} <= SHARING_ROLES:
        raise HttpError(403, f"The role {Role.VIEWER} may not make links.")
    wish: ShareRequest = bodies.decode(request.body or b"{}", ShareRequest)
    name = wish.name.strip() and bodies.clean_name(wish.name)
    twin = get_object_or_404(LiveTwin, pk=twin_id)
    with transaction.atomic():
        take_turns(Share)
        Share.objects.filter(expires_at__lte=timezone.now()).delete()
        if Share.objects.filter(user=user).count() >= LINKS_PER_USER:
            raise Full(f"You have {LINKS_PER_USER} links. Revoke one first.")
        lifetime = timedelta(seconds=wish.expires_in_s)
        share, secret = credentials.new_share(user, twin.pk, name, lifetime)
    return json_response(NewShare(*_fields(share), f"{_site(request)}/watch#{secret}"), 201)


_LIST = answers(list[ShareEntry], {200: "Newest first", **UNKNOWN})


@router.get("/twins/{twin_id}/shares", openapi_extra=_LIST)
def list_shares(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Your links to this twin that have not expired. An admin gets everybody's."""
    twin = get_object_or_404(LiveTwin, pk=twin_id)
    shares = Share.objects.filter(twin_id=twin.pk, expires_at__gt=timezone.now())
    if request.auth.role != Role.ADMIN:
        shares = shares.filter(user=request.auth.user)
    rows = shares.select_related("user").order_by("-pk")
    return json_response([ShareEntry(*_fields(share)) for share in rows])


_REVOKE = answers(None, {204: "Revoked", 403: "Not yours", 404: "No such link"})


@router.delete("/twins/{twin_id}/shares/{share_id}", response={204: None}, openapi_extra=_REVOKE)
def revoke_share(request: ApiRequest, twin_id: str, share_id: int) -> HttpResponse:
    """Also closes its sockets and ends its tours."""
    share = get_object_or_404(Share, pk=share_id, twin_id=twin_id)
    owner_or_admin(request, share.user_id)
    share.delete()
    return HttpResponse(status=204)


_OWN = answers(LinkEntry, {200: "The link", 404: "The caller is a user"})


@router.get("/link", openapi_extra=_OWN)
@decorate_view(cache_control(no_store=True))
def own_link(request: OpenRequest) -> HttpResponse:
    """What a link opens. Send the part of its `url` after `#` as the Bearer token."""
    if not isinstance(share := request.auth, Share):
        raise HttpError(404, "This request came with no link's secret.")
    return json_response(LinkEntry(share.pk, share.twin_id, share.expires_at))
