"""Frames: encoded once by the worker, then passed through Redis as finished text."""

import datetime
from collections.abc import Iterable
from functools import cache
from typing import Literal, cast

import msgspec
import redis
from django.conf import settings
from msgspec import Struct

from backend.availability.disk import Level
from backend.live.scripts import ScenarioView
from twin.commands import Role
from twin.scenario.model import Text
from twin.training.conductor import Message
from twin.view import ShadowView, TwinView

FRESH_MS = 3000  # the latest frame is kept for this long; without one, the twin is not running
END = ""  # in place of a frame, once a twin has been removed
FENCE_S = 86_400

# A worker from which the twin has been taken may write nothing, not even for its last frame.
_FENCE = "if tonumber(redis.call('GET', KEYS[2]) or -1) >= tonumber(ARGV[1]) then return end"
# A worker that froze between its commit and this call must not put an old frame after newer ones.
_PUBLISH = """
if tonumber(redis.call('HGET', KEYS[1], 'seq') or 0) >= tonumber(ARGV[1]) then return end
redis.call('HSET', KEYS[1], 'seq', ARGV[1], 'text', ARGV[2])
redis.call('PEXPIRE', KEYS[1], ARGV[3])
redis.call('PUBLISH', KEYS[1], ARGV[2])
"""


class Clock(Struct):
    speed: int
    paused: bool
    jumping: bool


class ForkView(Struct, tag_field="kind", tag="fork"):
    """It left the twin `of` at second `t` of that service day. A guest is told only the time."""

    of: str | None
    origin: int | None
    day: int
    t: float
    date: datetime.date
    name: str


class DrillView(Struct, kw_only=True):
    """All that a trainee may know. It ends at `ends_t` at the latest. A guest gets no `seats`."""

    session: int
    phase: Literal["briefing", "running", "ended"]
    title: Text
    briefing: Text
    began_t: float
    ends_t: float
    seats: list[tuple[str, list[Role]]]  # each trainee's name and roles
    messages: list[Message]
    rewinds: int


class SandboxView(Struct, kw_only=True):
    """While it is `hurrying` through a wait, the clock's speed is above the one that was set."""

    owner: str | None  # a guest is told neither
    source: str | None  # the twin that it was made from
    skip_waits: bool
    hurrying: bool
    scenario: ScenarioView | None
    fork: ForkView | None = None
    drill: DrillView | None = None


class Frame(TwinView, kw_only=True):
    """The whole state of a twin. `sent_at` is in Unix seconds, from when the engine made it."""

    type: Literal["snapshot", "frame"]
    seq: int
    sent_at: float
    clock: Clock
    date: datetime.date  # of the service day
    run: int  # changes with a jump back or a fresh start
    line_revision: int  # changes when the twin starts afresh on other track
    sandbox: SandboxView | None = None
    shadow: ShadowView | None = None
    disk: Level = "ok"  # how much room the database has


def as_snapshot(frame: str) -> str:
    """Quotes inside strings are escaped, and `type` follows all nested data that has free keys."""
    before, _, after = frame.rpartition('"type":"frame"')
    return f'{before}"type":"snapshot"{after}'


def channel(twin_id: str) -> str:
    """Channels span a server's numbered databases, which installations may share out."""
    return f"beamtwin:{client().get_connection_kwargs().get('db', 0)}:frames:{twin_id}"


def publish(twin_id: str, frame: Frame) -> None:
    fenced(_PUBLISH, twin_id, channel(twin_id), frame.seq, msgspec.json.encode(frame), FRESH_MS)


def fenced(script: str, twin_id: str, key: str, seq: int, *arguments: bytes | int) -> object:
    """Run a worker's Lua script on `key` for the frame `seq`, unless that has been fenced off."""
    return client().eval(f"{_FENCE}\n{script}", 2, key, _fence(twin_id), seq, *arguments)


def fence_off(twin_id: str, seq: int) -> None:
    """From now on, only frames after `seq` count."""
    client().set(_fence(twin_id), seq, ex=FENCE_S)


def _fence(twin_id: str) -> str:
    return f"beamtwin:fence:{twin_id}"


def publish_end(twin_id: str) -> None:
    client().delete(channel(twin_id))
    client().publish(channel(twin_id), END)


def watched(twin_ids: Iterable[str]) -> list[str]:
    """Those of which a socket is open."""
    ids = {channel(twin_id): twin_id for twin_id in twin_ids}
    counts = cast(list[tuple[str, int]], client().pubsub_numsub(*ids))
    return [ids[name] for name, subscribers in counts if subscribers]


def latest(twin_id: str) -> str | None:
    return cast(str | None, client().hget(channel(twin_id), "text"))


@cache
def client() -> redis.Redis:
    return redis.Redis.from_url(
        settings.REDIS_URL, decode_responses=True, socket_timeout=2, socket_connect_timeout=2
    )
