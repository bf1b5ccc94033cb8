"""Engines kept for their line's tables, which take far longer to build than a state to restore."""

from collections.abc import Mapping

from backend.live import runs
from backend.live.models import Checkpoint, LiveTwin, Run
from twin.engine import Twin

_engines: dict[tuple[str, int], Twin] = {}  # by twin and revision of the line


def ready() -> set[str]:
    return {twin_id for twin_id, _ in _engines.copy()}


def keep(run: Run, engine: Twin) -> None:
    _engines[run.twin_id, run.line_revision_id] = engine


def keep_only(line_revisions: Mapping[str, int]) -> None:
    for key in _engines.copy().keys() - line_revisions.items():
        _engines.pop(key, None)


def warm(twin_id: str) -> None:
    """Also does once what is slow only the first time."""
    if twin := LiveTwin.objects.select_related("run").filter(pk=twin_id).first():
        engine, _ = restore(twin.run)
        engine.run_to(engine.tick + 1)
        engine.view()
        engine.network.report()
        keep(twin.run, engine)


def restore(run: Run) -> tuple[Twin, Checkpoint]:
    """A run's last checkpoint, in its spare engine if it has one."""
    spare = _engines.pop((run.twin_id, run.line_revision_id), None)
    if spare is None:
        return runs.restore(run, Checkpoint.Kind.LATEST)
    checkpoint = run.checkpoints.get(kind=Checkpoint.Kind.LATEST)
    return spare.rewound(bytes(checkpoint.data)), checkpoint
