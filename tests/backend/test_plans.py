import pytest

from backend.core import rows
from backend.plans import store
from backend.plans.models import Timetable
from tests.support.admin import edit
from twin import timetable as plan
from twin.formats.fixtures import DEMO_TIMETABLE
from twin.formats.timetable import dump_timetable, parse_timetable, read_timetable


@pytest.fixture(scope="module")
def timetable(demo_line):
    return read_timetable(DEMO_TIMETABLE, demo_line)


@pytest.fixture
def stored(stored_line, timetable):
    return store.import_timetable(stored_line, "weekday", timetable).timetable


def test_rows_give_back_the_timetable_exactly(stored, timetable):
    assert rows.to_struct(stored, plan.Timetable) == timetable
    assert stored.revisions.get().text == dump_timetable(timetable)


def test_importing_it_again_stores_nothing_more(stored, timetable):
    assert store.import_timetable(stored.line, "again", timetable).timetable == stored
    assert Timetable.objects.count() == 1


def test_a_time_is_edited_as_a_clock_time(signed_in, stored, timetable, demo_line):
    earlier = timetable.trips[0].calls[0].departure_s - 20
    times = {"calls-0-arrival_s": "", "calls-0-departure_s": plan.clock_text(earlier)}

    edit(signed_in("planner"), stored.trips.first(), **times)

    revised = parse_timetable(stored.revisions.first().text.encode(), demo_line)
    assert revised.trips[0].calls[0].departure_s == earlier
    assert revised.trips[1:] == timetable.trips[1:]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"calls-1-station": "Atlantis"}, "Atlantis"), ({"calls-1-arrival_s": "7:61"}, "25:10:30")],
)
def test_a_bad_call_makes_no_revision(signed_in, stored, change, message):
    page = edit(signed_in("planner"), stored.trips.first(), **change)
    assert message in page.text
    assert stored.revisions.count() == 1
