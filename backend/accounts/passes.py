"""What an open WebSocket was let in on, and whether that still holds."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum

from django.contrib.sessions.models import Session
from django.utils import timezone

from backend.accounts.credentials import Caller
from backend.accounts.models import Share, Token, User


class Lapse(Enum):
    """Each has the code and the reason with which a socket is closed."""

    SIGNED_OUT = 4401, "The token or the session is no longer valid."
    ROLE_CHANGED = 4403, "The user's role has changed."
    TWIN_GONE = 4404, "The sandbox has been closed, or has expired."
    LINK_ENDED = 4410, "The link has been revoked, or has expired."


@dataclass(frozen=True, eq=False)
class Pass:
    """A token's digest or a session's key, and its user as they were at the handshake.

    A guest has no `caller`, only a link. A presenter needs both.
    """

    caller: Caller | None
    digest: str | None = None
    session_key: str | None = None
    share: Share | None = None


def lapsed(passes: Collection[Pass]) -> dict[Pass, Lapse]:
    """Four queries at most, however many passes there are."""
    links = Share.valid().in_bulk({each.share.pk for each in passes if each.share})
    ended = [each for each in passes if each.share and each.share.pk not in links]
    callers = {each: each.caller.user for each in passes if each.caller}
    return dict.fromkeys(ended, Lapse.LINK_ENDED) | _signed_out(callers)


def _signed_out(passes: dict[Pass, User]) -> dict[Pass, Lapse]:
    users = User.objects.filter(is_active=True).in_bulk({user.pk for user in passes.values()})
    tokens = Token.objects.filter(digest__in={each.digest for each in passes})
    sessions = Session.objects.filter(
        pk__in={each.session_key for each in passes}, expire_date__gt=timezone.now()
    )
    digests = set(tokens.values_list("digest", flat=True))
    keys = set(sessions.values_list("pk", flat=True))
    found = {}
    for each, then in passes.items():
        now = users.get(then.pk)
        if now and now.role != then.role:
            found[each] = Lapse.ROLE_CHANGED
        elif not now or not (
            each.digest in digests or (each.session_key in keys and now.password == then.password)
        ):
            found[each] = Lapse.SIGNED_OUT
    return found
