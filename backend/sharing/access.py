"""Lets a link into the few routes that are listed here. Every other route refuses it."""

from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.security import HttpBearer

from backend.accounts.credentials import share_with
from backend.accounts.models import Share
from backend.live import guests

OPEN_ROUTES = frozenset(
    {
        "GET me",
        "GET link",
        "GET tours",
        "GET twins/<twin_id>/state",
        "GET twins/<twin_id>/line",
        "GET twins/<twin_id>/sectors",
        "GET twins/<twin_id>/interlocking",
        "GET twins/<twin_id>/network/coverage",
        "GET twins/<twin_id>/tours/unfit",
        "POST twins/<twin_id>/tours",
        "GET tours/<twin_id>",
    }
)


class LinkAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Share | None:
        share, match = share_with(token), request.resolver_match
        if share is None or match is None:
            return None
        if f"{request.method} {match.route.removeprefix('api/v1/')}" not in OPEN_ROUTES:
            raise HttpError(403, guests.READ_ONLY)
        if not guests.opens(share, match.kwargs.get("twin_id", share.twin_id)):
            raise HttpError(404, "This link opens no such twin.")  # whether or not there is one
        return share
