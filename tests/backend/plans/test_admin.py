import pytest

from backend.plans.models import Timetable, Trip
from tests.support.admin import edit, filled_in, page_of
from tests.support.plans import SEVEN, trip

ONE, TWO = trip("1"), trip("2", SEVEN + 900)
EARLIER = {"calls-0-departure_s": "6:59:40"}


@pytest.fixture
def draft(api):
    return api.draft(ONE, TWO)


def test_a_time_is_edited_as_a_clock_time_and_other_editors_are_told(api, draft, signed_in):
    edit(signed_in("admin"), Trip.objects.get(key="1"), **EARLIER)

    first, second = api.get(draft)["trips"]
    assert (first["calls"][0]["departure_s"], second) == (SEVEN - 20, TWO)
    assert api.patch(draft, 2, status=409, put=[ONE])["by"] == "admin"


@pytest.mark.parametrize(
    ("model", "theirs", "mine"),
    [(Trip, {"put": [trip("1", 5000)]}, EARLIER), (Timetable, {"name": "New"}, {"name": "Mine"})],
)
def test_a_page_opened_before_a_change_does_not_overwrite_it(
    api, draft, signed_in, model, theirs, mine
):
    browser, url = signed_in("admin"), page_of(model.objects.first())
    form = filled_in(browser, url)
    api.patch(draft, 2, **theirs)
    before = api.get(draft)

    assert "planner changed this" in browser.post(url, form | mine).text
    assert api.get(draft) == before


def test_a_bad_trip_is_explained_and_not_saved(api, draft, signed_in):
    browser, before = signed_in("planner"), api.get(draft)
    for change, message in (
        ({"calls-1-station": "Atlantis"}, "no station Atlantis"),
        ({"calls-1-arrival_s": "7:61"}, "25:10:30"),
        ({"key": "2"}, "Another trip"),
        ({"calls-1-DELETE": "on", "calls-2-DELETE": "on"}, "at least 2"),
    ):
        assert message in edit(browser, Trip.objects.get(key="1"), **change).text
    assert api.get(draft) == before


def test_rows_are_added_deleted_and_published(api, draft, signed_in):
    browser, row, add = signed_in("planner"), Timetable.objects.get(), "/admin/plans/trip/add/"
    calls = {"calls-0-station": "A", "calls-0-departure_s": "25:00", "calls-1-station": "B"}

    browser.post(add, filled_in(browser, add) | calls | {"timetable": row.pk, "key": "3"})
    browser.post(f"/admin/plans/trip/{row.trips.get(key='1').pk}/delete/", {"post": "yes"})
    browser.post("/admin/plans/timetable/", {"action": "publish", "_selected_action": row.pk})

    found = api.get(draft)
    assert ([each["id"] for each in found["trips"]], found["revision"]) == (["2", "3"], 1)
    assert api.patch(draft, 2, status=409, put=[ONE])["trips"] == ["1"]
