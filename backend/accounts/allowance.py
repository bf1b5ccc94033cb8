"""Limits how fast one user gives commands. Every web process counts in the user's own row."""

from datetime import timedelta

from django.db.models import Q
from django.db.models.functions import Greatest, Now

from backend.accounts.models import User
from backend.core.jobs import Full

COMMANDS_AT_ONCE = 200
COMMANDS_PER_S = 20


def spend(user: User) -> None:
    """Counts one command, or raises Full. The allowance fills up again at a steady rate."""
    cost = timedelta(seconds=1 / COMMANDS_PER_S)
    left = Q(rested_at=None) | Q(rested_at__lte=Now() + cost * (COMMANDS_AT_ONCE - 1))
    if not User.objects.filter(left, pk=user.pk).update(
        rested_at=Greatest("rested_at", Now()) + cost
    ):
        limit = f"{COMMANDS_AT_ONCE} commands at once, and then {COMMANDS_PER_S} a second"
        raise Full(f"A user may give {limit}. This one was not stored.", retry_after_s=1)
