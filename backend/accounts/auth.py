"""Finds who calls the API or opens a WebSocket."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.http.request import split_domain_port, validate_host
from ninja.errors import HttpError
from ninja.security import HttpBearer, SessionAuth

from backend.accounts.credentials import Caller, digest_of, share_with, token_caller
from backend.accounts.models import MEASURING_ROLES, PLANNING_ROLES, Share, User
from backend.accounts.passes import Pass
from twin.commands import Role

LINK_PROTOCOL = "beamtwin.link"  # a browser can put a secret in no other header of a handshake


class ApiRequest(HttpRequest):
    auth: Caller


class OpenRequest(HttpRequest):
    """To a route that a link opens too."""

    auth: Caller | Share


def planner(request: ApiRequest) -> User:
    """The caller, if their role may change lines and timetables."""
    if request.auth.role not in PLANNING_ROLES:
        raise HttpError(403, f"The role {request.auth.role} may not change lines or timetables.")
    return request.auth.user


def administrator(request: ApiRequest) -> User:
    """The caller, if their role is `admin`."""
    if request.auth.role != Role.ADMIN:
        raise HttpError(403, f"Only an admin may do this, not the role {request.auth.role}.")
    return request.auth.user


def measurer(request: ApiRequest) -> User:
    """The caller, if their role may add and delete measured samples."""
    if request.auth.role not in MEASURING_ROLES:
        raise HttpError(403, f"The role {request.auth.role} may not change measured samples.")
    return request.auth.user


def owner_or_admin(request: ApiRequest | OpenRequest, owner_id: int) -> None:
    caller = request.auth
    if isinstance(caller, Share) or (caller.user.pk != owner_id and caller.role != Role.ADMIN):
        raise HttpError(403, "Only the user who started this, or an admin, may change it.")


class BearerAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Caller | None:
        return token_caller(token)


class PageAuth(SessionAuth):
    """The page's session cookie. A request that changes anything needs the CSRF token too."""

    def __call__(self, request: HttpRequest) -> Caller | None:
        if "Authorization" in request.headers or not isinstance(request.user, User):
            return None
        super().__call__(request)  # raises if the CSRF check fails
        return Caller(request.user, Role(request.user.role))


def socket_pass(scope: Any) -> Pass | None:
    """A browser sends cookies from any site's page, so a session needs our own origin."""
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
    host, origin = headers.get("host", ""), headers.get("origin")
    if not validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS):
        return None
    if origin not in (None, f"http://{host}", f"https://{host}", settings.PUBLIC_URL):
        return None
    if settings.BEHIND_TLS and origin == f"http://{host}":  # anyone on the path can forge that page
        return None
    if LINK_PROTOCOL in (offered := scope.get("subprotocols", ())):
        return _guest_pass(offered[-1])
    if "authorization" in headers:
        scheme, _, secret = headers["authorization"].partition(" ")
        if scheme.lower() != "bearer":
            return None
        caller = token_caller(secret)
        return Pass(caller, digest=digest_of(secret)) if caller else _guest_pass(secret)
    user = scope["user"]
    if not (origin and user.is_authenticated):
        return None
    return Pass(Caller(user, Role(user.role)), session_key=scope["session"].session_key)


def _guest_pass(secret: str) -> Pass | None:
    share = share_with(secret)
    return Pass(None, share=share) if share else None
