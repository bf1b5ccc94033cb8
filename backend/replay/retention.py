"""Bounds the recordings by age and by size. They go a whole day at a time; incidents stay."""

from collections import defaultdict

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils import timezone

from backend.history.models import ActualCall
from backend.live.models import Checkpoint, LiveTwin, Sandbox
from backend.replay.models import Recording

SANDBOX_SHARE = 0.1  # of a monitored twin's room


def prune() -> None:
    """The day that a twin is in always stays."""
    current = Exists(LiveTwin.objects.filter(run=OuterRef("run"), run__day=OuterRef("day")))
    recordings = Recording.objects.exclude(run=None).annotate(current=current)
    oldest = timezone.now() - settings.EVENT_RETENTION
    recordings.filter(current=False, written_at__lt=oldest).delete()

    by_twin = defaultdict(list)
    for recording in recordings.select_related("run").defer("spans"):
        by_twin[recording.run.twin_id if recording.run else ""].append(recording)
    for twin_id, days in by_twin.items():
        share = SANDBOX_SHARE if twin_id.startswith(Sandbox.PREFIX) else 1
        surplus = sum(day.size for day in days) - share * settings.RECORDING_BYTES
        for day in sorted((day for day in days if not day.current), key=_worth):
            if surplus > 0:
                surplus -= day.size
                day.delete()

    recorded = Exists(Recording.objects.filter(run=OuterRef("run"), day=OuterRef("day")))
    ActualCall.objects.filter(~current, ~recorded).delete()
    Checkpoint.objects.filter(~Exists(LiveTwin.objects.filter(run=OuterRef("run")))).delete()


def _worth(recording: Recording) -> tuple[bool, float]:
    """A fast clock makes many days in one, which must not push out those of real time."""
    return 2 * recording.hurried_size <= recording.size, recording.written_at.timestamp()
