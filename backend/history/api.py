from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router

from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.paging import Page
from backend.core.problems import json_response
from backend.history.models import EventRecord
from backend.live.models import LiveTwin
from twin.events import Event, Kind

router = Router(tags=["twins"])


class EventEntry(Event, frozen=True):
    id: int


_EVENTS = answers(list[EventEntry], {200: "Newest first", 404: "No such twin"})


@router.get("/twins/{twin_id}/events", openapi_extra=_EVENTS)
def list_events(
    request: ApiRequest, twin_id: str, page: Query[Page], kind: Kind | None = None
) -> HttpResponse:
    """The notable events of the twin's current run."""
    records = EventRecord.objects.filter(run_id=get_object_or_404(LiveTwin, pk=twin_id).run_id)
    found = page.of(records.filter(kind=kind) if kind else records)
    return json_response(
        [EventEntry(each.day, each.t, Kind(each.kind), each.params, each.pk) for each in found]
    )
