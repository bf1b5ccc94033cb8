"""The operation page: an intercom call with its camera, an announcement, and the power."""

from playwright.sync_api import expect

from tests.browser.chromium import camera_picture

WORDS = "<b>Mind</b> the gap"
COLOURS = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
}"""


def test_a_dispatcher_answers_a_call_announces_and_switches_a_supply(visit, twin):
    twin.command("clock.pause")
    state = twin.state()
    # It is held at once, and so released after the test.
    train = next(train["id"] for train in state["trains"] if train.get("doors") == "open")
    platform = next(p for p in state["platforms"] if p.get("next"))
    twin.command("intercom.call", train=train, car=2, text="Help")
    page = visit("dispatcher", view="/operation")
    dialog = page.get_by_role("dialog")

    picture = page.get_by_role("figure", name=f"Train {train}, car 2")
    assert camera_picture(picture, COLOURS) > 50
    call = page.locator(".call", has_text="Help")
    call.get_by_role("button", name="Answer call").click()
    call.get_by_role("textbox").fill(WORDS)
    call.get_by_role("button", name="Send").click()
    expect(call.locator(".transcript")).to_contain_text(f"Centre {WORDS}")
    call.get_by_role("button", name="End call").click()
    expect(call).to_have_count(0)
    expect(picture).to_have_count(0)
    page.get_by_text("Log of calls").click()
    expect(page.locator("details[open]")).to_contain_text(WORDS)

    page.get_by_role("button", name="Announce").click()
    dialog.get_by_label("Text").fill(WORDS)
    dialog.get_by_label("Shown for").fill("1")
    dialog.get_by_role("button", name="Announce").click()
    display = page.locator(f'.platform-display[data-platform="{platform["id"]}"]')
    expect(display).to_contain_text(WORDS)
    expect(display.locator("li").first).to_have_attribute("data-trip", platform["next"][0]["trip"])

    page.get_by_role("button", name="Power", exact=True).click()
    supply = page.locator('[data-supply="PS-1"]')
    for action, shown in ("off", "No power"), ("on", "Live"):
        supply.get_by_role("button", name=f"Switch power {action}").click()
        dialog.get_by_role("button", name="Confirm").click()
        expect(supply).to_contain_text(shown)
