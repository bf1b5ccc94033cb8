"""Keeps measured samples, once each however often they are sent."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime
from math import ceil

import msgspec
from django.db import connection, transaction
from django.db.models import F, QuerySet, Window
from django.db.models.functions import Mod, RowNumber
from django.utils import timezone

from backend.accounts.models import User
from backend.lines.models import Line
from backend.radio.models import Batch, Measurement
from twin.network.comparison import QUANTITIES, Reading, Sample

_COLUMNS = "time", "km", "cell", *QUANTITIES


@transaction.atomic
def add_batch(line: Line, name: str, samples: Sequence[Sample], user: User) -> tuple[Batch, int]:
    """The batch with just these samples, in any order or form, and how many of them are new."""
    rows = [_row(sample) for sample in samples]
    key = hashlib.sha256(b"".join(sorted(map(msgspec.json.encode, rows)))).hexdigest()
    defaults = {"name": name, "created_by": user}
    batch, is_new = Batch.objects.get_or_create(line=line, key=key, defaults=defaults)
    if not is_new:
        return batch, 0
    statement = f"COPY {Measurement._meta.db_table} (batch_id, {', '.join(_COLUMNS)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row((batch.pk, *row))
    return batch, len(rows)


@transaction.atomic
def add_single(line: Line, sample: Sample, user: User) -> tuple[Batch, int]:
    """The batch of the day on which the sample was measured, and 1 if it is new to it."""
    day = timezone.localdate(sample.time).isoformat()
    defaults = {"name": day, "created_by": user}
    batch, _ = Batch.objects.select_for_update().get_or_create(defaults, line=line, key=day)
    columns = dict(zip(_COLUMNS, _row(sample), strict=True))
    _, is_new = Measurement.objects.get_or_create(None, batch=batch, **columns)
    return batch, int(is_new)


def read(rows: QuerySet[Measurement], most: int) -> tuple[list[Sample], int]:
    """Up to `most` of the samples, and the number of them all.

    They are ordered and thinned by cell and kilometre. Every second sample in order of time could
    be those of one network alone.
    """
    total, order = rows.count(), ("cell", "km", "pk")
    if total > most:
        place = Mod(Window(RowNumber(), order_by=order) - 1, ceil(total / most))
        rows = rows.alias(place=place).filter(place=0)
    found = rows.order_by(*map(F, order)).values_list(*_COLUMNS)
    return [Sample(time, km, cell, Reading(*values)) for time, km, cell, *values in found], total


def _row(sample: Sample) -> tuple[datetime | str | float | None, ...]:
    measured = msgspec.structs.astuple(sample.measured)
    return sample.time.astimezone(UTC), sample.km, sample.cell, *measured
