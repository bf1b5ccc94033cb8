import pytest

from tests.support.books import Staff, command


@pytest.fixture
def paused(runner):
    command(runner, "clock.pause")
    return runner


@pytest.fixture
def li(paused):
    return Staff("li")
