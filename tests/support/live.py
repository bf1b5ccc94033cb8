"""Drives a live twin by hand, a frame at a time and without waiting for the wall clock."""

import json

from backend.accounts.credentials import Caller, ensure_user
from backend.live import desk, frames, lease, orders
from backend.live.models import DEMO_TWIN, Channel, LiveTwin
from backend.live.runner import Runner

COMMANDS = "/api/v1/twins/demo/commands"


def post(client, body, **headers):
    return client.post(COMMANDS, body, "application/json", headers=headers)


def take_over(twin_id=DEMO_TWIN):
    """What a worker does once the last holder's lease has run out."""
    LiveTwin.objects.filter(pk=twin_id).update(leased_until="2000-01-01T00:00Z")
    return Runner(lease.acquire(twin_id))


def submit(kind, role="dispatcher", **arguments):
    """Queue a command of the user wei, in two steps if it needs them."""
    twin, caller = LiveTwin.objects.get(), Caller(ensure_user("wei", role), role)
    order = orders.parse_order(json.dumps({"kind": kind, **arguments}).encode())
    record = desk.submit(twin, caller, order, desk.Envelope(Channel.REST))
    if record.confirmation:
        second = desk.Envelope(Channel.REST, confirmation=record.confirmation)
        record = desk.submit(twin, caller, order, second)
    return record


def step(runner, count=1):
    """Returns the last frame."""
    for _ in range(count):
        runner.step()
    return json.loads(frames.latest(runner.run.twin_id))


def finish_jump(runner):
    while (frame := step(runner))["clock"]["jumping"]:
        pass
    return frame


def jump(runner, t):
    submit("clock.jump", t=t)
    return finish_jump(runner)


def moving_train(frame):
    return max(frame["trains"], key=lambda train: train["speed_mps"])["id"]
