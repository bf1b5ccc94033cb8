import pytest

from backend.replay.models import Recording
from tests.support.live import moving_train, step, submit


@pytest.fixture
def story(runner):
    """A minute at ten times the speed, with a brake and a failed gateway. Gives its frames."""
    shown = [step(runner)]
    submit("clock.speed", speed=10)
    shown += [step(runner) for _ in range(10)]
    submit("train.emergency_brake", train=moving_train(shown[-1]))
    submit("radio.failure", "admin", element=runner.engine.line.gateways[0].id)
    shown += [step(runner) for _ in range(20)]
    runner.save_checkpoint()
    return shown


@pytest.fixture
def address(story):
    """Of the story's recording."""
    return f"/api/v1/recordings/{Recording.objects.get().pk}"
