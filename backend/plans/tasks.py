from backend.celery import batch_task
from backend.plans import rehearsals

rehearse = batch_task("backend.plans.tasks.rehearse", rehearsals.work, rehearsals.JOBS.queued)
