"""Counts the breaks in each twin's frames, in Redis, as the count must outlive the worker."""

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import redis

from backend.live import frames

TAKEOVERS = "worker_lost", "worker_stopped", "switchover"
OTHERS = "database", "broker", "stall"
_KEY = "beamtwin:breaks"


def note(twin_id: str, cause: str) -> None:
    with suppress(redis.RedisError):
        frames.client().hincrby(_KEY, f"{twin_id}:{cause}")


def counts(twin_id: str, causes: Sequence[str]) -> dict[str, int]:
    fields = [f"{twin_id}:{cause}" for cause in causes]
    found = cast(list[str | None], frames.client().hmget(_KEY, fields))
    return {cause: int(count or 0) for cause, count in zip(causes, found, strict=True)}
