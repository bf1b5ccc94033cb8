"""One batch task for each piece, sent only when a worker has room for it.

So a long sweep never fills the queue. A worker runs one piece at a time beside its other jobs, and
the piece pauses for them.
"""

import threading

from celery import signals

from backend.celery import app, job_turn, keep_watch, serves, stopping
from backend.sweeps import pieces
from twin.kernel.compile import warm_up

EXPIRY_S = 10
LOOK_EVERY = 2  # rounds of the watch

_at_work = threading.Lock()


@app.task(expires=EXPIRY_S)
def run_next_piece() -> None:
    if stopping.is_set() or not _at_work.acquire(blocking=False):
        return  # a worker that has room sends another
    try:
        if (piece_id := pieces.next_piece()) is None:
            return
        warm_up()  # compiling takes longer than a piece may be silent
        pieces.work(piece_id, stopping.is_set, job_turn.locked)
    finally:
        _at_work.release()
    run_next_piece.delay()


def _look(rounds: int) -> None:
    if rounds % LOOK_EVERY == 0:
        pieces.requeue_lost()
        if not (_at_work.locked() or job_turn.locked()) and pieces.next_piece():
            run_next_piece.delay()


@signals.worker_ready.connect
def _start_watch(**_: object) -> None:
    if serves("batch"):
        keep_watch(_look)
