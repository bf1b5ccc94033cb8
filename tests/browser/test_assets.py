"""The register, an asset's page, the vehicle page, and an asset in the scene."""

from playwright.sync_api import expect


def test_an_asset_is_found_failed_seen_on_its_vehicle_and_repaired(visit, twin):
    train = next(train["id"] for train in twin.state()["trains"] if train.get("trip"))
    page = visit("instructor", view="/assets", webgl=False)
    name = f"{train} · Air conditioner 2"

    page.get_by_role("searchbox").fill(f"{train} air cond")
    page.get_by_role("button", name=name).click()
    page.get_by_role("button", name="Fail…").click()
    page.get_by_role("dialog").get_by_role("textbox").fill("soon")
    page.get_by_role("button", name="Fail asset").click()
    expect(page.get_by_role("alert")).to_contain_text("Give a number")
    page.get_by_role("dialog").get_by_role("textbox").fill("")
    page.get_by_role("button", name="Fail asset").click()
    expect(page.get_by_role("row", name=name)).to_contain_text("Failed")
    expect(page.get_by_role("region", name="History")).to_contain_text("Failed")

    page.get_by_role("article").get_by_role("link", name="Vehicle").click()
    expect(page.get_by_role("status").filter(has_text="abnormal")).to_have_text("1 abnormal")
    units = page.get_by_role("region", name="Air conditioning").get_by_role("row", name="Units")
    units.get_by_role("cell").nth(1).get_by_role("link", name="Failed").click()

    page.wait_for_url("**/assets?*")
    page.locator(".health.live").wait_for()  # the first frame makes the page load its register anew
    page.get_by_role("button", name="Repair…").click()
    page.get_by_role("button", name="Repair asset").click()
    expect(page.get_by_role("region", name="History")).to_contain_text("Repaired")
    assert twin.state()["faults"] == []


def test_a_viewer_reads_a_platform_doors_chart_and_is_shown_the_door_in_3d(visit, twin):
    twin.command("clock.pause")
    page = visit("viewer", view="/assets?asset=platform_doors:JH-U/door-3", size=(800, 500))

    expect(page.get_by_role("figure", name="Closing time")).to_contain_text("Warning level")
    expect(page.get_by_role("button", name="Fail…")).to_have_count(0)
    page.get_by_role("link", name="Show in 3D").click()
    expect(page.locator(".label span", has_text="JH-U · Platform door 3")).to_be_visible()
