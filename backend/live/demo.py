"""Decides whether `beamtwin up` resumes the demo twin or starts it afresh."""

from django.db import transaction

from backend.lines.models import LineRevision
from backend.lines.store import import_line
from backend.live import runs
from backend.live.inputs import Inputs, read_inputs
from backend.live.models import DEMO_TWIN, Checkpoint, LiveTwin, Run
from backend.plans import trips
from backend.plans.revisions import import_timetable
from twin.errors import InputError
from twin.formats.linefile import dump_line


@transaction.atomic
def prepare_demo(inputs: Inputs | None) -> str:
    """Without inputs, a stored twin goes on with what it had. Returns what was done, in words."""
    twin = LiveTwin.objects.filter(pk=DEMO_TWIN).first()
    if twin and (inputs is None or _runs_on(twin.run, inputs)):
        return _resume(twin.run)
    inputs = inputs or read_inputs()
    # A file that is already a revision leaves the rows, and any later edits of them, alone.
    known = LineRevision.objects.filter(line__key=inputs.line.id, text=dump_line(inputs.line))
    line = known.first() or import_line(inputs.line)
    timetable = import_timetable(line, inputs.timetable_name, inputs.timetable)
    runs.start_afresh(DEMO_TWIN, line, timetable)
    return f"Starting the twin afresh on {inputs.line.name}."


def _runs_on(run: Run, inputs: Inputs) -> bool:
    texts = dump_line(inputs.line), trips.to_json(inputs.timetable)
    return texts == (run.line_revision.text, run.timetable_revision.text)


def _resume(run: Run) -> str:
    try:
        runs.restore(run, Checkpoint.Kind.LATEST)
    except InputError as error:
        runs.start_afresh(
            DEMO_TWIN, run.line_revision, run.timetable_revision, run.standing_revision
        )
        return f"Starting the twin afresh, as it cannot be resumed ({error})."
    return f"Resuming the twin on {run.line_revision.line.name}."
