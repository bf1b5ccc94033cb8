"""Rebuilds a twin's engine as it was at a recorded moment, or as it is now."""

from typing import Annotated

from msgspec import Meta, Struct

from backend.core import bodies
from backend.lines.store import pinned_line
from backend.live import runs
from backend.live.models import Checkpoint, LiveTwin, Run
from backend.live.scripts import Script
from backend.replay.models import KeptCheckpoint
from backend.replay.recorder import CHECKPOINT_EVERY_S
from backend.shadow import recovery as shadows
from backend.training.models import Session
from backend.training.playing import DrillPlayer
from twin.engine import Twin
from twin.errors import InputError
from twin.timetable import DAY_S, clock_text

REACH_S = CHECKPOINT_EVERY_S + 60  # a fast clock's frames lie some way apart


class Moment(Struct, frozen=True, forbid_unknown_fields=True):
    """Second `t` of the service day `day` of a run, after the commands given at that time."""

    run: bodies.Id
    day: Annotated[int, Meta(ge=0, le=1_000_000)]
    t: Annotated[float, Meta(ge=-DAY_S, le=3 * DAY_S)]


def run_at(twin_id: str, moment: Moment | None) -> Run:
    """The moment's run, which has its line's revision. Raises InputError."""
    if moment is None:
        twin = LiveTwin.objects.select_related("run").filter(pk=twin_id).first()
        run = twin.run if twin else None
    else:
        run = Run.objects.filter(pk=moment.run, twin_id=twin_id).first()
    if run is None:
        raise InputError.at("moment", f"the twin {twin_id} has no such run")
    return run


def check(twin_id: str, moment: Moment) -> None:
    """Raises InputError if the moment is not retained. It builds no engine, so it is quick."""
    _kept_before(run_at(twin_id, moment), moment)


def engine_at(twin_id: str, moment: Moment | None = None) -> Twin:
    """An engine of the caller's own, with no events waiting. Raises InputError.

    A scenario that played in the twin has taken its steps up to the moment, and takes no more.
    """
    run = run_at(twin_id, moment)
    start: Checkpoint | KeptCheckpoint
    if moment is None:
        start = run.checkpoints.get(kind=Checkpoint.Kind.LATEST)
        run.refresh_from_db()  # or the checkpoint might be the newer
    else:
        start = _kept_before(run, moment)
    engine = Twin.restore(pinned_line(run.line_revision_id), bytes(start.data))
    if run.shadow:
        return shadows.engine_at(run, engine, start, None if moment is None else moment.t)
    kind = DrillPlayer if Session.objects.filter(sandbox=twin_id).exists() else Script
    script = None if start.script is None else kind(engine, bytes(start.script))
    tick = run.tick if moment is None else engine.tick_at(moment.t, moment.day)
    runs.catch_up(run, engine, start.turns, tick, (script or engine).run_to)
    return engine.rewound(engine.checkpoint()) if script else engine


def _kept_before(run: Run, moment: Moment) -> KeptCheckpoint:
    when = f"{clock_text(max(moment.t, 0))} of day {moment.day + 1}"
    if (moment.day, round(moment.t, 1)) > (run.day, runs.time_s(run)):
        raise InputError.at("moment", f"the run has not reached {when}")
    kept = KeptCheckpoint.objects.filter(
        recording__run=run, recording__day=moment.day, t__range=(moment.t - REACH_S, moment.t)
    )
    if (found := kept.defer("data").order_by("t").last()) is None:
        raise InputError.at("moment", f"{when} was not recorded, or is no longer kept")
    return found
