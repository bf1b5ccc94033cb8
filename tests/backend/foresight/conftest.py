import pytest

from backend.foresight import tasks
from backend.live.inputs import Inputs
from tests.support import live
from tests.support.disruptions import busy_line
from tests.support.stack import PATIENCE_S


@pytest.fixture(scope="session")
def inputs():
    return Inputs(*busy_line(), "busy")


@pytest.fixture(scope="session")
def peak_rows():
    return {}


@pytest.fixture
def runner(runner, monkeypatch):
    """The small busy line, paused at 07:20. A forecast that is asked for is made at once."""
    monkeypatch.setattr(tasks.look_ahead, "delay", tasks.look_ahead)
    monkeypatch.setattr("backend.live.desk.ANSWER_WAIT_S", 0)
    monkeypatch.setattr("backend.live.frames.FRESH_MS", 1000 * PATIENCE_S)
    live.submit("clock.jump", t=7 * 3600 + 1200)
    live.submit("clock.pause")
    live.finish_jump(runner)
    runner.save_checkpoint()
    return runner
