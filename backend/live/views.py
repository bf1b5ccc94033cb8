"""A twin's pages and the health check."""

from collections.abc import Callable

import redis
from django.contrib.auth.decorators import login_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie

from backend.core.middleware import allow_inline_styles
from backend.core.problems import json_response, problem
from backend.live import frames
from backend.live.models import DEMO_TWIN, LiveTwin, Sandbox
from backend.training.models import Session


def page(template: str, *, plotly: bool = False) -> Callable[..., HttpResponse]:
    """The view of one of a twin's pages. Plotly needs to write style elements and attributes."""

    @never_cache
    @login_required
    @ensure_csrf_cookie
    def view(request: HttpRequest, twin_id: str) -> HttpResponse:
        if twin_id.startswith(Sandbox.PREFIX) and not LiveTwin.objects.filter(pk=twin_id).exists():
            return redirect(_after_sandbox(twin_id))
        twin = get_object_or_404(LiveTwin, pk=twin_id)
        response = render(request, template, {"twin_id": twin.pk})
        return allow_inline_styles(response) if plotly else response

    return view


def _after_sandbox(twin_id: str) -> str:
    """Where the page of one that has gone leads: a drill's to its debrief."""
    if session := Session.objects.only("pk").filter(twin_id=twin_id).first():
        return f"/twins/{DEMO_TWIN}/training?session={session.pk}"
    return f"/twins/{DEMO_TWIN}/acceptance?closed=1"


@never_cache
def health(request: HttpRequest) -> HttpResponse:
    try:
        opened = LiveTwin.objects.filter(pk=DEMO_TWIN, run__opening=False).exists()
        frame = frames.latest(DEMO_TWIN)
    except DatabaseError:
        return problem(503, "The database does not answer.")
    except redis.RedisError:
        return problem(503, "The broker does not answer.")
    if not (opened and frame):
        return problem(
            503, "The twin is not running yet." if not opened else "No worker is running."
        )
    return json_response({"status": "ok"})
