"""A monitored twin from its adding to its removal. Workers find a new one by themselves."""

import re

from django.db import transaction
from django.utils import timezone

from backend.core.jobs import Full, take_turns
from backend.lines.models import Line, LineRevision
from backend.lines.store import import_line
from backend.live import runs
from backend.live.inputs import Inputs
from backend.live.models import LiveTwin, Run, Sandbox
from backend.live.removal import remove_twin
from backend.plans import calendars, revisions
from backend.plans.models import TimetableRevision
from backend.sandboxes import lifecycle as sandboxes
from backend.whatif.models import Comparison, Origin
from twin.errors import InputError
from twin.formats.linefile import dump_line

Revisions = tuple[LineRevision, TimetableRevision]

_ID = re.compile(r"[a-zA-Z0-9][-a-zA-Z0-9_]{0,49}")
_EPOCHS_OF_A_RUN = 2**24  # five years of slices


def store(inputs: Inputs) -> Revisions:
    """A file that is already a revision leaves the rows, and any later edits of them, alone."""
    known = LineRevision.objects.filter(line__key=inputs.line.id, text=dump_line(inputs.line))
    line = known.first() or import_line(inputs.line)
    return line, revisions.import_timetable(line, inputs.timetable_name, inputs.timetable)


def stored(line_id: str, revision_id: int | None) -> Revisions:
    """The line's newest revision. Without a timetable's, today's or else the newest."""
    if (line := Line.objects.filter(key=line_id).first()) is None:
        raise InputError.at("line", f"there is no line {line_id!r}")
    newest = TimetableRevision.objects.filter(timetable__line=line).order_by("-pk")
    revision_id = revision_id or calendars.revision_on(line.pk, timezone.localdate())
    revision_id = revision_id or newest.values_list("pk", flat=True).first()
    if revision_id is None or (line_revision := line.revisions.first()) is None:
        raise InputError.at("line", f"{line} has no published timetable yet")
    return line_revision, revisions.of_line(line, revision_id)


def reserve(twin_id: str) -> None:
    """Until the transaction ends, no other may add a twin or remove one."""
    take_turns(LiveTwin)
    if not _ID.fullmatch(twin_id):
        cause = "needs 1 to 50 letters, digits, - or _, and a letter or a digit first"
        raise InputError.at("id", cause)
    if twin_id.startswith(Sandbox.PREFIX) or Run.objects.filter(twin_id=twin_id).exists():
        raise InputError.at("id", f"{twin_id} is taken; choose another")


@transaction.atomic
def add(twin_id: str, line: LineRevision, timetable: TimetableRevision) -> None:
    reserve(twin_id)
    if LiveTwin.monitored().count() >= LiveTwin.MOST:
        raise Full(f"There may be at most {LiveTwin.MOST} twins. Remove one first.")
    run = runs.start_afresh(twin_id, line, timetable)
    # A worker may remember a removed twin of this id. None of that one's leases must fit.
    LiveTwin.objects.filter(pk=twin_id).update(epoch=run.pk * _EPOCHS_OF_A_RUN)


@transaction.atomic
def remove(twin_id: str) -> None:
    """With its sandboxes and all that was recorded of it. Its line and timetables stay."""
    take_turns(LiveTwin)
    ids = list(LiveTwin.monitored().values_list("pk", flat=True))
    if twin_id not in ids:
        raise InputError.at("id", f"there is no twin {twin_id!r}; there are: {', '.join(ids)}")
    if len(ids) == 1:
        raise InputError.at("id", f"{twin_id} is the only twin; add another first")
    take_turns(Sandbox)
    sandboxes.remove(Sandbox.objects.filter(source=twin_id))
    Comparison.objects.filter(origin__source=twin_id).delete()
    Origin.objects.filter(source=twin_id).delete()
    LiveTwin.objects.select_for_update().filter(pk=twin_id).first()  # waits for a frame to end
    remove_twin(twin_id)
