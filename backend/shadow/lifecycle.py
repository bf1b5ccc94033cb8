"""A shadow twin from its making to its removal."""

import datetime
from contextlib import suppress
from math import inf

import msgspec
from django.db import transaction
from django.db.models import QuerySet

from backend.core.jobs import Full
from backend.live import runs, twins
from backend.live.models import Checkpoint, LiveTwin, Run
from backend.live.removal import remove_twin
from backend.plans import calendars
from backend.plans.models import TimetableRevision
from backend.shadow.inbox import batch_in
from backend.shadow.models import Delivery, Feed
from twin.shadow.shadow import ShadowState, afresh, pack, unpack
from twin.timetable import DAY_S

EPOCH = datetime.date(1970, 1, 1)


def date_at(local_s: float) -> datetime.date:
    return EPOCH + datetime.timedelta(local_s // DAY_S)


@transaction.atomic
def create(feed: Feed, line_id: str, revision_id: int | None) -> None:
    """On the line's newest revision. Without a timetable's, on today's or else on the newest."""
    line_revision, revision = twins.stored(line_id, revision_id)
    twins.reserve(feed.pk)
    if Feed.objects.count() >= Feed.MOST:
        raise Full(f"There may be at most {Feed.MOST} shadow twins. Remove one first.")
    feed.save(force_insert=True)
    runs.start_afresh(feed.pk, line_revision, revision, shadow=pack(ShadowState(feed.stale_s)))


@transaction.atomic
def rejoin(twin_id: str, first: Delivery | None = None) -> None:
    """Begins a new run, which takes the batches still kept, or those from `first` on, again."""
    twin = LiveTwin.objects.select_for_update().filter(pk=twin_id).first()
    if twin is None:
        return
    run, deliveries = twin.run, Delivery.objects.filter(feed_id=twin_id)
    state, local_s = _last_state(run, deliveries), inf
    revision = run.today_revision
    if first:
        deliveries.filter(pk__lt=first.pk).delete()
        local_s = batch_in(first).local_s
        if (date := date_at(local_s)) != run.date:
            planned = calendars.revision_on(run.line_revision.line_id, date)
            revision = TimetableRevision.objects.get(pk=planned or run.standing_revision_id)
    deliveries.update(run=None)
    packed = pack(afresh(state, Feed.objects.get(pk=twin_id).stale_s, local_s))
    new = runs.start_afresh(twin_id, run.line_revision, run.timetable_revision, revision, packed)
    Run.objects.filter(pk=new.pk).update(standing_revision=run.standing_revision_id)


@transaction.atomic
def remove(twin_id: str) -> None:
    """With all that was recorded of it."""
    LiveTwin.objects.select_for_update().filter(pk=twin_id).first()  # waits for a frame to end
    Feed.objects.select_for_update().filter(pk=twin_id).first()  # and for a batch to be stored
    Feed.objects.filter(pk=twin_id).delete()
    remove_twin(twin_id)


def _last_state(run: Run, deliveries: QuerySet[Delivery]) -> ShadowState:
    """As of the last checkpoint, with the readings since. Another version's may not open."""
    state = ShadowState()
    with suppress(msgspec.DecodeError):
        state = unpack(runs.script_in(run.checkpoints.get(kind=Checkpoint.Kind.LATEST)) or b"")
    for delivery in deliveries.filter(run=run).order_by("number"):
        for reading in batch_in(delivery).readings:
            state.equipment.note(reading)
    return state
