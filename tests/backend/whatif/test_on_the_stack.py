"""As an outside program meets a fork."""

import json

from websockets.sync.client import connect

from tests.support.forks import HOLD


def test_a_fork_can_be_read_watched_and_commanded_as_soon_as_it_is_made(stack):
    headers = {"Authorization": f"Bearer {stack.token('forker', 'dispatcher')}"}

    made = stack.request("POST", "/api/v1/twins/demo/forks", headers=headers)

    twin = f"/twins/{made.json()['id']}"
    state = stack.api(f"{twin}/state")
    assert (made.status, state.status) == (201, 200)
    assert state.json()["line"] == stack.state()["line"]
    with connect(f"ws://127.0.0.1:{stack.port}/ws{twin}", additional_headers=headers) as socket:
        first = json.loads(socket.recv())
        assert stack.api(f"{twin}/commands", HOLD).status in (200, 202)
        held = next(frame for frame in map(json.loads, socket) if "JH-U" in frame["held"])
    assert (first["type"], first["clock"]["paused"]) == ("snapshot", False)
    assert held["t"] > made.json()["origin"]["t"]
    assert "JH-U" not in stack.state()["held"]
    assert stack.api(f"/sandboxes/{made.json()['id']}", {}, method="DELETE").status == 204
