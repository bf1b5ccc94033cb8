"""The Celery application. Live twins use the queue `live`; all other jobs use `batch`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "backend.settings")

app = Celery("beamtwin")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
