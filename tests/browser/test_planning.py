"""The planning page and the live graph, from a planner's file to a running train."""

import pytest
import xlsxwriter
from playwright.sync_api import expect

from tests.browser.graph import hold_and_move
from twin.timetable import clock_text

SIZE = (1400, 800)
HEADWAY_S = 600


@pytest.fixture
def paused(twin):
    """The twin's state, paused. Jumping back afterwards reruns the day without our commands."""
    twin.command("clock.pause")
    state = twin.state(lambda state: state["clock"]["paused"])
    yield state
    twin.jump(state["t"] - 1)


def two_trips(stack, line, start_s):
    period = {"from_s": start_s, "until_s": start_s + 2 * HEADWAY_S, "headway_s": HEADWAY_S}
    service = {"between": ["YQ", "KG"], "both_ways": False, "prefix": "N", "periods": [period]}
    return stack.api(f"/lines/{line}/services", service).json()["trips"]


def write_workbook(path, trips):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("Extra")
        sheet.write_row(0, 0, ["Trip", "Station", "Arrival", "Departure"])
        calls = [(trip["id"], call) for trip in trips for call in trip["calls"]]
        for row, (trip, call) in enumerate(calls, 1):
            times_s = call.get("arrival_s"), call.get("departure_s")
            texts = ["" if s is None else clock_text(s) for s in times_s]
            sheet.write_row(row, 0, [trip, call["station"], *texts])
    return path


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_workbook_is_edited_rehearsed_published_and_run(visit, twin, paused, tmp_path):
    start_s = (int(paused["t"]) // 60 + 15) * 60
    first, second = two_trips(twin, paused["line"], start_s)
    page = visit("planner", view="/plan", size=SIZE)
    conflicts = page.get_by_role("region", name="Conflicts")
    departure = page.get_by_label(f"{second['id']} Departure")
    dialog = page.get_by_role("dialog")

    with page.expect_file_chooser() as picker:
        page.get_by_role("button", name="Upload a timetable").click()
    picker.value.set_files(write_workbook(tmp_path / "Extra trains.xlsx", [first, second]))
    button(page, "Import").click()
    expect(departure).to_have_value(clock_text(start_s + HEADWAY_S))
    expect(conflicts).to_contain_text("No conflicts")

    call = second["calls"][3]
    hold_and_move(page, call["station"], call["departure_s"], 20 - HEADWAY_S)
    expect(page.locator(".readout")).to_contain_text(clock_text(start_s + 20))
    page.mouse.up()
    expect(departure).to_have_value(clock_text(start_s + 20))
    expect(conflicts).to_contain_text(f"{first['id']} and {second['id']} are both at")

    page.keyboard.press("Control+z")
    expect(departure).to_have_value(clock_text(start_s + HEADWAY_S))
    expect(conflicts).to_contain_text("No conflicts")

    button(page, "Rehearsal").click()
    button(page, "Rehearse").click()
    expect(page.get_by_role("region", name="Results")).to_contain_text("2 / 2")
    arrivals = page.get_by_role("figure", name="Achieved against planned arrival")
    expect(arrivals.locator(".point")).to_have_count(2)

    button(page, "Publish").click()
    dialog.get_by_label("On the running twin").select_option("today")
    button(dialog, "Publish").click()
    expect(page.get_by_text("The twin has taken Extra trains #1")).to_be_visible()

    page.get_by_role("link", name="Train graph").click()
    rows = page.get_by_role("table", name="Trips").get_by_role("row")
    rows.filter(has_text=second["id"]).click()
    button(page, "Cancel trip").click()
    button(dialog, "Do not run it").click()
    expect(rows.filter(has_text=second["id"])).to_have_count(0)

    state = twin.jump(start_s + 300)
    assert first["id"] in [train.get("trip") for train in state["trains"]]
    expect(rows.filter(has_text=first["id"])).to_contain_text("Running")


def test_two_people_who_change_one_trip_must_choose(visit, stack):
    line = stack.state()["line"]
    draft = stack.api(f"/lines/{line}/drafts", {"name": "<b>Shared</b>"}).json()
    theirs = visit("admin", view="/plan", size=SIZE)
    button(theirs, "Add trip").click()
    theirs.get_by_role("dialog").get_by_label("Departure").fill("23:50")
    button(theirs, "Add").click()
    expect(theirs.get_by_role("region", name="Conflicts")).to_contain_text("Needs 1")
    mine = visit("planner", view="/plan", size=SIZE, failures=True)
    expect(mine.get_by_role("heading", name="<b>Shared</b>")).to_be_visible()

    def retime(page, text):
        page.get_by_label("X001 Departure").fill(text)
        page.keyboard.press("Enter")

    expect(mine.get_by_label("X001 Departure")).to_have_value("23:50:00")
    mine.route("**/api/v1/timetables/*", lambda route: route.abort())
    retime(mine, "0:05")
    expect(mine.get_by_role("alert").filter(has_text="are not saved")).to_be_visible()
    with theirs.expect_response(lambda response: response.request.method == "PATCH"):
        retime(theirs, "23:55")
    mine.unroute_all()

    expect(mine.locator(".clash")).to_contain_text("admin changed the same trips")
    expect(mine.locator(".clash")).to_contain_text("23:55:00")
    button(mine, "Keep mine").click()
    expect(theirs.get_by_label("X001 Departure")).to_have_value("24:05:00")
    (trip,) = stack.api(f"/timetables/{draft['id']}").json()["trips"]
    assert trip["calls"][0]["departure_s"] == 24 * 3600 + 300


def test_a_trip_is_coupled_behind_another_and_loses_its_leader(visit, stack):
    line = stack.state()["line"]
    draft = stack.api(f"/lines/{line}/drafts", {"name": "Pairs"}).json()
    path, trips = f"/timetables/{draft['id']}", two_trips(stack, line, 8 * 3600)
    stack.api(path, {"version": 1, "put": trips}, method="PATCH")
    page = visit("planner", view="/plan", size=SIZE)
    dialog, note = page.get_by_role("dialog"), page.locator(".coupling-note")

    button(page, "N0003").click()
    button(page, "Coupling").click()
    expect(dialog.get_by_label("Behind the trip")).to_have_value("N0001")
    dialog.get_by_label("Where it parts").select_option("moving")
    button(dialog, "Apply").click()
    expect(dialog.get_by_role("alert")).to_contain_text("cannot part on the move")
    dialog.get_by_label("Parts at").select_option("BL")
    with page.expect_response(lambda response: response.request.method == "PATCH"):
        button(dialog, "Apply").click()

    expect(note).to_contain_text("Follows N0001")
    expect(page.locator(".legend")).to_contain_text("Virtually coupled")
    expect(page.get_by_label("N0003 Departure")).to_have_value("08:00:00")
    saved = {trip["id"]: trip["coupling"] for trip in stack.api(path).json()["trips"]}["N0003"]
    assert (saved["leader"], saved["part"], saved["parts"]) == ("N0001", "BL", "moving")

    button(page, "N0001").click()
    button(page, "Delete").click()
    expect(page.get_by_text("these trips now run alone: N0003")).to_be_visible()
    button(page, "Undo").click()
    button(page, "N0001").click()
    expect(note).to_contain_text("Leads N0003")
