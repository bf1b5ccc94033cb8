"""A trainee is present while a socket of theirs is open on the drill's twin."""

import asyncio
from contextlib import suppress
from datetime import timedelta

from channels.db import database_sync_to_async
from django.db import Error as DatabaseError
from django.utils import timezone

from backend.accounts.models import User
from backend.training.models import Seat, Session

EVERY_S = 3
GONE_AFTER = timedelta(seconds=8)


async def attend(twin_id: str, user: User) -> None:
    """Until it is cancelled, or there is no drill under way. A seat may be given meanwhile."""
    while True:
        with suppress(DatabaseError):
            if not await database_sync_to_async(_note)(twin_id, user):
                return
        await asyncio.sleep(EVERY_S)


def is_present(seat: Seat) -> bool:
    return seat.seen_at is not None and timezone.now() - seat.seen_at < GONE_AFTER


def _note(twin_id: str, user: User) -> bool:
    under_way = Session.objects.filter(sandbox=twin_id, ended_at=None)
    Seat.objects.filter(session__in=under_way, trainee=user).update(seen_at=timezone.now())
    return under_way.exists()
