"""The network page, with the scene beside it."""

from playwright.sync_api import expect

from tests.browser.chromium import red_share, scene
from tests.support.stack import eventually

STRONG = "#22d3ee"  # the best grade of coverage
HEADINGS = "time,km,cell,rsrp_dbm,sinr_db,delay_ms\n"


def open_section(page, name):
    page.locator("nav.toolbar").get_by_role("button", name=name).click()


def confirm(page, action):
    page.get_by_role("dialog").get_by_role("button", name=action, exact=True).click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def upload(page, rows):
    file = {"name": "<b>run.csv", "mimeType": "text/csv", "buffer": (HEADINGS + rows).encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_a_failed_cell_shows_on_the_page_in_the_scene_and_as_an_alarm(visit, twin):
    cell = twin.api("/twins/demo/line").json()["cells"][6]
    page = visit("dispatcher", view="/network", size=(1400, 800), webgl=False)
    live = visit("viewer", view=f"?show={cell['id']}", size=(980, 560))
    live.get_by_role("button", name="Layers").click()
    for layer in "5G coverage", "5G links":
        live.get_by_role("checkbox", name=layer).check()
    live.get_by_role("button", name="Network A").click()
    expect(live.get_by_text("Simulated RSRP")).to_be_visible()
    live.get_by_role("button", name="Layers").click()

    def lamp_place(drawn):
        (lamp,) = (lamp for lamp in drawn["lamps"] if lamp["site"] == cell["site"])
        return lamp["screen"]

    def lamp_is_red():
        return red_share(live, lamp_place, 2) > 0.5

    def node(state):
        return page.get_by_role("button", name=f"Cell {cell['id']}: {state}")

    def strong():
        return scene(live)["coverage"].get(STRONG, 0)

    scene(live, 2)
    healthy = eventually(strong)
    assert len(scene(live)["links"]) == 2
    assert not lamp_is_red()

    node("Working").click()
    confirm(page, "Fail it now")

    expect(node("Failed")).to_contain_text("✕")
    alarms = [p.locator(".alarm", has_text=f"Cell {cell['id']} has failed") for p in (page, live)]
    for alarm in alarms:
        expect(alarm).to_contain_text("Major")
    eventually(lambda: strong() < healthy)
    eventually(lamp_is_red)

    alarms[0].click()
    confirm(page, "Restore")

    expect(node("Working")).to_be_visible()
    for alarm in alarms:
        expect(alarm).to_have_count(0)
    eventually(lambda: strong() == healthy)
    assert not lamp_is_red()


def test_a_gateway_is_one_alarm_and_a_drive_test_is_set_against_the_model(visit, twin):
    line = twin.api("/twins/demo/line").json()
    gateway, cell = line["gateways"][0]["id"], line["cells"][0]["id"]
    page = visit("dispatcher", view="/network", size=(1400, 800), webgl=False, failures=True)

    page.get_by_role("button", name="Inject a fault").click()
    page.get_by_role("dialog").get_by_label("Element").select_option(gateway)
    page.get_by_label("Duration, s").fill("soon")
    page.get_by_role("button", name="Inject now").click()
    expect(page.get_by_role("alert")).to_contain_text("write a number")
    page.get_by_label("Duration, s").fill("3000")
    confirm(page, "Inject now")

    group = page.locator(".alarms > ul > li", has_text=f"Gateway {gateway} has failed")
    lost = page.locator(".alarm", has_text="hears nothing over network A")
    expect(group).to_contain_text("Consequences")
    expect(lost).to_have_count(0)
    group.get_by_role("button", name="Consequences").click()
    expect(lost.nth(1)).to_be_visible()
    expect(page.get_by_role("button", name=f"Cell {cell}: Cut off")).to_be_visible()
    open_section(page, "Trains")
    expect(page.get_by_role("table")).to_contain_text("Silent")
    page.get_by_role("region", name="Faults").get_by_role("button", name="Restore").click()
    expect(group).to_have_count(0)
    expect(lost).to_have_count(0)

    open_section(page, "Planning report")
    expect(page.get_by_role("table", name="cost redundancy")).to_contain_text(gateway)
    open_section(page, "History")
    expect(page.get_by_role("figure", name="Mean RSRP")).to_contain_text("B, simulated")

    open_section(page, "Measured")
    upload(page, f"2025-05-06 10:00:00,0.1,{cell},strong,12,20\n")
    expect(page.get_by_role("table", name="Problems")).to_contain_text("strong")
    upload(page, "".join(f"2025-05-06 10:00:0{i},0.{i},{cell},-9{i},12,20\n" for i in range(3)))
    chart = page.get_by_role("figure", name="RSRP, dBm: measured against simulated")
    expect(chart.locator(".legendtext")).to_have_text(["A, simulated", "A, measured"])
    expect(chart.locator(".scatterlayer .point")).to_have_count(6)
    expect(page.get_by_label("Measured samples")).to_contain_text("<b>run.csv")
    error_db = twin.api("/twins/demo/network/measured").json()["errors"]["rsrp_dbm"]["mean"]
    shown = page.get_by_role("row", name="RSRP").get_by_role("cell").nth(2).inner_text()
    assert abs(float(shown.removesuffix(" dB")) - error_db) < 0.06

    page.get_by_role("button", name="Delete").click()
    confirm(page, "Delete")
    expect(page.get_by_text("no measured samples yet")).to_be_visible()
