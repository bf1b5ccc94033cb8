from backend.celery import batch_task
from backend.demand import proposals

propose = batch_task("backend.demand.tasks.propose", proposals.work, proposals.JOBS.queued)
