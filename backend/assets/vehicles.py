"""A train's states by system and car. The worker makes them only while somebody asks."""

import time
from typing import cast

import msgspec

from backend.live import frames, reports
from backend.live.network import CATCH_UP_S, POLL_S
from twin.engine import Twin
from twin.maintenance.vehicle_states import vehicle_states

MOST_AT_ONCE = 20  # trains
FRESH_S = 2.5  # a page that asks each second never waits
_TAKE = "return redis.call('SPOP', KEYS[1], ARGV[2])"


def publish_wanted(twin_id: str, seq: int, engine: Twin) -> None:
    taken = frames.fenced(_TAKE, twin_id, _wanted_key(twin_id), seq, MOST_AT_ONCE)
    wanted = cast(list[str], taken or [])
    for train in (train for train in wanted if train in engine.desk.orders.trains):
        text = msgspec.json.encode(vehicle_states(engine.maintenance, engine.train_view(train)))
        reports.leave(f"vehicle:{train}", twin_id, seq, text, str(time.time()).encode())


def latest(twin_id: str, train: str) -> str | None:
    """Asks for the next, and waits for it unless the last is fresh."""
    client, key = frames.client(), _wanted_key(twin_id)
    client.sadd(key, train)
    client.pexpire(key, reports.KEPT_MS)
    deadline = time.monotonic() + CATCH_UP_S
    while client.exists(frames.channel(twin_id)) and time.monotonic() < deadline:
        made_at, text = reports.read(f"vehicle:{train}", twin_id)
        if made_at and time.time() - float(made_at) < FRESH_S:
            return text
        time.sleep(POLL_S)
    return None


def _wanted_key(twin_id: str) -> str:
    return f"beamtwin:vehicles-wanted:{twin_id}"
