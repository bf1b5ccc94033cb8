import pytest

from backend.plans.models import Trip
from tests.support.admin import edit
from tests.support.plans import SEVEN, trip

BEHIND = {"how": "virtual", "leader": "1", "join": "A", "part": "B", "parts": "moving"}
LEADER, FOLLOWER = trip("1"), trip("2") | {"coupling": BEHIND}
FORMATION = trip("3", SEVEN + 900) | {"coupling": {"how": "mechanical"}}


@pytest.fixture
def draft(api):
    return api.draft(LEADER, FOLLOWER, FORMATION)


def couplings(api, draft):
    return {each["id"]: each["coupling"] for each in api.get(draft)["trips"]}


def test_couplings_are_stored_exported_and_changed(api, draft):
    stored = {"1": None, "2": BEHIND, "3": {"how": "mechanical"}}
    exported = api.client.get(f"/api/v1{draft}/export?form=xlsx").getvalue()

    assert couplings(api, draft) == stored
    assert couplings(api, f"/timetables/{api.upload(exported)['id']}") == stored
    assert api.patch(draft, 2, put=[trip("2")])["version"] == 3
    assert couplings(api, draft) == stored | {"2": None}


def test_a_coupling_that_no_draft_may_hold_is_refused(api, draft):
    for change, cause in (
        ({"join": "Atlantis"}, "no station 'Atlantis'"),
        ({"leader": "1\n"}, "control character"),
        ({"how": "mechanical"}, "has no leader"),
    ):
        put = [FOLLOWER | {"coupling": BEHIND | change}]
        assert cause in api.patch(draft, 2, status=422, put=put)["problems"][0]["cause"]


def test_a_draft_that_has_lost_a_leader_says_so_and_cannot_be_published(api, draft):
    conflicts = api.patch(draft, 2, delete=["1"])["conflicts"]

    assert [c["problem"]["code"] for c in conflicts if c["trips"] == ["2"]] == ["unknown_leader"]
    assert api.publish(draft, status=422)["problems"][0]["code"] == "unknown_leader"


def test_the_admin_keeps_a_follower_with_its_leader_or_says_that_it_is_gone(api, draft, signed_in):
    browser = signed_in("admin")

    assert "must call where" in edit(browser, Trip.objects.get(key="2"), part="Atlantis").text
    edit(browser, Trip.objects.get(key="2"), service="7")
    edit(browser, Trip.objects.get(key="3"), how="", leader="1")
    edit(browser, Trip.objects.get(key="1"), key="9")

    assert couplings(api, draft) == {"9": None, "2": BEHIND | {"leader": "9"}, "3": None}
    url = f"/admin/plans/trip/{Trip.objects.get(key='9').pk}/delete/"
    assert "lost their leader: 2" in browser.post(url, {"post": "yes"}, follow=True).text
