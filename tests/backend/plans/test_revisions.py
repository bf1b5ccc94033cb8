import datetime

import pytest

from backend.lines.models import Line
from backend.plans import calendars
from backend.plans.models import TimetableRevision
from tests.support.plans import SEVEN, trip

ONE, TWO, THREE = (trip(str(n), SEVEN + 900 * n) for n in (1, 2, 3))
LATER = trip("2", SEVEN + 2000)


def test_a_revision_outlasts_edits_and_the_deletion_of_its_draft(api):
    draft = api.draft(ONE, TWO)
    made = api("POST", f"{draft}/revisions", {"version": 2, "note": "<b>first</b>"}, 201)
    assert api.get(draft)["revision"] == made["number"] == 1

    api.patch(draft, 2, delete=["1"], name="Renamed")
    api("DELETE", draft, status=204)

    api.get(draft, 404)
    assert api.get(f"{api.line}/timetables") == []
    assert api.get(f"{api.line}/revisions") == [made]
    assert api.get(f"/revisions/{made['id']}") == made | {"trips": [ONE, TWO]}
    assert (made["note"], made["created_by"], made["trip_count"]) == ("<b>first</b>", "planner", 2)
    with pytest.raises(TypeError, match="never changes"):
        TimetableRevision.objects.get().save()

    assert api("POST", f"/revisions/{made['id']}/rollback", status=201)["kept_as"] is None
    assert api.get(draft)["trips"] == [ONE, TWO]


def test_only_what_was_seen_and_can_be_rostered_is_published(api):
    draft = api.draft(ONE)
    api.patch(draft, 2, put=[trip("close", SEVEN + 930)])

    assert api("POST", f"{draft}/revisions", {"version": 2}, 409)["trips"] == ["close"]
    assert api.get(draft)["conflicts"]
    assert api.publish(draft)["number"] == 1

    crowd = api.draft(*(trip(str(n), SEVEN + n) for n in range(40)))
    assert "trains" in api.publish(crowd, 422)["detail"]
    assert "no trips" in api.publish(api.draft(), 422)["detail"]


def test_a_comparison_matches_trips_by_id(api):
    fourth = trip("4", SEVEN + 5000)
    first, second = api.revision(ONE, TWO, THREE), api.revision(ONE, LATER, fourth)

    assert api.get(f"/revisions/{first}/comparison/{second}") == {
        "added": [fourth],
        "removed": [THREE],
        "changed": [{"before": TWO, "after": LATER}],
        "unchanged": 1,
    }


def test_a_rollback_is_a_new_revision_and_keeps_unpublished_work(api):
    draft = api.draft(ONE, TWO)
    first = api.publish(draft)
    api.patch(draft, 2, put=[LATER])
    api.publish(draft)
    api.patch(draft, 3, put=[THREE])

    back = api("POST", f"/revisions/{first['id']}/rollback", status=201)

    assert back["number"] == 3
    assert api.get(draft)["trips"] == api.get(f"/revisions/{back['id']}")["trips"] == [ONE, TWO]
    assert api.get(f"/timetables/{back['kept_as']}")["trips"] == [ONE, LATER, THREE]
    assert api.patch(draft, 4, status=409, put=[trip("2", 5000)])["trips"] == ["2"]


def test_a_special_date_comes_before_its_weekday(api):
    work, rest, url = api.revision(ONE), api.revision(TWO), f"{api.line}/calendar"
    calendar = {
        "version": 0,
        "day_types": [
            {"name": "工作日", "revision": work, "weekdays": [1, 2, 3, 4, 5]},
            {"name": "Holiday", "revision": rest, "weekdays": [7]},
        ],
        "dates": [{"date": "2026-10-01", "day_type": "Holiday"}],
    }

    assert api.get(url) == {"version": 0, "day_types": [], "dates": []}
    assert api("PUT", url, calendar) == api.get(url) == calendar | {"version": 1}

    thursday_to_sunday = [datetime.date(2026, 10, day) for day in (1, 2, 3, 4)]
    found = [calendars.revision_on(Line.objects.get().pk, date) for date in thursday_to_sunday]
    assert found == [rest, work, None, rest]
    assert api("PUT", url, calendar | {"dates": []}, 409)["by"] == "planner"


def test_a_bad_calendar_lists_every_problem(api):
    url, date = f"{api.line}/calendar", {"date": "2026-10-01", "day_type": "None"}
    day_types = [{"name": "A", "revision": 2**62, "weekdays": [1]}, {"name": "B", "weekdays": [1]}]

    answer = api("PUT", url, {"version": 0, "day_types": day_types, "dates": [date, date]}, 422)

    for cause in ("no revision", "belongs to 'A'", "more than once", "no day type 'None'"):
        assert cause in answer["detail"]
    assert api.get(url)["version"] == 0
