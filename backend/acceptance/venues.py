"""Keeps what has been worked out about a line for its tests, as that takes seconds."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from backend.lines.store import pinned_line
from backend.plans.revisions import pinned_timetable
from twin.formats.tours import FIRST_DEPARTURE_S
from twin.scenario.venue import Venue

_lent = threading.Lock()


def _new_venue(line_revision_id: int, timetable_revision_id: int) -> Venue:
    return Venue(pinned_line(line_revision_id), pinned_timetable(timetable_revision_id))


_kept_venue = lru_cache(maxsize=2)(_new_venue)


@contextmanager
def venue(line_revision_id: int, timetable_revision_id: int, *, kept: bool) -> Iterator[Venue]:
    """One that is `kept` grows with each start time that it sees, so uploads play in their own."""
    if not kept:
        yield _new_venue(line_revision_id, timetable_revision_id)
        return
    with _lent:
        yield _kept_venue(line_revision_id, timetable_revision_id)


@lru_cache(maxsize=2)
def _tour_venue(line_revision_id: int) -> Venue:
    return Venue(pinned_line(line_revision_id), first_s=FIRST_DEPARTURE_S)


@contextmanager
def tour_venue(line_revision_id: int) -> Iterator[Venue]:
    with _lent:
        yield _tour_venue(line_revision_id)
