"""The radio network's health: encoded by the worker, and left in Redis beside the frames."""

import time
from typing import Literal, NamedTuple, cast

import msgspec

from backend.live import frames
from backend.live.models import Run
from twin.engine import Twin
from twin.network.health import NetworkHealth

EVERY_FRAMES = 5  # a second
KEPT_MS = 30_000  # the frames, not this, say whether the twin is running
CATCH_UP_S, POLL_S = 2.0, 0.02

# As with frames, a worker that froze must not put an old report in place of a newer one.
_PUBLISH = """
if tonumber(redis.call('HGET', KEYS[1], 'seq') or 0) > tonumber(ARGV[1]) then return end
redis.call('HSET', KEYS[1], 'seq', ARGV[1], 'mark', ARGV[2], 'text', ARGV[3])
redis.call('PEXPIRE', KEYS[1], ARGV[4])
"""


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
    frames.client().eval(_PUBLISH, 1, _key(twin_id), seq, msgspec.json.encode(mark), text, KEPT_MS)


def latest(run: Run) -> Published | None:
    """A command is answered just before its frame, so this waits for a report that has seen it."""
    deadline = time.monotonic() + CATCH_UP_S
    while frames.client().exists(frames.channel(run.twin_id)):
        mark, text = cast(list[str], frames.client().hmget(_key(run.twin_id), ["mark", "text"]))
        found = Published(msgspec.json.decode(mark, type=Mark), text) if mark else None
        if found and (found.mark.run, found.mark.turns) >= (run.pk, run.turns):
            return found
        if time.monotonic() > deadline:
            return found if found and found.mark.run == run.pk else None
        time.sleep(POLL_S)
    return None


def _key(twin_id: str) -> str:
    return f"beamtwin:network:{twin_id}"
