"""The captioned tours: scenarios of one case, written for people who are no engineers."""

from functools import cache

from twin.errors import InputError
from twin.formats.fixtures import FIXTURES
from twin.formats.scenario import read_scenario
from twin.scenario.model import Scenario

FIRST_DEPARTURE_S = 8 * 3600 + 30 * 60  # later than in the acceptance tests, for the daylight


@cache
def read_tours() -> tuple[Scenario, ...]:
    """In the order of their files' names."""
    return tuple(map(read_scenario, sorted((FIXTURES / "tours").glob("*.toml"))))


def find_tour(tour_id: str) -> Scenario:
    tours = {tour.id: tour for tour in read_tours()}
    if tour_id not in tours:
        raise InputError.at("tour", f"must be one of {', '.join(tours)}")
    return tours[tour_id]
