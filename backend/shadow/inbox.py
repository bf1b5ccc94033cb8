"""Checks what a feeder sends, and stores the good reports for the worker."""

import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import msgspec
from django.db import transaction
from django.db.models.functions import Now
from django.shortcuts import get_object_or_404
from django.utils import timezone
from msgspec import Struct

from backend.core.jobs import Full, problems_text
from backend.lines.store import pinned_line
from backend.live.models import Run
from backend.shadow.models import Delivery, Feed
from twin.errors import Problem
from twin.formats.telemetry import Message
from twin.shadow.reports import Batch
from twin.shadow.timing import TimeGate

if TYPE_CHECKING:
    from twin.formats.telemetry_check import Checker

MOST_WAITING = 300  # batches
KEPT_PROBLEMS = 10


class Receipt(Struct):
    """A report that is only late or repeated is accepted, and has no effect."""

    accepted: int
    problems: list[Problem]


@lru_cache(maxsize=Feed.MOST + 1)
def _checker(line_revision_id: int) -> "Checker":
    from twin.formats.telemetry_check import Checker  # loads protobuf, which few processes need

    return Checker(pinned_line(line_revision_id))


def local_s(unix_s: float) -> float:
    """A timetable goes by the clock on the wall, summer time and all."""
    zone = timezone.get_default_timezone()
    offset = datetime.datetime.fromtimestamp(unix_s, zone).utcoffset()
    return unix_s + (offset.total_seconds() if offset else 0.0)


def receive(run: Run, message: Message) -> Receipt:
    checker = _checker(run.line_revision_id)
    with transaction.atomic():
        feeds = Feed.objects.select_for_update(no_key=True).annotate(now=Now())
        feed: Any = get_object_or_404(feeds, pk=run.twin_id)
        if Delivery.objects.filter(feed=feed, run=None).count() >= MOST_WAITING:
            raise Full(f"{MOST_WAITING} batches already wait for the twin's worker.")
        gate, wall_s = msgspec.convert(feed.gate, TimeGate), feed.now.timestamp()
        batch, problems = checker.check(message, gate, wall_s, local_s, feed.accuracy_m)
        accepted = len(batch.sightings) + len(batch.readings) if batch else 0
        if batch:
            Delivery.objects.create(feed=feed, data=msgspec.msgpack.encode(batch))
        feed.gate, feed.heard_at = msgspec.to_builtins(gate), feed.now
        feed.accepted += accepted
        feed.rejected += len(problems)
        if problems:
            feed.problems = problems_text(problems[:KEPT_PROBLEMS])
        feed.save()
    return Receipt(accepted, problems)


def batch_in(delivery: Delivery) -> Batch:
    return msgspec.msgpack.decode(delivery.data, type=Batch)
