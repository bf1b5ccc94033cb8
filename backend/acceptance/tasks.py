from backend.acceptance import runs
from backend.celery import batch_task

accept = batch_task("backend.acceptance.tasks.accept", runs.work, runs.JOBS.queued)
