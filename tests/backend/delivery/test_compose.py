"""The compose file's services as local processes, on a database from the stored backups."""

import json
import re
import signal

import pytest
from msgspec.structs import replace
from websockets.sync.client import connect

from tests.backend.samples.write import HELD, STORED, TWIN
from tests.support.compose import DOCKER, Web, cluster, read_services
from tests.support.lines import small_timetable, three_stations
from tests.support.stack import PATIENCE_S, eventually
from twin.formats.linefile import dump_line
from twin.formats.sweep_report import sweep_csv
from twin.formats.timetable import dump_timetable
from twin.formats.trial_rates import DEFAULT_RATES, read_rates
from twin.kernel.state import TICK_S
from twin.proving.sweep import Design, Study, points, run_piece

SECRETS = {"POSTGRES_PASSWORD": "one", "BEAMTWIN_SECRET_KEY": "two"}


def succeeds(done):
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """`ash` comes from the backup. `birch`, on another line, is added by the command."""
    folder = tmp_path_factory.mktemp("compose")
    (folder / "line.toml").write_text(dump_line(replace(three_stations(), id="birch-line")))
    (folder / "day.csv").write_text(dump_timetable(small_timetable()))
    with cluster(folder) as whole:
        for sample in sorted(STORED.glob("backup-*")):
            succeeds(whole.setup.run("restore", sample, "--overwrite"))
        with whole.database() as database:
            [(whole.saved_tick,)] = database.execute("SELECT tick FROM live_run")
        whole.said = succeeds(whole.setup.run(*whole.setup.service["command"])).stderr
        whole.live, whole.batch = whole.start("live"), whole.start("batch", 2)
        webs = whole.start("web", 2)
        whole.start("sandbox")
        whole.start("scheduler")
        files = "--line", folder / "line.toml", "--timetable", folder / "day.csv"
        succeeds(whole.setup.run("twin", "add", "birch", *files))
        for each in {each.service["command"][-1]: each for each in whole.containers}.values():
            eventually(each.is_healthy)
        whole.webs = [Web(each) for each in webs]
        eventually(webs[0].is_healthy)
        yield whole


def test_the_file_has_no_default_secret_no_registry_and_no_root():
    for left_out in SECRETS:
        with pytest.raises(KeyError, match=left_out):
            read_services(**{name: v for name, v in SECRETS.items() if name != left_out})
    services, dockerfile = read_services(**SECRETS), (DOCKER / "Dockerfile").read_text()

    images = [each["image"] for each in services.values()] + re.findall(r"FROM (\S+)", dockerfile)
    assert not any("/" in image for image in images)
    assert all("test" in each["healthcheck"] for name, each in services.items() if name != "setup")
    assert [name for name, each in services.items() if "ports" in each] == ["web"]
    assert re.findall(r"^USER (\d+)", dockerfile, re.MULTILINE) == ["10001"]


def test_the_restored_twin_resumes_where_it_was_and_no_demo_is_made(site):
    state = site.webs[0].api(f"/twins/{TWIN}/state").json()

    assert f"Resuming the twin {TWIN}" in site.said
    assert state["t"] >= site.saved_tick * TICK_S - 0.01
    assert state["held"] == [HELD]
    assert [twin["id"] for twin in site.webs[1].api("/twins").json()] == [TWIN, "birch"]
    assert site.webs[0].request("GET", "/").headers["Location"] == f"/twins/{TWIN}"


def test_two_lines_run_on_two_workers_and_are_watched_through_two_web_processes(site):
    token = succeeds(site.setup.run("token", "lin", "--role", "viewer")).stdout.strip()

    def holders():
        return {twin["holder"] for twin in site.webs[0].api("/workers").json()["twins"]} - {None}

    eventually(lambda: len(holders()) == 2)
    for web in site.webs:
        for twin, line in ((TWIN, three_stations().id), ("birch", "birch-line")):
            eventually(lambda: web.api(f"/twins/{twin}/state").status == 200)  # noqa: B023
            address = f"ws://127.0.0.1:{web.port}/ws/twins/{twin}"
            with connect(address, additional_headers={"Authorization": f"Bearer {token}"}) as feed:
                snapshot, frame = (json.loads(feed.recv(PATIENCE_S)) for _ in range(2))
            assert snapshot["line"] == line
            assert frame["seq"] > snapshot["seq"]


def test_a_sweep_is_spread_outlives_a_worker_and_equals_the_sequential_one(site):
    web, design = site.webs[0], Design("trial", (1, 2, 3), {"scale": (0, 300)})
    [twin, _] = web.api("/twins").json()
    wish = {"revision": twin["revision"], "design": {"seeds": design.seeds, "grid": design.grid}}
    started = web.api(f"/lines/{twin['line']}/sweeps", wish)
    path = f"/sweeps/{started.json()['id']}"

    with site.database() as database:
        victim = site.batch[0].child.process
        its = f"state = 'running' AND worker LIKE '%:{victim.pid}'"

        def caught_at_work():
            victim.send_signal(signal.SIGSTOP)
            caught = database.execute(f"SELECT 1 FROM sweeps_piece WHERE {its}").fetchone()
            victim.send_signal(signal.SIGKILL if caught else signal.SIGCONT)
            return caught

        site.batch[1].child.process.send_signal(signal.SIGSTOP)  # or it might take them all
        eventually(caught_at_work)
        site.batch[1].child.process.send_signal(signal.SIGCONT)
        database.execute(f"UPDATE sweeps_piece SET heard_at = '2000-01-01' WHERE {its}")
    study = Study(three_stations(), small_timetable(), read_rates(DEFAULT_RATES), design)
    in_turn = [run_piece(study, point, lambda share: None) for point in points(design)]

    eventually(lambda: web.api(path).json()["state"] == "done")
    assert web.api(f"{path}/results.csv").body == sweep_csv(design, in_turn)
    assert len({row.figures["troubles"] for row in in_turn}) > 2


def test_a_backup_of_the_running_cluster_is_whole_and_cannot_be_restored_over_it(site, tmp_path):
    file = tmp_path / "now.zip"
    succeeds(site.setup.run("backup", file))

    refused = site.setup.run("restore", file, "--overwrite")

    assert file.stat().st_mode & 0o777 == 0o600
    assert (refused.returncode, "is whole" in refused.stderr) == (2, True)
    assert "is in use" in refused.stderr
    assert site.webs[0].request("GET", "/healthz").status == 200
