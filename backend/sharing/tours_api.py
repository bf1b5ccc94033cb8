from functools import lru_cache
from typing import Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct
from ninja import Router
from ninja.errors import HttpError

from backend.acceptance.venues import tour_venue
from backend.accounts.auth import OpenRequest, owner_or_admin
from backend.accounts.models import Share
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.live import guests
from backend.live.api import UNKNOWN, run_of
from backend.live.models import LiveTwin, Sandbox
from backend.sandboxes import lifecycle, tasks
from backend.sandboxes.purposes import PlayTour
from backend.sharing import tours
from twin.formats.tours import read_tours
from twin.scenario.model import Text
from twin.scenario.suite import listing
from twin.scenario.venue import Venue

router = Router(tags=["sharing"])


class TourEntry(Struct):
    id: str
    title: Text
    summary: Text


class Unfit(Struct):
    """A tour that the line cannot host."""

    id: str
    reason: Text


class TourRequest(Struct, forbid_unknown_fields=True):
    """A presenter names the link, by its id as `share`, whose guests are to follow."""

    tour: str
    share: bodies.Id | None = None


class TourRun(Struct):
    """Once it is `ready`, `id` is that of a twin. It has `failed` if the line cannot host it."""

    id: str
    state: Literal["preparing", "ready", "failed"]


def _run(sandbox: Sandbox, status: int = 200) -> HttpResponse:
    fields = {name: getattr(sandbox, name) for name in TourRun.__struct_fields__}
    return json_response(TourRun(**fields), status)


@router.get("/tours", openapi_extra=answers(list[TourEntry], {200: "In their order"}))
def list_tours(request: OpenRequest) -> HttpResponse:
    return json_response([TourEntry(t.id, t.title, t.cases[0].title) for t in read_tours()])


def unfit_tours(place: Venue) -> list[Unfit]:
    listings = (listing(place, tour) for tour in read_tours())
    return [Unfit(each.id, each.reason) for each in listings if each.reason]


@lru_cache(maxsize=8)
def _unfit(line_revision_id: int) -> list[Unfit]:
    with tour_venue(line_revision_id) as place:
        return unfit_tours(place)


_UNFIT = answers(list[Unfit], {200: "In their order", **UNKNOWN})


@router.get("/twins/{twin_id}/tours/unfit", openapi_extra=_UNFIT)
def list_unfit_tours(request: OpenRequest, twin_id: str) -> HttpResponse:
    """The first answer for a line takes some seconds."""
    return json_response(_unfit(run_of(twin_id).line_revision_id))


_START = takes(TourRequest) | answers(
    TourRun,
    {
        202: "A worker will prepare it",
        403: "Not your link",
        **UNKNOWN,
        422: "No such tour",
        429: "All places are in use",
    },
)


@router.post("/twins/{twin_id}/tours", response={202: None}, openapi_extra=_START)
def start_tour(request: OpenRequest, twin_id: str) -> HttpResponse:
    """Play a tour in a sandbox on this twin's line. A guest may be given one that is under way."""
    wish: TourRequest = bodies.decode(request.body, TourRequest)
    source, purpose = get_object_or_404(LiveTwin, pk=twin_id), PlayTour(wish.tour)
    if isinstance(request.auth, Share):
        if wish.share:
            raise HttpError(403, guests.READ_ONLY)
        sandbox = tours.for_guest(source, request.auth, purpose)
    elif wish.share:
        share = get_object_or_404(Share.valid(), pk=wish.share, twin_id=twin_id)
        owner_or_admin(request, share.user_id)
        sandbox = tours.for_presenter(source, share, purpose)
    else:
        sandbox = lifecycle.open_sandbox(source, request.auth.user, purpose, paused=False)
    if sandbox.state == Sandbox.State.PREPARING:
        tasks.ask_to_prepare(sandbox.pk)
    return _run(sandbox, 202)


_READ = answers(TourRun, {200: "How far it is", 404: "It has expired"})


@router.get("/tours/{twin_id}", openapi_extra=_READ)
def read_tour(request: OpenRequest, twin_id: str) -> HttpResponse:
    """Also keeps it from expiring as unwatched."""
    Sandbox.note_seen(twin_id)
    return _run(get_object_or_404(Sandbox, pk=twin_id))
