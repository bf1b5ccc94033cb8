"""Finds a sandbox for a link's tour, within limits that leave the users some of their own."""

from datetime import timedelta

import msgspec
from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Now

from backend.accounts.models import Share
from backend.core.jobs import Full, take_turns
from backend.live import frames
from backend.live.models import LiveTwin, Sandbox
from backend.sandboxes import lifecycle
from backend.sandboxes.purposes import PlayTour

PER_LINK = 2  # started by its guests; its presenter has one more
FOR_GUESTS = 3  # of all links together
TOGETHER = timedelta(seconds=10)  # guests who choose a tour within this time share it
LEFT = timedelta(seconds=10)  # without a viewer for so long, a tour makes way for another
BUSY = "All the places for tours are in use. Try again in a minute."

_PLAYING = Q(state=Sandbox.State.PREPARING) | Q(
    state=Sandbox.State.READY,
    livetwin__run__paused=False,  # its clock stops at its end
)


@transaction.atomic
def for_guest(source: LiveTwin, share: Share, purpose: PlayTour) -> Sandbox:
    """When there is no room, the guest joins the same tour part of the way through."""
    _make_room(share, purpose)
    guests = Sandbox.objects.filter(share__isnull=False, presented=False)
    own = guests.filter(share=share)
    same = own.filter(_PLAYING, purpose=msgspec.to_builtins(purpose)).order_by("-created_at")
    if just_begun := same.filter(created_at__gt=Now() - TOGETHER).first():
        return just_begun
    limits = (own, PER_LINK), (guests, FOR_GUESTS), (Sandbox.objects.all(), Sandbox.MOST)
    for sandboxes, most in limits:
        if sandboxes.count() >= most:
            lifecycle.remove(_spare(sandboxes)[:1])
    if all(sandboxes.count() < most for sandboxes, most in limits):
        return lifecycle.create(source, share.user, purpose, share=share)
    if under_way := same.first():
        return under_way
    raise Full(BUSY)


@transaction.atomic
def for_presenter(source: LiveTwin, share: Share, purpose: PlayTour) -> Sandbox:
    """It takes the place of the presenter's last."""
    _make_room(share, purpose)
    lifecycle.remove(Sandbox.objects.filter(share=share, presented=True))
    if Sandbox.objects.count() >= Sandbox.MOST:
        lifecycle.remove(_spare(Sandbox.objects.all())[:1])
    return lifecycle.create(source, share.user, purpose, share=share, presented=True)


def _make_room(share: Share, purpose: PlayTour) -> None:
    purpose.vet(share.user)
    take_turns(Sandbox)
    lifecycle.remove(lifecycle.expired())


def _spare(sandboxes: QuerySet[Sandbox]) -> list[Sandbox]:
    """Links' tours that are over, or that everybody has left. None is under ten seconds old."""
    tours = sandboxes.filter(share__isnull=False, created_at__lt=Now() - LEFT)
    watched = frames.watched(tours.values_list("pk", flat=True))
    wanted = tours.filter(_PLAYING, Q(pk__in=watched) | Q(seen_at__gt=Now() - LEFT))
    return list(tours.exclude(pk__in=wanted).order_by("seen_at"))
