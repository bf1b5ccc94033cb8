"""A twin's pages and the health check."""

from collections.abc import Callable

import redis
from django.contrib.auth.decorators import login_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie

from backend.availability import disk
from backend.core.problems import json_response, problem
from backend.live import frames
from backend.live.models import LiveTwin, Sandbox
from backend.training.models import Session


def page(bundle: str) -> Callable[..., HttpResponse]:
    """The view of one of a twin's pages, which is built from `frontend/src/{bundle}`."""

    @never_cache
    @login_required
    @ensure_csrf_cookie
    def view(request: HttpRequest, twin_id: str) -> HttpResponse:
        if twin_id.startswith(Sandbox.PREFIX) and not LiveTwin.objects.filter(pk=twin_id).exists():
            return redirect(_after_sandbox(twin_id))
        twin = get_object_or_404(LiveTwin, pk=twin_id)
        return render(request, "page.html", {"bundle": bundle, "twin_id": twin.pk})

    return view


def at_home(view: str) -> Callable[[HttpRequest], HttpResponse]:
    """Leads to this view of the oldest twin."""

    def lead(request: HttpRequest) -> HttpResponse:
        query = request.GET.urlencode()
        return redirect(f"/twins/{LiveTwin.home()}{view}{query and '?'}{query}")

    return lead


def _after_sandbox(twin_id: str) -> str:
    """Where the page of one that has gone leads: a drill's to its debrief."""
    if session := Session.objects.only("source").filter(twin_id=twin_id).first():
        return f"/twins/{session.source}/training?session={session.pk}"
    return f"/twins/{LiveTwin.home()}/acceptance?closed=1"


@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """A twin that is still opening counts neither way, so that adding one alarms nobody."""
    try:
        opened = list(LiveTwin.monitored().filter(run__opening=False).values_list("pk", flat=True))
        running = all(map(frames.latest, opened))
    except DatabaseError:
        return problem(503, disk.explained("The database does not answer."))
    except redis.RedisError:
        return problem(503, "The broker does not answer.")
    if not (opened and running):
        failure = "No worker is running." if opened else "The twin is not running yet."
        return problem(503, disk.explained(failure))
    return json_response({"status": "ok"})
