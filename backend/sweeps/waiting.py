"""Follows a sweep from the command line, until it ends."""

import sys
from itertools import count

from django.db import OperationalError, connection

from backend.core.jobs import UNFINISHED, Full, State
from backend.launch.process import defer_stop_signals, pause
from backend.sweeps import store
from backend.sweeps.models import Sweep
from twin.errors import InputError
from twin.proving.sweep import Report, Row, Study

POLL_S = 0.5
PATIENT_POLLS = 30


def see_through(study: Study, report: Report) -> list[Row]:
    """A stop signal cancels the sweep. Returns the rows of the pieces that have ended."""
    defer_stop_signals()
    try:
        sweep = store.start(study, None)
    except Full as full:
        raise InputError.at("sweep", str(full)) from None
    print(f"Sweep {sweep.pk} is queued. Ctrl-C cancels it.", file=sys.stderr, flush=True)
    try:
        _wait_for(sweep, report)
    except KeyboardInterrupt:
        store.cancel(sweep)
    return store.rows(sweep)


def _wait_for(sweep: Sweep, report: Report) -> None:
    for polls in count():
        pause(POLL_S)
        try:
            standing = store.standing(sweep)
        except OperationalError:  # the database may come back, and the sweep then goes on
            connection.close()
            continue
        report(standing.progress)
        if standing.state not in UNFINISHED:
            return
        if standing.state == State.QUEUED and polls == PATIENT_POLLS:
            print("It still waits for a batch worker that has room.", file=sys.stderr)
