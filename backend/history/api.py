from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct, convert
from ninja import Field, Query, Router

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.paging import Page, Period, listed
from backend.core.problems import json_response
from backend.history.models import AlarmRecord, EventRecord
from backend.live.models import LiveTwin
from twin.events import AlarmCode, Event, Kind, Level, Value

router = Router(tags=["twins"])


class EventEntry(Event, frozen=True):
    id: int


def event_entry(row: EventRecord) -> EventEntry:
    return EventEntry(row.day, row.t, Kind(row.kind), row.params, row.pk)


_EVENTS = answers(list[EventEntry], {200: "Newest first", 404: "No such twin"})


@router.get("/twins/{twin_id}/events", openapi_extra=_EVENTS)
def list_events(
    request: ApiRequest, twin_id: str, page: Query[Page], kind: Kind | None = None
) -> HttpResponse:
    """The notable events of the twin's current run."""
    records = EventRecord.objects.filter(run_id=get_object_or_404(LiveTwin, pk=twin_id).run_id)
    found = page.of(records.filter(kind=kind) if kind else records)
    return json_response([event_entry(each) for each in found])


class Moment(Struct):
    """By the twin's clock. `by` is the user who acknowledged or shelved, if it was a user."""

    day: int
    t: float
    by: str | None


class AlarmEntry(Struct):
    """`alarm` is its `id` in the frames, to which `root` refers too.

    It was raised at `t` of the service day `day`, with these `params`, and stored at `time`.
    """

    id: int
    alarm: int
    root: int | None
    code: AlarmCode
    level: Level
    subject: str
    params: dict[str, Value]
    day: int
    t: float
    time: datetime
    acknowledged: Moment | None
    shelved: Moment | None
    cleared: Moment | None


def alarm_entry(row: Mapping[str, Any]) -> AlarmEntry:
    return convert({**row, "time": row["created_at"]}, AlarmEntry)


class AlarmSearch(Period):
    level: str = Field("", description="Levels, separated by commas")
    code: str = Field("", description="Codes, separated by commas")
    subject: str = Field("", max_length=200, description="A part of the subject, in any case")

    def matching(self, records: QuerySet[AlarmRecord]) -> QuerySet[AlarmRecord]:
        if levels := listed("level", self.level, ("1", "2", "3")):
            records = records.filter(level__in=levels)
        if codes := listed("code", self.code, list(AlarmCode)):
            records = records.filter(code__in=codes)
        return records.filter(subject__icontains=self.subject)


_ALARMS = answers(
    list[AlarmEntry], {200: "Newest first", 404: "No such twin", 422: "A filter is not valid"}
)


@router.get("/twins/{twin_id}/alarms", openapi_extra=_ALARMS)
def list_alarms(request: ApiRequest, twin_id: str, search: Query[AlarmSearch]) -> HttpResponse:
    """The alarms of the twin's current run, ended or not, each with what became of it."""
    records = AlarmRecord.objects.filter(run_id=get_object_or_404(LiveTwin, pk=twin_id).run_id)
    rows = search.of(search.matching(records)).values()
    return json_response([alarm_entry(row) for row in rows])
