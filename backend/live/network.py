"""The radio network's health: encoded by the worker, and left in Redis beside the frames."""

import time
from typing import Literal, NamedTuple

import msgspec

from backend.live import frames, reports
from backend.live.models import Run
from twin.engine import Twin
from twin.network.health import NetworkHealth

EVERY_FRAMES = 5  # a second
CATCH_UP_S, POLL_S = 2.0, 0.02


class SimulatedHealth(NetworkHealth):
    """Every figure is simulated."""

    source: Literal["simulated"] = "simulated"


class Mark(NamedTuple):
    """What a report has seen. When this changes, the next one does not wait for its second."""

    run: int
    turns: int
    failed: list[str]


class Published(NamedTuple):
    mark: Mark
    text: str


def mark_of(run: Run, engine: Twin) -> Mark:
    return Mark(run.pk, run.turns, sorted(engine.faults.failed))


def publish(twin_id: str, seq: int, mark: Mark, health: NetworkHealth) -> None:
    text = msgspec.json.encode(SimulatedHealth(**msgspec.structs.asdict(health)))
    reports.leave("network", twin_id, seq, text, msgspec.json.encode(mark))


def latest(run: Run) -> Published | None:
    """A command is answered just before its frame, so this waits for a report that has seen it."""
    deadline = time.monotonic() + CATCH_UP_S
    while frames.client().exists(frames.channel(run.twin_id)):
        mark, text = reports.read("network", run.twin_id)
        found = Published(msgspec.json.decode(mark, type=Mark), text) if mark else None
        if found and (found.mark.run, found.mark.turns) >= (run.pk, run.turns):
            return found
        if time.monotonic() > deadline:
            return found if found and found.mark.run == run.pk else None
        time.sleep(POLL_S)
    return None
