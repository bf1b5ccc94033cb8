"""Decides at a start which twins resume, and whether the twin `demo` starts afresh."""

from django.db import transaction

from backend.core.jobs import take_turns
from backend.live import runs, twins
from backend.live.inputs import Inputs, read_inputs
from backend.live.models import DEMO_TWIN, Checkpoint, LiveTwin, Run
from backend.plans import trips
from twin.errors import InputError
from twin.formats.linefile import dump_line


@transaction.atomic
def prepare_demo(inputs: Inputs | None) -> str:
    """Without inputs, stored twins go on with what they had. Returns what was done, in words."""
    take_turns(LiveTwin)
    stored = {twin.pk: twin.run for twin in LiveTwin.monitored()}
    done = []
    if not stored or (inputs and not _runs_on(stored.get(DEMO_TWIN), inputs)):
        inputs = inputs or read_inputs()
        runs.start_afresh(DEMO_TWIN, *twins.store(inputs))
        stored.pop(DEMO_TWIN, None)
        done.append(f"Starting the twin afresh on {inputs.line.name}.")
    return "\n".join([*done, *map(_resume, stored.values())])


def _runs_on(run: Run | None, inputs: Inputs) -> bool:
    texts = dump_line(inputs.line), trips.to_json(inputs.timetable)
    return run is not None and texts == (run.line_revision.text, run.timetable_revision.text)


def _resume(run: Run) -> str:
    twin = "the twin" if run.twin_id == DEMO_TWIN else f"the twin {run.twin_id}"
    try:
        runs.restore(run, Checkpoint.Kind.LATEST)
    except InputError as error:
        runs.start_afresh(
            run.twin_id, run.line_revision, run.timetable_revision, run.standing_revision
        )
        return f"Starting {twin} afresh, as it cannot be resumed ({error})."
    return f"Resuming {twin} on {run.line_revision.line.name}."
