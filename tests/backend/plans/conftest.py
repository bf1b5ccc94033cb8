import pytest

from backend.lines.store import import_line
from tests.support.lines import three_stations
from tests.support.plans import Api


@pytest.fixture
def api_as(program):
    line = import_line(three_stations()).line
    return lambda role: Api(program(role), line.key)


@pytest.fixture
def api(api_as):
    return api_as("planner")
