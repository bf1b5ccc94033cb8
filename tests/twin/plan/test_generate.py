import pytest

from tests.support.lines import three_stations
from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.plan.generate import all_stops, stations_between
from twin.timetable import Call


def service(**options):
    options = {"from_s": 6 * 3600, "until_s": 24 * 3600, "headway_s": 180, **options}
    return all_stops(three_stations(), lambda start, end: 90.0, **options)


def test_a_day_at_three_minutes_has_720_trips():
    trips = service().trips

    assert len({trip.id for trip in trips}) == len(trips) == 720
    assert trips[0].calls == (Call("A", None, 21600), Call("B", 21697, 21727), Call("C", 21824))
    assert trips[-1].calls[0] == Call("C", None, 24 * 3600 - 180)


def test_a_service_follows_the_branch_to_its_end():
    line = read_line(DEMO_LINE)

    assert stations_between(line, "FP", "BL") == ["FP", "ZH", "SX", "BL"]
    assert stations_between(line, "BL", "KG") == ["BL", "SX", "XC", "KG"]
    with pytest.raises(InputError, match="from FP to KG without reversing"):
        stations_between(line, "FP", "KG")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"headway_s": 0}, "headway: must be at least 60 s"),
        ({"until_s": 3600}, "until: 01:00:00 is not after 06:00:00"),
        ({"until_s": 48 * 3600 - 1}, "until: the last trip must end before 48:00:00"),
        ({"between": ("A", "A")}, "between: needs two different stations"),
    ],
)
def test_a_bad_request_is_refused(options, expected):
    with pytest.raises(InputError, match=expected):
        service(**options)
