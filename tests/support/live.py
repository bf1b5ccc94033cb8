"""Drives a live twin by hand, a frame at a time and without waiting for the wall clock."""

import json

from backend.accounts.credentials import Caller, ensure_user
from backend.live import desk, frames, lease, orders
from backend.live.models import DEMO_TWIN, LiveTwin
from backend.live.runner import Runner


def take_over():
    """What a worker does once the last holder's lease has run out."""
    LiveTwin.objects.update(leased_until="2000-01-01T00:00Z")
    return Runner(lease.acquire(DEMO_TWIN))


def submit(kind, **arguments):
    caller = Caller(ensure_user("wei", "dispatcher"), "dispatcher")
    order = orders.parse_order(json.dumps({"kind": kind, **arguments}).encode())
    return desk.submit(LiveTwin.objects.get(), caller, order)


def step(runner, count=1):
    """Returns the last frame."""
    for _ in range(count):
        runner.step()
    return json.loads(frames.latest(DEMO_TWIN))


def finish_jump(runner):
    while (frame := step(runner))["clock"]["jumping"]:
        pass
    return frame


def moving_train(frame):
    return max(frame["trains"], key=lambda train: train["speed_mps"])["id"]
