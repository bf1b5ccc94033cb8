"""The demand page, from an uploaded table to a proposed draft in the editor."""

from playwright.sync_api import expect

HEADINGS = "origin,destination,from,until,passengers\n"


def upload(page, within, rows):
    file = {"name": "<b>fair.csv", "mimeType": "text/csv", "buffer": (HEADINGS + rows).encode()}
    page.locator(f"{within} input[type=file]").set_input_files(file)
    page.get_by_role("dialog").get_by_role("button", name="Import").click()


def shuttle(twin):
    """A draft of six short trips, which is quick to run."""
    periods = [{"from_s": 36_000, "until_s": 38_000, "headway_s": 900}]
    trips = twin.api("/lines/yunxi/services", {"between": ["YQ", "QS"], "periods": periods}).json()
    draft = twin.api("/lines/yunxi/drafts", {"name": "Shuttle"}).json()["id"]
    twin.api(f"/timetables/{draft}", {"version": 1, "put": trips["trips"]}, method="PATCH")
    return draft


def test_an_uploaded_crowd_gets_a_draft_that_opens_in_the_editor(visit, twin):
    base = shuttle(twin)
    page = visit("planner", view="/demand", size=(1280, 720), webgl=False, failures=True)
    expect(page.get_by_role("table", name="Trains in service")).to_contain_text("%")
    expect(page.locator("tr[data-station]")).to_have_count(12)

    page.get_by_role("button", name="Demands").click()
    upload(page, ".starters", "YQ,Bluestone Brige,10:00,10:30,2500\n")
    expect(page.get_by_role("table", name="Problems")).to_contain_text("did you mean QS?")
    upload(page, "dialog", "YQ,Bluestone Bridge,10:00,10:30,2500\n")
    expect(page.get_by_role("heading", name="<b>fair")).to_be_visible()
    expect(page.locator(".journeys td", has_text="2,500")).to_be_visible()

    page.get_by_role("button", name="Proposals").click()
    page.get_by_role("button", name="Surge", exact=True).click()
    page.get_by_label("Start from").select_option(str(base))
    page.get_by_role("dialog").get_by_role("button", name="Propose").click()
    expect(page.locator("[data-measure='demand.left_behind'] .better")).to_contain_text("−")
    expect(page.get_by_role("list", name="Reasons")).to_contain_text("Extra trips from Yunqi")
    page.get_by_role("link", name="Open the draft").click()
    expect(page.locator(".cards [aria-current=true]")).to_contain_text("Shuttle + surge")

    (job,) = twin.api("/lines/yunxi/proposals").json()
    for draft in base, job["draft"]:
        twin.api(f"/timetables/{draft}", {}, method="DELETE")
