import pytest

from backend.live import desk
from backend.sandboxes import tasks
from tests.support.drills import Classroom


@pytest.fixture(autouse=True)
def the_test_is_the_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)
    monkeypatch.setattr(tasks.prepare, "delay", lambda sandbox_id: None)


@pytest.fixture
def instructor(runner, program):
    return program("instructor")


@pytest.fixture
def viewer(program):
    return program("viewer")


@pytest.fixture
def planner(program):
    return program("planner")


@pytest.fixture
def room(instructor, viewer, planner):
    """The train-fire drill before its start. Neither trainee's account is a dispatcher's."""
    return Classroom(instructor, {"viewer": ["dispatcher"], "planner": ["passenger_dispatcher"]})
