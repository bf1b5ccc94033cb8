"""Keeps the notable events, within bounds."""

from collections.abc import Iterable

from django.conf import settings
from django.utils import timezone

from backend.history.models import EventRecord
from backend.live.models import Run
from twin.events import Event, Kind

ROUTINE = frozenset({Kind.ARRIVAL, Kind.DEPARTURE, Kind.ROUTE_LOCKED, Kind.SWITCH_MOVED})
MAX_EVENTS = 1_000_000  # a fast clock makes many days in one


def record_events(run: Run, events: Iterable[Event]) -> None:
    EventRecord.objects.bulk_create(
        EventRecord(run=run, day=event.day, t=event.t, kind=event.kind, params=event.params)
        for event in events
        if event.kind not in ROUTINE
    )


def prune(keep: int = MAX_EVENTS) -> None:
    EventRecord.objects.filter(recorded_at__lt=timezone.now() - settings.EVENT_RETENTION).delete()
    for newest_surplus in EventRecord.objects.order_by("-pk")[keep : keep + 1]:
        EventRecord.objects.filter(pk__lte=newest_surplus.pk).delete()
