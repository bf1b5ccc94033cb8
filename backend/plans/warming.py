"""Spares the first planner the wait for the engine to load in a web process."""

import gc
import logging

from django.db import connection
from django.urls import resolve

from backend.plans.checks import checks_for
from backend.plans.revisions import headings, pinned_timetable

log = logging.getLogger(__name__)


def warm_up() -> None:
    try:
        resolve("/healthz")  # imports every route
        if newest := headings().first():
            checks_for(newest.timetable.line).findings(pinned_timetable(newest.pk))
    except Exception as error:  # a request will meet it again, and report it
        log.warning("Could not prepare the timetable checks: %s", error)
    finally:
        connection.close()
    gc.collect()
    gc.freeze()  # or each check of a large draft pays for several sweeps over all the modules
