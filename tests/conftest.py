import gc

import pytest

from backend.launch.collector import collect_seldom
from tests.support.stack import Stack

collect_seldom()


def pytest_sessionfinish():
    gc.freeze()  # or pytest ends with seconds of sweeps over all that the tests have cached


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """A real `beamtwin up` on the demo line, shared by all the tests that ask for it."""
    with Stack(tmp_path_factory.mktemp("stack")) as running:
        yield running
