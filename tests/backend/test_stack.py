"""The API and the WebSocket of a real `beamtwin up`: PostgreSQL, Valkey, Celery and uvicorn."""

import json
import os
import re
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.cookies import SimpleCookie
from pathlib import Path

import msgspec
import psycopg
import pytest
import redis
from websockets.exceptions import ConnectionClosedError, InvalidStatus
from websockets.sync.client import connect

from backend.live.slices import SLICE_FRAMES
from backend.settings import database
from tests.support import manual
from tests.support.forks import HOLD
from tests.support.fuzz.api import ApiFuzzer
from tests.support.live import moving_train
from tests.support.plans import trip
from tests.support.stack import PATIENCE_S, Stack, beamtwin, eventually, free_port
from twin.formats.text import MAX_FILE_BYTES
from twin.view import TwinView


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """One of its own, as these tests move the clock. Its path is too long for a socket."""
    folder = tmp_path_factory.mktemp("stack") / ("长 path " * 15)
    folder.mkdir()
    with Stack(folder) as running:
        yield running


def watch(stack, path="/ws/twins/demo", origin=None, **headers):
    url = f"ws://127.0.0.1:{stack.port}{path}"
    return connect(url, origin=origin, additional_headers=headers, proxy=None, open_timeout=60)


def bearer(stack):
    return {"Authorization": f"Bearer {stack.token('wall', 'viewer')}"}


def session(stack, role="viewer"):
    answer = stack.request("GET", stack.sign_in_link(role).removeprefix(stack.url))
    cookies = SimpleCookie("; ".join(answer.headers.get_all("Set-Cookie")))
    return {"Cookie": f"sessionid={cookies['sessionid'].value}"}


def receive(socket):
    return json.loads(socket.recv(PATIENCE_S))


def test_it_opens_in_the_peak_with_a_link_that_works_once(stack):
    link = stack.output.split()[-1].removeprefix(stack.url)

    assert [stack.request("GET", link).status for _ in range(2)] == [302, 200]
    state = stack.state()
    assert 6 * 3600 < state["t"] < 10 * 3600
    assert sum(train["speed_mps"] > 0 for train in state["trains"]) >= 3
    eventually(lambda: stack.request("GET", "/healthz").status == 200)


def test_static_files_are_served_compressed(stack):
    answer = stack.request("GET", "/static/ninja/swagger-ui.css", None, {"Accept-Encoding": "gzip"})
    assert (answer.status, answer.headers["Content-Encoding"]) == (200, "gzip")


def test_a_snapshot_then_frames_with_no_tick_lost_between_slices(stack):
    with watch(stack, **bearer(stack)) as socket:
        first, *rest = (receive(socket) for _ in range(SLICE_FRAMES + 5))
        (deflate,) = socket.protocol.extensions

    assert len(msgspec.json.encode(first)) < 2**deflate.remote_max_window_bits  # or it packs badly
    assert first["type"] == "snapshot"
    assert set(first) >= {*TwinView.__struct_fields__, "seq", "sent_at", "clock"}
    assert first["clock"] == {"speed": 1, "paused": False, "jumping": False}
    assert "frame" in {message["type"] for message in rest}
    for before, message in zip([first, *rest], rest, strict=False):
        assert message["seq"] > before["seq"]
        assert message["type"] == "snapshot" or message["seq"] == before["seq"] + 1
        assert message["t"] - first["t"] == pytest.approx(0.2 * (message["seq"] - first["seq"]))


def test_viewers_share_one_subscription(stack):
    broker = redis.Redis.from_url(stack.server_urls()["REDIS_URL"])
    with broker, watch(stack, **bearer(stack)) as one, watch(stack, **bearer(stack)) as two:
        assert receive(one)["type"] == receive(two)["type"] == "snapshot"
        (channel,) = broker.pubsub_channels("beamtwin:*")
        assert broker.pubsub_numsub(channel) == [(channel, 1)]
        one.close()
        two.close()
        eventually(lambda: not broker.pubsub_channels("beamtwin:*"))


def test_the_socket_checks_identity_and_origin(stack):
    cookie, other_port = session(stack), f"http://127.0.0.1:{stack.port + 1}"
    with watch(stack, origin=stack.url, **cookie) as socket:
        assert receive(socket)["type"] == "snapshot"

    for options in (
        {"origin": stack.url},
        {"Authorization": "Bearer wrong"},
        cookie,
        {"origin": other_port, **cookie},
        {"origin": "null", **cookie},
        {"origin": other_port, **bearer(stack)},
        {"path": "/ws/twins/other", **bearer(stack)},
        {"path": "/ws/nothing", **bearer(stack)},
    ):
        with pytest.raises(InvalidStatus, match="403"), watch(stack, **options):
            pass


def test_a_fork_can_be_read_watched_and_commanded_as_soon_as_it_is_made(stack):
    """As an outside program meets a fork."""
    headers = {"Authorization": f"Bearer {stack.token('forker', 'dispatcher')}"}

    made = stack.request("POST", "/api/v1/twins/demo/forks", headers=headers)

    twin = f"/twins/{made.json()['id']}"
    state = stack.api(f"{twin}/state")
    assert (made.status, state.status) == (201, 200)
    assert state.json()["line"] == stack.state()["line"]
    with watch(stack, f"/ws{twin}", **headers) as socket:
        first = json.loads(socket.recv())
        assert stack.api(f"{twin}/commands", HOLD).status in (200, 202)
        held = next(frame for frame in map(json.loads, socket) if "JH-U" in frame["held"])
    assert (first["type"], first["clock"]["paused"]) == ("snapshot", False)
    assert held["t"] > made.json()["origin"]["t"]
    assert "JH-U" not in stack.state()["held"]
    assert stack.api(f"/sandboxes/{made.json()['id']}", {}, method="DELETE").status == 204


def test_a_brake_command_stops_a_train_and_is_audited(stack):
    train = moving_train(stack.state())

    def seen(state):
        return next(each for each in state["trains"] if each["id"] == train)

    assert stack.command("train.emergency_brake", train=train).status == 200
    stack.command("clock.speed", speed=20)
    state = stack.state(lambda state: seen(state).get("brake") and seen(state)["speed_mps"] == 0)
    assert ("emergency_brake", train) in [
        (each["code"], each["subject"]) for each in state["alarms"]
    ]

    eventually(lambda: stack.command("train.release_brake", train=train).status == 200)
    stack.state(lambda state: seen(state)["speed_mps"] > 0)
    refused = stack.command("train.release_brake", train=train)
    stack.command("clock.speed", speed=1)

    assert (refused.status, refused.json()["blocker"]) == (409, "not_braked")
    entry = stack.api("/twins/demo/commands").json()[-1]
    assert (entry["user"], entry["kind"]) == ("robot", "train.emergency_brake")
    assert (entry["arguments"], entry["result"]) == ({"train": train}, "applied")
    assert entry["tick"] * 0.2 < state["t"]


def test_a_socket_takes_commands_until_its_session_ends(stack):
    csrf = "x" * 32
    cookie, platform = session(stack, "dispatcher"), "JH-U"
    command = {"kind": "platform.hold", "platform": platform}
    with watch(stack, origin=stack.url, **cookie) as socket:
        socket.send(json.dumps({"type": "command", "id": "h", "command": command}))
        answer = next(each for each in map(json.loads, socket) if each["type"] == "answer")
        stack.state(lambda state: platform in state["held"])
        stack.command("platform.release", platform=platform)

        headers = {"Cookie": f"{cookie['Cookie']}; csrftoken={csrf}", "X-CSRFToken": csrf}
        assert stack.request("POST", "/sign-out", None, headers).status == 302
        with pytest.raises(ConnectionClosedError) as closed:
            eventually(lambda: not receive(socket))

    assert (answer["id"], answer["user"], answer["channel"]) == ("h", "dispatcher", "websocket")
    assert closed.value.rcvd.code == 4401


def test_of_racing_confirmations_exactly_one_counts(stack):
    request = "/twins/demo/commands", {"kind": "train.release_brake", "train": "none"}
    confirmation = {"Confirmation": stack.api(*request).json()["confirmation"]}

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: stack.api(*request, confirmation), range(6)))

    assert [answer.json()["result"] for answer in answers].count("mismatched") == 5


def test_racing_retries_make_one_command(stack):
    before = len(stack.api("/twins/demo/commands").json())
    request = ("/twins/demo/commands", {"kind": "clock.resume"}, {"Idempotency-Key": "race"})

    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: stack.api(*request), range(8)))

    assert len({answer.json()["id"] for answer in answers}) == 1
    assert len(stack.api("/twins/demo/commands").json()) == before + 1


@pytest.mark.skipif(not shutil.which("curl"), reason="the manual uses curl")
def test_the_manuals_examples_work_as_printed(stack, tmp_path):
    def written(name):
        return (tmp_path / name).read_text()

    def log():
        entries = stack.api("/twins/demo/commands?user=mei").json()
        return entries[0]["tick"] and [(each["kind"], each["result"]) for each in entries[::-1]]

    manual.furnish(tmp_path)
    quick = [each for each in manual.examples(manual.API) if not each.slow]

    done = manual.follow(quick, tmp_path, stack)

    assert done.returncode == 0, done.stderr
    kinds = ("section.block", "section.unblock", "alarm.acknowledge", "plan.publish")
    assert eventually(log) == [(kind, "applied") for kind in kinds]
    job = json.loads(written("rehearsal.json"))
    assert (job["state"], job["progress"], job["version"]) == ("done", 1, 2)
    assert job["report"]["summary"]["trips_completed"] == 2
    assert "X2,,LW,,23:41:00" in written("published.csv")
    errors = json.loads(written("compared.json"))["errors"]
    assert [each["count"] for each in errors.values()] == [3, 2, 1]


def test_of_racing_edits_of_one_trip_exactly_one_is_saved(stack):
    draft = stack.api("/lines/yunxi/drafts", {"name": "Race"}).json()
    path = f"/timetables/{draft['id']}"
    trips = [trip("1", 30_000 + n, ("YQ", "LW", "QS")) for n in range(6)]

    def put(each):
        return stack.api(path, {"version": 1, "put": [each]}, method="PATCH").status

    with ThreadPoolExecutor(len(trips)) as pool:
        statuses = list(pool.map(put, trips))

    assert sorted(statuses) == [200] + [409] * 5
    assert stack.api(path).json()["trips"] == [trips[statuses.index(200)]]


def test_a_proxy_that_is_not_configured_is_not_believed(stack):
    token = "a" * 32
    form = f"username=forwarded&password=wrong&csrfmiddlewaretoken={token}"
    headers = {
        "Content-Type": "application/x-www-form-urlencoded",
        "Cookie": f"csrftoken={token}",
        "X-Forwarded-For": "192.0.2.1",
        "X-Forwarded-Proto": "https",  # believed, it would make Django ask for a Referer
    }
    assert stack.request("POST", "/sign-in", form, headers).status == 200

    with psycopg.connect(stack.server_urls()["DATABASE_URL"]) as database:
        query = "SELECT host(ip_address) FROM axes_accessattempt WHERE username = 'forwarded'"
        assert database.execute(query).fetchall() == [("127.0.0.1",)]


def test_a_request_too_large_is_refused_before_it_is_sent(stack):
    for path, size, limit in (
        ("/lines/yunxi/timetables", MAX_FILE_BYTES + 10**6, f"{MAX_FILE_BYTES // 10**6} MB"),
        ("/lines", 20_000_001, "20 MB"),
    ):
        answer = stack.request("POST", f"/api/v1{path}", b"", {"Content-Length": str(size)})
        assert (answer.status, limit in answer.json()["detail"]) == (413, True)

    chunks = (b" " * 1_000_000 for _ in range(21))
    assert stack.request("POST", "/api/v1/lines/yunxi/drafts", chunks).status == 413


def test_a_port_in_use_is_one_line(stack, tmp_path):
    done = beamtwin("up", "--port", stack.port, "--data-dir", tmp_path)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert f"{stack.port}: cannot listen: address already in use" in done.stderr


def test_a_second_up_on_the_data_folder_is_one_line(stack):
    done = beamtwin("up", "--port", free_port(), "--data-dir", stack.data_dir)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert f"process {stack.process.pid}" in done.stderr


def test_account_commands_use_the_servers_of_a_running_up(stack):
    data = "--role", "viewer", "--data-dir", stack.data_dir
    token, link = (beamtwin(name, "lu", *data).stdout.strip() for name in ("token", "link"))

    me = stack.request("GET", "/api/v1/me", None, {"Authorization": f"Bearer {token}"})
    assert me.json()["name"] == "lu"
    assert stack.request("GET", link.removeprefix(stack.url)).status == 302


def test_the_servers_listen_only_in_private(stack):
    listening = {
        connection.laddr.port
        for process in stack.processes()
        if process.name() != "postgres" or process.ppid() == stack.process.pid
        for connection in process.net_connections("tcp")
        if connection.status == "LISTEN"
    }
    assert listening == {stack.port}
    for path in (*(each.parent for each in server_sockets(stack)), *stack.data_dir.iterdir()):
        assert path.name == "static" or stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def server_sockets(stack):
    urls = stack.server_urls()
    postgres = Path(database(urls["DATABASE_URL"])["HOST"], ".s.PGSQL.5432")
    return [postgres, Path(urls["REDIS_URL"].removeprefix("unix://"))]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_another_local_user_is_refused(stack):
    visit = (
        "import os, pwd, socket, sys; os.setuid(pwd.getpwnam(sys.argv[1]).pw_uid);"
        "socket.socket(socket.AF_UNIX).connect(sys.argv[2])"
    )
    for path in server_sockets(stack):
        owner, other = (
            subprocess.run(
                [sys.executable, "-c", visit, user, path], capture_output=True, text=True
            )
            for user in ("root", "nobody")
        )
        assert owner.returncode == 0
        assert "PermissionError" in other.stderr


def test_generated_requests_get_the_answers_that_the_schema_lists(stack):
    """Last, as it leaves litter. tests/benchmarks/api_fuzz.py tries every route."""
    fuzzer = ApiFuzzer(stack, seed=1)
    sample = re.compile(r"/(drafts|demands|shares|spares|orders|alarms|frames|\{draft_id\})$")

    for operation in fuzzer.operations():
        if sample.search(operation.path):
            fuzzer.exercise(operation, examples=3)

    assert fuzzer.failures == {}
    assert len(fuzzer.succeeded) >= 8 and fuzzer.statuses[422]
