from typing import Any

from celery import signals
from django.db import connection

from backend.celery import app, serves, stopping
from backend.plans import rehearsals
from backend.plans.models import Rehearsal, State


@app.task
def rehearse(job_id: int) -> None:
    if stopping.is_set():
        rehearse.delay(job_id)  # fetched ahead by a worker that is stopping; leave it to the next
    else:
        rehearsals.work(job_id, stopping.is_set)


@signals.worker_ready.connect
def _send_waiting_again(**_: Any) -> None:
    """A broker that was restarted has forgotten them."""
    if serves("batch"):
        waiting = Rehearsal.objects.filter(state=State.QUEUED).order_by("pk")
        for job_id in waiting.values_list("pk", flat=True):
            rehearse.delay(job_id)
        connection.close()
