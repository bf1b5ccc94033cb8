from backend.celery import batch_task
from backend.energy import optimisations

optimise = batch_task(
    "backend.energy.tasks.optimise", optimisations.work, optimisations.JOBS.queued
)
