"""The shared stack with a second web process and a standby, as operators and guests see it."""

import json
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from backend.launch import commands
from backend.launch.folder import DataFolder
from backend.launch.process import running
from backend.launch.web import Address
from tests.support.metrics import total
from tests.support.stack import PATIENCE_S, eventually, own_environment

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


def beside(stack, name, command, **popen):
    log, environment = DataFolder(stack.data_dir).log(name), own_environment(**stack.server_urls())
    return running(name, command, log, env=environment, **popen)


@pytest.fixture
def second_port(stack):
    """A port of its own lets a test choose the process."""
    address = Address("127.0.0.1", 0)
    address.listen()
    descriptor = address.socket.fileno()
    command = [*commands.PYTHON, "backend.launch.web", str(descriptor)]
    with address.socket, beside(stack, "second", command, pass_fds=[descriptor]):
        yield address.port


@pytest.fixture
def standby(stack):
    with beside(stack, "standby", commands.worker("live", name="standby")):
        yield
    last = stack.state()["seq"]
    stack.state(lambda state: state["seq"] > last + 1)


def scrape(stack):
    headers = {"Authorization": f"Bearer {stack.token('prometheus', 'viewer')}"}
    return stack.request("GET", "/metrics", headers=headers).body.decode()


def open_socket(port, path, secret):
    headers = {"Authorization": f"Bearer {secret}"}
    options = {"open_timeout": PATIENCE_S, "max_queue": None, "proxy": None}
    return connect(f"ws://127.0.0.1:{port}{path}", additional_headers=headers, **options)


def read_until(socket, **fields):
    while not fields.items() <= json.loads(socket.recv(PATIENCE_S)).items():
        pass


def test_presenting_counting_and_revoking_span_the_web_processes(stack, second_port):
    link = stack.api("/twins/demo/shares", {}).json()
    secret, room = link["url"].partition("#")[2], f"/ws/shares/{link['id']}"
    with ExitStack() as sockets:

        def on_each(path):
            ports = stack.port, second_port
            return [sockets.enter_context(open_socket(port, path, secret)) for port in ports]

        viewers, audience = on_each("/ws/twins/demo"), on_each(f"{room}/audience")
        presenter = open_socket(stack.port, f"{room}/presenter", stack.token("robot", "admin"))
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


def test_an_admin_switches_over_and_page_metrics_and_log_all_show_it(visit, stack, standby):
    def switchovers():
        return total(scrape(stack), "beamtwin_takeovers_total", cause="switchover")

    page = visit(view="/status", webgl=False)
    expect(page.get_by_text("Everything is working.")).to_be_visible()
    cells = page.get_by_role("table", name="Twins").get_by_role("cell")
    expect(cells.nth(3)).to_contain_text("ready")
    heir, before = cells.nth(3).inner_text().split()[0], switchovers()
    extensions, seen = page.evaluate(READ_FRAMES)
    assert extensions.startswith("permessage-deflate")
    assert (seen[0], seen[-3]) == ("snapshot", "answer")

    page.get_by_role("button", name="Switch over").click()
    page.get_by_role("dialog").get_by_role("button", name="Switch over").click()

    expect(cells.nth(2)).to_have_text(heir)
    eventually(lambda: switchovers() == before + 1)
    for timing in "tick_lag", "frame_time", "frame_delay":
        assert total(scrape(stack), f"beamtwin_{timing}_seconds_count", twin="demo") > 0
    names = "web", "worker", "standby", "batch", "sandbox", "scheduler"
    text = "".join((stack.data_dir / "logs" / f"{name}.log").read_text() for name in names)
    records = [json.loads(line) for line in text.splitlines()]
    assert {each["twin"] for each in records if "switchover" in each["message"]} == {"demo"}
    assert "link=" not in text
