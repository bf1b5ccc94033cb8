"""Keeps the assets' condition and their readings, and reads them back."""

from collections.abc import Sequence
from functools import lru_cache

import msgspec
import numpy as np
from django.conf import settings
from django.db.models import BinaryField, QuerySet
from django.db.models.functions import Substr
from django.utils import timezone

from backend.assets.models import Condition, StoredRound
from backend.lines.store import pinned_line
from backend.live.models import Run
from twin.engine import Twin
from twin.events import Event, Kind
from twin.maintenance.gauges import Gauges
from twin.maintenance.monitoring import Round
from twin.maintenance.register import AssetRegister
from twin.maintenance.wiring import ConditionReport

READING = np.dtype([("value", "<f4"), ("expected", "<f4")])
MOST_ROUNDS = 5000  # of one twin, as a fast clock makes many days in one
OF_FAULTS = Kind.FAULT_STARTED, Kind.FAULT_ENDED


@lru_cache(maxsize=8)
def register_of(line_revision_id: int) -> AssetRegister:
    return AssetRegister.of(pinned_line(line_revision_id))


@lru_cache(maxsize=8)
def gauges_of(line_revision_id: int) -> Gauges:
    return Gauges(register_of(line_revision_id))


class Keeper:
    """Of one worker. It writes only after a round, a command or a fault."""

    def __init__(self) -> None:
        self._written: tuple[int, int] | None = None

    def keep(self, run: Run, engine: Twin, events: Sequence[Event]) -> None:
        rounds, mark = engine.monitoring.take_rounds(), (run.pk, run.turns)
        if rounds:
            _store_rounds(run, rounds)
        if rounds or mark != self._written or any(event.kind in OF_FAULTS for event in events):
            report = msgspec.json.encode(engine.maintenance.report()).decode()
            Condition(run=run, report=report).save()
            self._written = mark


def _store_rounds(run: Run, rounds: list[Round]) -> None:
    """A twin has one history. What lay ahead before a rewind, or a recovery, is lived again."""
    StoredRound.objects.filter(run__twin_id=run.twin_id, tick__gte=rounds[0].tick).delete()
    StoredRound.objects.bulk_create(
        StoredRound(run=run, tick=tick, readings=np.column_stack(readings).astype("<f4").tobytes())
        for tick, readings in rounds
    )


def condition_of(run: Run) -> ConditionReport:
    row = Condition.objects.filter(run=run).first()
    return msgspec.json.decode(row.report, type=ConditionReport) if row else ConditionReport()


def cycles(run: Run) -> dict[str, int]:
    """The throws of each switch and the cycles of each door, as of the last round or command."""
    return condition_of(run).cycles


def readings_of(run: Run, gauge: int, since_tick: int) -> tuple[np.ndarray, np.ndarray]:
    """The ticks at which a gauge had something to measure, and its `READING` at each."""
    piece = Substr(
        "readings", 1 + gauge * READING.itemsize, READING.itemsize, output_field=BinaryField()
    )
    rows = list(
        _history(run).filter(tick__gte=since_tick).order_by("tick").values_list("tick", piece)
    )
    readings = np.frombuffer(b"".join(data for _, data in rows), READING)
    measured = ~np.isnan(readings["value"])
    return np.array([tick for tick, _ in rows], int)[measured], readings[measured]


def _history(run: Run) -> QuerySet[StoredRound]:
    """With the earlier days of the runs that this one was rewound from."""
    return StoredRound.objects.filter(
        run__twin_id=run.twin_id, run__line_revision=run.line_revision_id, tick__lte=run.tick
    )


def prune(keep: int = MOST_ROUNDS) -> None:
    rounds = StoredRound.objects.all()
    rounds.filter(recorded_at__lt=timezone.now() - settings.EVENT_RETENTION).delete()
    for twin_id in rounds.values_list("run__twin_id", flat=True).distinct():
        own = rounds.filter(run__twin_id=twin_id)
        for newest_surplus in own.order_by("-pk").values_list("pk", flat=True)[keep : keep + 1]:
            own.filter(pk__lte=newest_surplus).delete()
