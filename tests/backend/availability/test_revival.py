from backend.launch.process import running
from backend.launch.revival import STARTED_AFTER_S, Revival


def test_a_child_that_is_killed_once_it_has_started_never_waits(tmp_path):
    told, now = [], 0
    with running("It", ["sleep", "60"], tmp_path / "it.log") as child:
        revival = Revival(child, told.append, lambda: now)
        for _ in range(5):
            now += STARTED_AFTER_S + 1
            child.process.kill()
            child.process.wait()
            revival.look()

    assert told == 5 * ["It stopped with status -9, and starts again now."]
