import pytest

from backend.foresight import tasks
from backend.live.demo import prepare_demo
from backend.live.inputs import Inputs
from tests.support import live
from tests.support.disruptions import busy_line


@pytest.fixture
def runner(db, monkeypatch):
    """The small busy line at 07:20. What would be sent to a worker is done at once."""
    monkeypatch.setattr(tasks.look_ahead, "delay", tasks.look_ahead)
    monkeypatch.setattr("backend.live.desk.ANSWER_WAIT_S", 0)
    prepare_demo(Inputs(*busy_line(), "busy"))
    running = live.take_over()
    live.submit("clock.jump", t=7 * 3600 + 1200)
    live.submit("clock.pause")
    live.finish_jump(running)
    running.save_checkpoint()
    return running
