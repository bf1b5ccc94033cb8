"""An installation with two web processes and a standby, as its operator and its guests see it."""

import json
from contextlib import ExitStack

import psutil
import pytest
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from tests.support.disruptions import busy_line_files
from tests.support.metrics import total
from tests.support.stack import PATIENCE_S, Stack, eventually

# Chromium's own inflater reads frames on both sides of an answer, which is not compressed.
READ_FRAMES = """() => new Promise((resolve) => {
    const socket = new WebSocket(`ws://${location.host}/ws/twins/demo`);
    const seen = [];
    socket.onmessage = ({ data }) => {
        if (seen.push(JSON.parse(data).type) === 2) socket.send("{}");
        if (seen.at(-3) === "answer") resolve([socket.extensions, seen]);
    };
    socket.onclose = ({ code }) => resolve([code, seen]);
})"""


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("status")
    with Stack(folder, *busy_line_files(folder), "--web", 2, BEAMTWIN_STANDBY="1") as running:
        yield running


def scrape(stack):
    headers = {"Authorization": f"Bearer {stack.token('prometheus', 'viewer')}"}
    return stack.request("GET", "/metrics", headers=headers).body.decode()


def open_beside(frozen: psutil.Process, stack, path, secret):
    """A socket that the other web process must accept."""
    frozen.suspend()
    try:
        address, headers = (
            f"ws://127.0.0.1:{stack.port}{path}",
            {"Authorization": f"Bearer {secret}"},
        )
        patience = {"open_timeout": PATIENCE_S, "max_queue": None}
        return connect(address, additional_headers=headers, proxy=None, **patience)
    finally:
        frozen.resume()


def read_until(socket, **fields):
    while not fields.items() <= json.loads(socket.recv(PATIENCE_S)).items():
        pass


def test_presenting_counting_and_revoking_span_the_web_processes(stack):
    one, two = (each for each in stack.processes() if "backend.launch.web" in each.cmdline())
    link = stack.api("/twins/demo/shares", {}).json()
    secret, room = link["url"].partition("#")[2], f"/ws/shares/{link['id']}"
    with ExitStack() as sockets:

        def on_each(path):
            return [sockets.enter_context(open_beside(p, stack, path, secret)) for p in (one, two)]

        viewers, audience = on_each("/ws/twins/demo"), on_each(f"{room}/audience")
        presenter = open_beside(one, stack, f"{room}/presenter", stack.token("robot", "admin"))
        sockets.enter_context(presenter)
        presenter.send(json.dumps({"type": "scene", "twin": "demo", "camera": {"x": 1}}))
        for guest in audience:
            read_until(guest, camera={"x": 1})
        read_until(presenter, watching=2, following=2)
        eventually(lambda: total(scrape(stack), "beamtwin_viewers", kind="guest") == 2)

        stack.api(f"/twins/demo/shares/{link['id']}", {}, method="DELETE")

        for socket in *viewers, *audience:
            with pytest.raises(ConnectionClosed, match="4410"):
                read_until(socket, type="never")


def test_an_admin_switches_over_and_page_metrics_and_log_all_show_it(visit, stack):
    page = visit(view="/status", webgl=False)
    expect(page.get_by_text("Everything is working.")).to_be_visible()
    cells = page.get_by_role("table", name="Twins").get_by_role("cell")
    expect(cells.nth(3)).to_contain_text("ready")
    standby = cells.nth(3).inner_text().split()[0]
    extensions, seen = page.evaluate(READ_FRAMES)
    assert extensions.startswith("permessage-deflate")
    assert (seen[0], seen[-3]) == ("snapshot", "answer")

    page.get_by_role("button", name="Switch over").click()
    page.get_by_role("dialog").get_by_role("button", name="Switch over").click()

    expect(cells.nth(2)).to_have_text(standby)
    eventually(lambda: total(scrape(stack), "beamtwin_takeovers_total", cause="switchover") == 1)
    for timing in "tick_lag", "frame_time", "frame_delay":
        assert total(scrape(stack), f"beamtwin_{timing}_seconds_count", twin="demo") > 0
    names = "web", "web-2", "worker", "standby", "batch", "sandbox", "scheduler"
    text = "".join((stack.data_dir / "logs" / f"{name}.log").read_text() for name in names)
    records = [json.loads(line) for line in text.splitlines()]
    assert [each["twin"] for each in records if "switchover" in each["message"]] == ["demo"]
    assert "link=" not in text
