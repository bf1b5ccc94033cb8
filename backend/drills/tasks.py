from backend.celery import batch_task
from backend.drills import rehearsals

rehearse = batch_task("backend.drills.tasks.rehearse", rehearsals.work, rehearsals.JOBS.queued)
