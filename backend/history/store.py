"""Keeps the notable events and the radio network's samples, and bounds the whole history."""

from collections.abc import Sequence

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from backend.history.models import AlarmRecord, EventRecord, NetworkSample
from backend.live.models import Run, Sandbox
from twin.events import Event, Kind

ROUTINE = frozenset(
    {
        Kind.ARRIVAL,
        Kind.DEPARTURE,
        Kind.ROUTE_LOCKED,
        Kind.SWITCH_MOVED,
        Kind.AREA_HANDOVER,
        Kind.NETWORK_SAMPLE,
    }
)
MAX_EVENTS = 1_000_000  # a fast clock makes many days in one


def record_events(run: Run, events: Sequence[Event]) -> None:
    EventRecord.objects.bulk_create(
        EventRecord(run=run, day=event.day, t=event.t, kind=event.kind, params=event.params)
        for event in events
        if event.kind not in ROUTINE
    )
    NetworkSample.objects.bulk_create(
        NetworkSample(run=run, day=event.day, t=event.t, params=event.params)
        for event in events
        if event.kind == Kind.NETWORK_SAMPLE
    )


def prune(keep: int = MAX_EVENTS) -> None:
    """Sandboxes are counted apart, or their records would push the monitored twins' out."""
    in_sandbox = Q(run__twin_id__startswith=Sandbox.PREFIX)
    for records, time in (
        (EventRecord.objects.all(), "recorded_at"),
        (NetworkSample.objects.all(), "recorded_at"),
        (AlarmRecord.objects.all(), "created_at"),
    ):
        records.filter(**{f"{time}__lt": timezone.now() - settings.EVENT_RETENTION}).delete()
        for part in (records.filter(in_sandbox), records.exclude(in_sandbox)):
            ids = part.order_by("-pk").values_list("pk", flat=True)
            for newest_surplus in ids[keep : keep + 1]:
                part.filter(pk__lte=newest_surplus).delete()
