"""The energy page: the live accounts, and a draft from the optimiser that opens in the editor."""

import re

from playwright.sync_api import expect

NAME = "<b>Lopsided</b>"
CALLS = [
    {"station": "YQ", "departure_s": 21_600},
    {"station": "LW", "arrival_s": 21_730, "departure_s": 21_770},
    {"station": "QS", "arrival_s": 21_875},
]


def test_a_planner_reads_the_accounts_and_opens_an_energy_saving_draft(visit, twin):
    twin.command("clock.pause")
    line = twin.state()["line"]
    draft = twin.api(f"/lines/{line}/drafts", {"name": NAME}).json()["id"]
    edit = {"version": 1, "put": [{"id": "1", "calls": CALLS}]}
    assert twin.api(f"/timetables/{draft}", edit, method="PATCH").status == 200
    page = visit("planner", view="/energy", webgl=False)

    drawn_kwh = twin.api("/twins/demo/energy").json()["energy_kwh"]["drawn"]
    expect(page.get_by_label("Energy today")).to_contain_text(f"{drawn_kwh:,.0f}")
    expect(page.get_by_role("figure", name="By supply section")).to_contain_text("PS-2 Yunqi")
    page.get_by_role("button", name="Trains", exact=True).click()
    expect(page.locator("tbody tr")).to_have_count(len(twin.state()["trains"]))

    page.get_by_role("button", name="Save energy").click()
    page.get_by_label("Timetable", exact=True).select_option(label=NAME)
    page.get_by_role("button", name="Make a draft").click()
    result = page.get_by_role("region", name="Result")
    expect(result).to_contain_text(re.compile(r"The draft draws \d+\.\d% less"))
    expect(result.get_by_role("row", name="Trips completed")).to_have_text("Trips completed11")
    result.get_by_role("link", name="Open the draft").click()
    expect(page.locator('.cards [aria-current="true"]')).to_contain_text(f"{NAME} (−")

    for made in draft, page.url.rpartition("=")[2]:
        assert twin.api(f"/timetables/{made}", {}, method="DELETE").status == 204
