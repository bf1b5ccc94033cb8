"""Sweeps, with this test as the batch worker."""

import csv
import io

import pytest

from backend.core.jobs import State
from backend.live import twins
from backend.live.inputs import Inputs
from backend.sweeps import pieces, store
from backend.sweeps.models import Piece
from tests.support.lines import small_timetable, three_stations
from tests.support.plans import Api


def never():
    return False


@pytest.fixture
def api(program):
    _, revision = twins.store(Inputs(three_stations(), small_timetable(), "Day"))
    planner = Api(program("planner"), three_stations().id)
    planner.revision_id = revision.pk
    return planner


def start(api, status=202, **design):
    answer = api(
        "POST", f"{api.line}/sweeps", {"revision": api.revision_id, "design": design}, status
    )
    return f"/sweeps/{answer['id']}" if status == 202 else answer["detail"]


def test_the_parameters_act_and_a_point_that_cannot_run_says_why(api):
    path = start(api, kind="day", grid={"headway_s": [60, 1200], "demand": [0.5, 1]})
    while piece := pieces.next_piece():
        pieces.work(piece, never, never)

    tight, _, half, full = api.get(f"{path}/results")["means"]
    table = api.client.get(f"/api/v1{path}/results.csv").content.decode()
    rows = list(csv.DictReader(io.StringIO(table)))
    assert api.get(path)["progress"] == 1
    assert (tight["runs"], full["figures"]["trips_completed"]) == (0, 4)
    entered = [each["figures"]["passengers_entered"] for each in (half, full)]
    assert entered[1] == pytest.approx(2 * entered[0], rel=0.02) and entered[0] > 10
    assert [bool(row["problem"]) for row in rows] == [True, True, False, False]


def test_sweeps_take_turns_and_a_cancelled_one_keeps_what_is_done(api):
    first, second = start(api, seeds=[1, 2, 3]), start(api, seeds=[4])
    for _ in range(2):
        pieces.work(pieces.next_piece(), never, never)

    cancelled = api("POST", f"{first}/cancel")

    assert (cancelled["state"], cancelled["pieces"]) == ("cancelled", {"done": 1, "cancelled": 2})
    assert [row["seed"] for row in api.get(f"{first}/results")["rows"]] == [1]
    assert (api.get(second)["state"], pieces.next_piece()) == ("done", None)


def test_a_piece_gives_way_to_other_jobs_and_is_left_to_the_next_worker_at_a_stop(api):
    start(api)
    seen = []

    def job_is_running():
        seen.append(Piece.objects.get().progress)
        return True

    pieces.work(pieces.next_piece(), lambda: len(seen) > 3, job_is_running)

    assert len(set(seen)) == 1
    assert Piece.objects.values_list("state", "losses").get() == (State.QUEUED, 0)


def test_a_piece_that_keeps_losing_its_worker_fails(api):
    path = start(api)
    for _ in range(pieces.MOST_LOSSES):
        assert pieces.next_piece()
        Piece.objects.update(state=State.RUNNING, heard_at="2000-01-01T00:00Z")
        pieces.requeue_lost()

    assert api.get(path)["state"] == "failed"
    assert "lost 3 times" in api.get(f"{path}/results")["rows"][0]["problems"][0]["cause"]


def test_a_bad_design_is_refused_with_its_cause(api, program):
    for design, cause in (
        ({"grid": {"demand": [1]}}, "no parameter of a trial"),
        ({"grid": {"scale": []}}, "at least one"),
        ({"grid": {"scale": [-1]}}, "from 0 to 1000"),
        ({"grid": {"headway_s": [90.5]}}, "whole number"),
        ({"seeds": [1, 1]}, "more than once"),
        ({"seeds": list(range(501)), "grid": {"scale": [1, 2]}}, "1002 pieces"),
        ({"kind": "day", "days": 2}, "only for a trial"),
    ):
        assert cause in start(api, 422, **design)
    Api(program("viewer"), "")("POST", f"{start(api)}/cancel", status=403)
    for _ in range(store.MOST_UNFINISHED - 1):
        start(api)
    assert "under way" in start(api, 429)
