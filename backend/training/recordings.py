"""Keeps the recording of each drill that has ended, as an incident, for its debrief."""

import logging

from django.db import transaction

from backend.core.bodies import MAX_NAME_LENGTH
from backend.core.jobs import Full
from backend.replay import files, incidents
from backend.replay.models import Recording
from backend.training.models import Session
from twin.errors import InputError

MOST = incidents.MOST // 2  # the others are left for users' own incidents

log = logging.getLogger(__name__)


@transaction.atomic
def keep_next() -> None:
    """If its recording cannot be kept, a session still has its report and its results."""
    waiting = Session.objects.filter(keeping=True).order_by("pk")
    session = waiting.select_for_update(skip_locked=True, no_key=True).first()
    if session is None:
        return
    try:
        with transaction.atomic():
            session.recording = _kept(session)
    except (InputError, Full) as error:
        log.warning("The recording of %s could not be kept: %s", session, error)
    session.keeping = False
    session.save(update_fields=["recording", "keeping"])


def _kept(session: Session) -> Recording | None:
    """Of a drill that is longer than an incident may be, the beginning."""
    recording = Recording.objects.filter(run__twin_id=session.twin_id).order_by("day").first()
    if recording is None:
        return None
    surplus = Session.objects.exclude(recording=None).order_by("-ended_at")[MOST - 1 :]
    Recording.objects.filter(session__in=surplus).delete()
    until_t = recording.spans[0][0] + files.MAX_HOURS * 3600
    titles = " / ".join(dict.fromkeys((session.title, session.title_zh)))
    name = f"#{session.pk} {titles}"[:MAX_NAME_LENGTH]
    return incidents.keep(recording, session.instructor, until_t=until_t, name=name).recording
