"""Forecasts and advice run in the sandbox worker: it yields to the live one, and is never busy for
minutes as the batch worker may be.
"""

import threading
from contextlib import suppress

from celery import signals
from django.conf import settings

from backend.celery import SEND_AGAIN_EVERY, app, keep_watch, serves, stopping
from backend.core.jobs import Full
from backend.foresight import advising, forecasts
from backend.live.models import LiveTwin

LOOK_EVERY = 2  # rounds of the watch
EXPIRY_S = 30

_forecasting = threading.Lock()  # one at a time, so that the sandboxes' frames keep coming
_waiting: set[str] = set()


@app.task(expires=EXPIRY_S)
def look_ahead(twin_id: str) -> None:
    """Requests that come while one waits its turn are answered by that one."""
    if twin_id in _waiting:
        return
    _waiting.add(twin_id)
    with _forecasting, suppress(LiveTwin.DoesNotExist, Full):
        _waiting.discard(twin_id)
        made = forecasts.renew(twin_id)
        twin, seen = (
            LiveTwin.objects.select_related("run").get(pk=twin_id),
            forecasts.glance(twin_id),
        )
        if settings.FORECAST_EVERY_S and seen and advising.called_for(twin, seen, made):
            advising.request(twin, seen, None, advise.delay)


@app.task
def advise(job_id: int) -> None:
    advising.work(job_id, stopping.is_set)


def _send_waiting_again(rounds: int) -> None:
    """A broker that was restarted has forgotten them."""
    if rounds % SEND_AGAIN_EVERY == 0:
        for job_id in advising.JOBS.queued():
            advise.delay(job_id)


def _look(rounds: int) -> None:
    if rounds % LOOK_EVERY == 0 and not _forecasting.locked():
        for twin_id in forecasts.claim_due():
            look_ahead.delay(twin_id)


@signals.worker_ready.connect
def _start_watch(**_: object) -> None:
    if serves("sandbox"):
        keep_watch(_send_waiting_again)
        if settings.FORECAST_EVERY_S:
            keep_watch(_look)
