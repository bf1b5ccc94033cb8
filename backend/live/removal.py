"""Removes a twin of any kind."""

from contextlib import suppress

import redis
from django.db import transaction

from backend.accounts.models import Share
from backend.live import frames
from backend.live.models import CommandRecord, DayPlan, LiveTwin, Run
from backend.training.models import Session


def remove_twin(twin_id: str) -> None:
    """With all that was recorded of it. The caller has locked its row."""
    for model in (CommandRecord, DayPlan):
        model.objects.filter(twin_id=twin_id).delete()
    LiveTwin.objects.filter(pk=twin_id).delete()
    Run.objects.filter(twin_id=twin_id).delete()
    Share.objects.filter(twin_id=twin_id).delete()
    Session.objects.filter(source=twin_id).update(source=LiveTwin.home())  # for their debriefs
    transaction.on_commit(lambda: _tell_viewers(twin_id))


def _tell_viewers(twin_id: str) -> None:
    with suppress(redis.RedisError):  # their pages will find it gone when they connect again
        frames.publish_end(twin_id)
