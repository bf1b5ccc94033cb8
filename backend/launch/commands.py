"""The command line of each worker and of the scheduler, for `up` and for a cluster alike."""

import sys
from enum import StrEnum

PYTHON = [sys.executable, "-P", "-m"]  # -P: a `backend` in the current folder is not ours
CELERY = [*PYTHON, "celery", "--quiet", "--skip-checks"]


class Queue(StrEnum):
    LIVE = "live"
    SANDBOX = "sandbox"
    BATCH = "batch"


# Threads share the loaded kernel, and the twin that one slice leaves for the next.
THREADS = {
    Queue.LIVE: 14,  # one for each twin that it may hold, and some to warm others
    Queue.SANDBOX: 11,  # one for each sandbox, and some to look ahead
    Queue.BATCH: 2,  # one job, and one piece of a sweep
}
# Each queue has processes of its own, and the processor goes to a monitored twin first.
NICENESS = {Queue.LIVE: 0, Queue.SANDBOX: 10, Queue.BATCH: 15}


def worker(queue: str, name: str | None = None) -> list[str]:
    """Celery imports from its current folder, whatever -P says, so start it in the data folder."""
    served = Queue(queue)
    return [
        *("nice", "-n", str(NICENESS[served])),
        *(*CELERY, "--app=backend.celery", "worker", "--pool=threads", "--loglevel=warning"),
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
        *(f"--queues={served}", f"--concurrency={THREADS[served]}"),
        f"--hostname={name or served}@%h",
    ]


def scheduler() -> list[str]:
    return [*CELERY, "--app=backend.scheduler", "beat", "--loglevel=warning"]
