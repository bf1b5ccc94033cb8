"""The accounts of a live twin, and the optimiser's jobs. test_rehearsals.py has the job's steps."""

import json

import pytest
from typer.testing import CliRunner

from backend.cli.timetable import app
from backend.energy import optimisations
from backend.lines.store import import_line
from backend.live import frames, network
from tests.support.lines import three_stations
from tests.support.live import step
from tests.support.plans import SEVEN, Api, trip
from twin.errors import InputError
from twin.formats.linefile import dump_line
from twin.formats.timetable import read_timetable

ENERGY = "/api/v1/twins/demo/energy"
JOBS = "/energy-optimisations"


def lopsided(name="1"):
    """Far more slack from A to B than from B to C."""
    made = trip(name, run_s=150)
    made["calls"][2]["arrival_s"] = SEVEN + 300
    return made


@pytest.fixture
def api(program):
    return Api(program("planner"), import_line(three_stations()).line.key)


def start(api, draft, status=202, **more):
    body = {"timetable": int(draft.rpartition("/")[2]), **more}
    return api("POST", f"{api.line}{JOBS}", body, status)


def finished(api, job):
    optimisations.work(job["id"])
    return api.get(f"{JOBS}/{job['id']}")


def test_the_accounts_are_renewed_each_second_and_agree_with_the_frame(runner, program):
    viewer = program("viewer")
    assert viewer.get("/api/v1/twins/other/energy").status_code == 404
    frame = step(runner)
    first = viewer.get(ENERGY).json()
    step(runner, network.EVERY_FRAMES)
    second = viewer.get(ENERGY).json()
    frames.client().delete(frames.channel("demo"))

    assert first["energy_kwh"]["drawn"] == pytest.approx(
        frame["indicators"]["energy_kwh"], abs=0.01
    )
    assert [train["id"] for train in first["trains"]] == [train["id"] for train in frame["trains"]]
    assert first["kwh_per_passenger"] > 0
    assert second["energy_kwh"]["drawn"] > first["energy_kwh"]["drawn"]
    assert viewer.get(ENERGY).status_code == 503


def test_a_job_makes_a_draft_of_the_timetable_as_it_was_when_asked(api):
    draft = api.draft(lopsided())
    job = start(api, draft, flat_out=True)
    assert start(api, draft, flat_out=True)["id"] == job["id"]
    api.patch(draft, 2, delete=["1"])

    done = finished(api, job)

    saving, made = done["saving"], api.get(f"/timetables/{done['draft']}")
    drawn = [saving[day]["energy_kwh"]["drawn"] for day in ("after", "before", "flat_out")]
    assert (done["state"], drawn) == ("done", sorted(drawn))
    assert made["name"] == f"Weekday (−{saving['saved']:.1%} kWh)"
    assert made["conflicts"] == []
    first, middle, last = made["trips"][0]["calls"]
    assert [first, last] == lopsided()["calls"][::2]
    assert middle["arrival_s"] < lopsided()["calls"][1]["arrival_s"]
    api("DELETE", f"/timetables/{done['draft']}", status=204)
    assert api.get(f"{api.line}{JOBS}") == [done | {"draft": None}]


def test_there_is_no_draft_without_a_gain_or_after_a_failure(api, monkeypatch):
    nonstop = lopsided()
    del nonstop["calls"][1]

    same, empty = (finished(api, start(api, api.draft(*trips))) for trips in ([nonstop], []))
    monkeypatch.setattr(optimisations, "LONGEST_S", 0)
    slow = finished(api, start(api, api.draft(lopsided())))

    assert (same["state"], same["saving"]["saved"], same["draft"]) == ("done", 0, None)
    assert (empty["state"], empty["problems"][0]["code"]) == ("failed", "nothing_to_run")
    assert (slow["state"], slow["draft"]) == ("failed", None)


def test_bad_requests_are_refused_and_jobs_are_bounded(api, program, monkeypatch):
    monkeypatch.setattr(optimisations, "MAX_UNFINISHED", 1)
    draft, viewer = api.draft(lopsided()), Api(program("viewer"), three_stations().id)
    for bad, named in (
        ({"wishes": {"most_shift_s": 61}}, "most_shift_s"),
        ({"demand": 999}, "no demand"),
        ({"revision": 1}, "either"),
    ):
        assert named in start(api, draft, 422, **bad)["detail"]
    start(viewer, draft, 403)

    job = f"{JOBS}/{start(api, draft)['id']}"
    start(api, draft, 429, name="Another")
    viewer("POST", f"{job}/cancel", status=403)
    assert api("POST", f"{job}/cancel")["state"] == viewer.get(job)["state"] == "cancelled"


def test_the_command_writes_a_draft_and_its_figures_but_not_over_its_input(tmp_path):
    line, given = tmp_path / "line.toml", tmp_path / "timetable.csv"
    line.write_text(dump_line(three_stations()), encoding="utf-8")
    rows = "1,,A,,07:00:00\n1,,B,07:02:30,07:03:10\n1,,C,07:05:00,\n"
    given.write_text(f"trip,service,station,arrival,departure\n{rows}")

    def run(out, *options):
        inputs = ["--line", line, "--timetable", given, "--out", out, *options]
        return CliRunner().invoke(app, ["save-energy", *map(str, inputs)])

    made = run(tmp_path / "out", "--keep-dwells")

    assert made.exit_code == 0, made.output
    saved = json.loads((tmp_path / "out" / "saving.json").read_text())["saved"]
    assert f"draws {saved:.1%} less" in made.stdout
    middle = read_timetable(tmp_path / "out" / "timetable.csv", three_stations()).trips[0].calls[1]
    assert middle.departure_s - middle.arrival_s == 40
    for refused, named in (run(tmp_path), "also an input"), (run("x", "--margin", 99), "--margin"):
        assert isinstance(refused.exception, InputError)
        assert named in str(refused.exception)
