import pytest
from django.db import connection

from backend.live import desk
from backend.sandboxes import tasks as sandboxes
from backend.whatif import forks_api, tasks
from tests.support.plans import Api


@pytest.fixture(autouse=True)
def the_test_is_the_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)
    monkeypatch.setattr(forks_api, "FIRST_FRAME_WAIT_S", 0)
    monkeypatch.setattr(sandboxes.run_slice, "delay", lambda sandbox_id: None)
    monkeypatch.setattr(tasks, "send", lambda trial_id: None)


@pytest.fixture
def api_of(runner, program):
    with connection.cursor() as cursor:  # or a draft's edit may be planned as if they were empty
        cursor.execute("ANALYZE plans_trip, plans_call")
    return lambda role: Api(program(role), runner.engine.line.id)


@pytest.fixture
def planner(api_of):
    return api_of("planner")
