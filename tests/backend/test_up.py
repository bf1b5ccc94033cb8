"""Starting, stopping and restarting the real `beamtwin up`."""

import signal
from pathlib import Path

import psutil
import pytest

from tests.support.stack import Stack, beamtwin, eventually, free_port

S1 = Path(__file__).parents[3] / "shared/data/beijing-s1"
STATIONS = "id,name,km\nA,Alpha,0\nB,Beta,1.5\nC,Gamma,3\n"


def make(*arguments):
    done = beamtwin(*arguments)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def small_line(tmp_path_factory):
    """The arguments that start a short line with two hours of service."""
    folder = tmp_path_factory.mktemp("small")
    stations, line, timetable = folder / "small.csv", folder / "small.toml", folder / "day.csv"
    stations.write_text(STATIONS)
    make("line", "new", stations, "--out", line)
    hours = ("--from", "07:00", "--until", "09:00", "--headway", 300)
    make("timetable", "new", "--line", line, *hours, "--out", timetable)
    return "--line", line, "--timetable", timetable


def survivors(processes):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(alive, processes))


def failed_in_the_network(stack):
    health = eventually(lambda: (got := stack.api("/twins/demo/network")).status == 200 and got)
    return [each["id"] for each in health.json()["elements"] if each["state"] == "failed"]


def kill_child(stack, name, missed):
    """`up` is held back until the worker has `missed` it, which a quick restart could prevent."""
    up, log = psutil.Process(stack.process.pid), stack.data_dir / "logs/worker.log"
    known = log.read_text().count(missed)
    up.suspend()
    try:
        next(each for each in up.children() if each.name().startswith(name.lower()[:6])).kill()
        eventually(lambda: log.read_text().count(missed) > known)
    finally:
        up.resume()
    eventually(lambda: f"{name} stopped with status -9, and starts again now." in stack.output)


def causes_of_gaps(stack):
    answer = stack.api("/twins/demo/events?kind=frames_resumed")
    return [each["params"]["cause"] for each in answer.json()] if answer.status == 200 else []


def test_restarts_resume_the_twin_and_no_kind_of_stop_leaves_a_process(tmp_path, small_line):
    with Stack(tmp_path, *small_line) as stack:
        platform = stack.api("/twins/demo/line").json()["platforms"][0]["id"]
        stack.command("platform.hold", platform=platform)
        stack.command("clock.speed", speed=3)
        assert failed_in_the_network(stack) == []
        assert stack.command("radio.outage", network="A").status == 200
        assert failed_in_the_network(stack) == ["A"]

        # Only Linux signals the orphans of a killed process.
        hardest = signal.SIGKILL if psutil.LINUX else signal.SIGINT
        for how, arguments in ((hardest, small_line), (signal.SIGTERM, ())):
            before, processes = stack.state(lambda s: s["clock"]["speed"] == 3), stack.processes()
            status = stack.stop(how)
            if how == signal.SIGKILL:
                eventually(lambda processes=processes: not survivors(processes))
            else:
                assert (status, survivors(processes)) == (0, [])
            assert "Traceback" not in stack.output

            stack.start(*arguments)
            after = stack.state()
            assert "Resuming" in stack.output
            assert (after["held"], after["clock"]["speed"]) == ([platform], 3)
            assert failed_in_the_network(stack) == ["A"]
            assert after["seq"] > before["seq"]
            assert after["t"] - before["t"] == pytest.approx(0.6 * (after["seq"] - before["seq"]))

        # A child that dies is named and started again, and the gap is logged.
        for name, missed, cause in (
            ("PostgreSQL", "has lost the database", "database"),
            ("Valkey", "are not published", "broker"),
        ):
            kill_child(stack, name, missed)
            eventually(lambda cause=cause: cause in causes_of_gaps(stack))
        next(each for each in stack.processes() if "backend.launch.web" in each.cmdline()).kill()
        eventually(lambda: "The web server stopped" in stack.output)
        eventually(lambda: "web" in causes_of_gaps(stack))
        assert stack.command("platform.release", platform=platform).status == 200
        stack.state(lambda state: state["held"] == [])


@pytest.fixture(scope="module")
def guest(tmp_path_factory, small_line, servers):
    """The short line, on servers that `up` did not start."""
    with Stack(tmp_path_factory.mktemp("guest"), *small_line, "--web", 2, **servers) as stack:
        yield stack
        processes = stack.processes()
        assert (stack.stop(signal.SIGINT), survivors(processes)) == (0, [])
        assert "Traceback" not in stack.output


def test_the_twin_rolls_over_into_the_next_day(guest):
    assert not {"postgres", "valkey-server"} & {each.name() for each in guest.processes()}
    guest.command("clock.jump", t=26.9 * 3600)
    guest.command("clock.speed", speed=60)
    guest.state(lambda state: state["day"] == 1)

    for t in (28_830, 27_030):  # 08:00:30, then back to 07:30:30 of the new day
        guest.command("clock.pause")
        guest.command("clock.jump", t=t)
        state = guest.state(lambda state, t=t: state["t"] == pytest.approx(t))
        assert state["day"] == 1
        assert any(train["speed_mps"] > 0 for train in state["trains"])


@pytest.mark.skipif(not S1.exists(), reason="../shared/data is absent")
def test_beijing_s1_runs_live_in_place_of_another_line(tmp_path, guest):
    line = tmp_path / "s1.toml"
    make("line", "new", S1 / "stations.csv", "--out", line)
    pause = guest.command("clock.pause").json()["id"]
    small = guest.state()["line"]

    guest.restart("--line", line, "--timetable", S1 / "timetable.csv")

    first = guest.state()
    assert (first["indicators"]["trips_planned"], first["clock"]["paused"]) == (256, False)
    guest.command("clock.speed", speed=60)
    done = first["indicators"]["trips_completed"] + 3
    later = guest.state(lambda state: state["indicators"]["trips_completed"] >= done)
    guest.command("clock.pause")
    assert later["indicators"]["safety_violations"] == 0
    assert {each["id"] for each in guest.api("/lines").json()} == {small, first["line"]}
    assert pause in [each["id"] for each in guest.api("/twins/demo/commands").json()]


def test_bad_files_are_refused_before_anything_starts(tmp_path, small_line):
    timetable, data = tmp_path / "bad.csv", tmp_path / "data"
    timetable.write_text(small_line[3].read_text().replace(",B,", ",Nowhere,", 1))

    for arguments, cause in (
        ((*small_line[:2], "--timetable", timetable), "Nowhere"),
        (("--line", tmp_path / "missing.toml", *small_line[2:]), "missing.toml"),
        (small_line[:2], "needs --timetable"),
    ):
        done = beamtwin("up", "--port", free_port(), "--data-dir", data, *arguments)
        assert done.returncode == 2
        assert cause in done.stderr
        assert not data.exists()


def test_a_database_that_does_not_answer_is_one_line(tmp_path):
    url = f"postgresql://user:hunter2@/db?host={tmp_path}"
    done = beamtwin("token", "wei", "--role", "viewer", "--data-dir", tmp_path, DATABASE_URL=url)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert done.stderr.startswith("DATABASE_URL: ")
    assert "hunter2" not in done.stderr


def test_an_unknown_time_zone_is_one_line(tmp_path):
    done = beamtwin("link", "--data-dir", tmp_path, BEAMTWIN_TIME_ZONE="Beijing")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "BEAMTWIN_TIME_ZONE: there is no time zone 'Beijing'" in done.stderr


def test_account_commands_work_while_nothing_runs(tmp_path):
    data = ("--data-dir", tmp_path)

    token = beamtwin("token", "wei", "--role", "planner", *data)
    password = beamtwin("password", "wei", *data, stdin="a long beam hangs high\n")
    stranger = beamtwin("link", "nobody-here", *data)

    assert (token.returncode, len(token.stdout.split())) == (0, 1)
    assert (password.returncode, password.stdout) == (0, "")
    assert (stranger.returncode, stranger.stdout) == (2, "")
    assert "give --role" in stranger.stderr
    assert not (tmp_path / "postgres/data/postmaster.pid").exists()
