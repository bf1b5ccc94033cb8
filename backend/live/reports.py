"""Reports that are too large for a frame. The worker leaves the newest of each kind in Redis."""

from typing import cast

from backend.live import frames

KEPT_MS = 30_000  # the frames, not this, say whether the twin is running

# As with frames, a worker that froze must not put an old report in place of a newer one. Only a
# fresh one counts as newer: a twin that was restored, or removed and added again, counts anew.
_LEAVE = f"""
local fresh = redis.call('PTTL', KEYS[1]) > {KEPT_MS - frames.FRESH_MS}
if fresh and tonumber(redis.call('HGET', KEYS[1], 'seq')) > tonumber(ARGV[1]) then return end
redis.call('HSET', KEYS[1], 'seq', ARGV[1], 'mark', ARGV[2], 'text', ARGV[3])
redis.call('PEXPIRE', KEYS[1], ARGV[4])
"""


def leave(kind: str, twin_id: str, seq: int, text: bytes, mark: bytes = b"") -> None:
    frames.fenced(_LEAVE, twin_id, _key(kind, twin_id), seq, mark, text, KEPT_MS)


def read(kind: str, twin_id: str) -> list[str]:
    """Its mark and its text, which are both false if there is none."""
    return cast(list[str], frames.client().hmget(_key(kind, twin_id), ["mark", "text"]))


def _key(kind: str, twin_id: str) -> str:
    return f"beamtwin:{kind}:{twin_id}"
