"""Celery beat: sends the periodic tasks to the batch queue. It loads neither Django nor the engine.

Each task may be repeated or missed, so the scheduler keeps no state, and a second does no harm.
"""

from datetime import timedelta
from typing import Any

from celery import Celery, signals

from backend import settings
from backend.monitoring.workers import monitor_celery

PERIODS = {"backend.history.tasks.prune_events": timedelta(hours=1)}

monitor_celery()
app = Celery("beamtwin", broker=settings.CELERY_BROKER_URL, fixups=[], set_as_current=False)
app.conf.update(
    task_default_queue="batch",
    beat_scheduler="backend.launch.pulse:PulsingScheduler",
    beat_schedule={
        task: {"task": task, "schedule": period, "options": {"expires": period.total_seconds()}}
        for task, period in PERIODS.items()
    },
)


@signals.beat_init.connect
def _send_each_at_the_start(sender: Any, **_: object) -> None:
    """Or an installation that never runs for a whole period would never do them."""
    for entry in sender.scheduler.schedule.values():
        sender.scheduler.apply_entry(entry)
