"""The Celery application. Live twins use the queue `live`; all other jobs use `batch`."""

import os
import threading

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "backend.settings")

app = Celery("beamtwin")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

stopping = threading.Event()  # set once this worker has been told to stop


def serves(queue: str) -> bool:
    """Whether this worker takes tasks from a queue."""
    return queue in app.amqp.queues.consume_from


@signals.worker_shutting_down.connect
def _stop(**_: object) -> None:
    stopping.set()
