"""A link's presentation in Redis, where every web process sees it. All of it expires by itself."""

from typing import cast

from backend.live import frames

KEPT_S = 8  # without a sign of life, a presenter has left after this long
NOBODY = '{"type":"scene","twin":null,"camera":null}'

# KEYS[1] is the room; ARGV has the presenter, the scene, the seconds to keep it, and whether it is
# news. A room that has expired, or that a restarted broker has forgotten, is free to take.
_SHOW = """
if (redis.call('HGET', KEYS[1], 'presenter') or ARGV[1]) ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'presenter', ARGV[1], 'scene', ARGV[2])
redis.call('EXPIRE', KEYS[1], ARGV[3])
if ARGV[4] == '1' then redis.call('PUBLISH', KEYS[1], ARGV[2]) end
return 1
"""


class Room:
    def __init__(self, share_id: int) -> None:
        self.channel = frames.channel(f"share:{share_id}")  # no twin's id has a colon
        self.watching, self.following = (
            f"watching:{share_id}",
            f"following:{share_id}",
        )  # headcounts

    def take_over(self, presenter: str) -> None:
        with frames.client().pipeline() as both:
            both.hset(self.channel, "presenter", presenter)
            both.expire(self.channel, KEPT_S)
            both.execute()

    def show(self, presenter: str, scene: str, *, news: bool) -> bool:
        """False once another presenter has taken over."""
        arguments = presenter, scene, str(KEPT_S), str(int(news))
        return bool(frames.client().eval(_SHOW, 1, self.channel, *arguments))

    def scene(self) -> str:
        return cast(str | None, frames.client().hget(self.channel, "scene")) or NOBODY
