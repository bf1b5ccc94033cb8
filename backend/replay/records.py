"""What goes with a recording's streams: its line, alarms, events, commands, calls and samples.

A run has them in its tables, and an incident in its dossier.
"""

import datetime
from functools import lru_cache
from typing import Annotated, Protocol

import msgspec
import zstandard
from django.db.models import Q
from msgspec import Meta, Struct

from backend.history.api import AlarmEntry, EventEntry, alarm_entry, event_entry
from backend.history.models import AlarmRecord, EventRecord, NetworkSample
from backend.history.running import RunCall, as_at, calls_until
from backend.live.answers import CommandEntry, entry_of
from backend.live.models import CommandRecord, Run
from backend.radio.api import Minute, minutes_of
from backend.replay.models import Incident, Recording
from twin.timetable import DAY_S

MOST_ROWS = 20_000  # of each list; the newest are kept

Second = Annotated[float, Meta(ge=-DAY_S, le=3 * DAY_S)]


class Dossier(Struct, kw_only=True):
    """`line` is a line file. `calls` and `samples` go back to the start of the day."""

    name: str
    twin: Annotated[str, Meta(max_length=50)]
    day: Annotated[int, Meta(ge=0, le=1_000_000)]
    date: datetime.date
    spans: Annotated[list[tuple[Second, Second]], Meta(min_length=1)]
    line: str
    alarms: list[AlarmEntry]
    events: list[EventEntry]
    commands: list[CommandEntry]
    calls: list[RunCall]
    samples: list[Minute]


class Records(Protocol):
    """Each list is in order of time, and covers the seconds from `from_t` to `until_t`."""

    @property
    def twin(self) -> str: ...
    @property
    def line_file(self) -> str: ...
    def alarms(self, from_t: float, until_t: float) -> list[AlarmEntry]: ...
    def events(self, from_t: float, until_t: float) -> list[EventEntry]: ...
    def commands(self, from_t: float, until_t: float) -> list[CommandEntry]: ...
    def calls(self, from_t: float, until_t: float) -> list[RunCall]: ...
    def samples(self, from_t: float, until_t: float) -> list[Minute]: ...


def records_of(recording: Recording) -> Records:
    if recording.run:
        return _OfRun(recording.run, recording.day)
    return _OfIncident(_dossier(recording.pk))


class _OfRun:
    def __init__(self, run: Run, day: int) -> None:
        self._run, self._day, self.twin = run, day, run.twin_id

    @property
    def line_file(self) -> str:
        return self._run.line_revision.text

    def alarms(self, from_t: float, until_t: float) -> list[AlarmEntry]:
        day = self._day
        raised = Q(day__lt=day) | Q(day=day, t__lte=until_t)
        lasted = Q(cleared__isnull=True) | Q(cleared__day__gte=day)
        rows = AlarmRecord.objects.filter(raised, lasted, run=self._run).order_by("-pk")
        return _active([alarm_entry(row) for row in rows.values()[:MOST_ROWS]][::-1], day, from_t)

    def events(self, from_t: float, until_t: float) -> list[EventEntry]:
        rows = EventRecord.objects.filter(run=self._run, day=self._day, t__range=(from_t, until_t))
        return [event_entry(row) for row in rows.order_by("-pk")[:MOST_ROWS]][::-1]

    def commands(self, from_t: float, until_t: float) -> list[CommandEntry]:
        """With those that came during the run but never reached it, such as the forbidden."""
        run = self._run
        untaken = Q(run=None, created_at__gte=run.created_at)
        if later := Run.objects.filter(twin_id=self.twin, pk__gt=run.pk).order_by("pk").first():
            untaken &= Q(created_at__lt=later.created_at)
        rows = CommandRecord.objects.filter(
            Q(run=run) | untaken, twin_id=self.twin, day=self._day, t__range=(from_t, until_t)
        )
        newest = rows.select_related("user").order_by("-t", "-pk")[:MOST_ROWS]
        return [entry_of(row) for row in newest][::-1]

    def calls(self, from_t: float, until_t: float) -> list[RunCall]:
        return calls_until(self._run, self._day, until_t, since=from_t)

    def samples(self, from_t: float, until_t: float) -> list[Minute]:
        rows = NetworkSample.objects.filter(run=self._run, day=self._day)
        return minutes_of(rows.filter(t__range=(from_t, until_t)))


class _OfIncident:
    def __init__(self, dossier: Dossier) -> None:
        self._dossier, self.twin, self.line_file = dossier, dossier.twin, dossier.line

    def alarms(self, from_t: float, until_t: float) -> list[AlarmEntry]:
        day = self._dossier.day
        raised = [each for each in self._dossier.alarms if (each.day, each.t) <= (day, until_t)]
        return _active(raised, day, from_t)

    def events(self, from_t: float, until_t: float) -> list[EventEntry]:
        return [each for each in self._dossier.events if from_t <= each.t <= until_t]

    def commands(self, from_t: float, until_t: float) -> list[CommandEntry]:
        commands = self._dossier.commands
        return [each for each in commands if each.t is not None and from_t <= each.t <= until_t]

    def calls(self, from_t: float, until_t: float) -> list[RunCall]:
        return as_at(self._dossier.calls, until_t, since=from_t)

    def samples(self, from_t: float, until_t: float) -> list[Minute]:
        return [each for each in self._dossier.samples if from_t <= each.t <= until_t]


def _active(alarms: list[AlarmEntry], day: int, from_t: float) -> list[AlarmEntry]:
    """Without those that had ended before."""
    return [a for a in alarms if not a.cleared or (a.cleared.day, a.cleared.t) >= (day, from_t)]


def pack(dossier: Dossier) -> bytes:
    return zstandard.compress(msgspec.json.encode(dossier), 9)


@lru_cache(maxsize=4)
def _dossier(recording_id: int) -> Dossier:
    packed = Incident.objects.get(recording_id=recording_id).dossier
    return msgspec.json.decode(zstandard.decompress(packed), type=Dossier)
