"""What the page does when its data stops coming."""

import re

from playwright.sync_api import expect

from tests.browser.chromium import scene, sign_in


def sign_in_through_a_breakable_socket(page, stack):
    """Returns a function that cuts the page's connection to the real server."""
    sockets = []

    def relay(socket):
        socket.connect_to_server()
        sockets.append(socket)

    page.route_web_socket("**/ws/**", relay)
    sign_in(page, stack, "viewer", "minimal")
    return lambda: sockets[-1].close()


def test_stale_data_is_marked_and_the_page_recovers_by_itself(visit, twin):
    page = visit(failures=True)
    page.evaluate("() => { window.neverReloaded = true }")
    banner = page.locator(".stale-data")
    clock = page.locator(".clock time")
    assert scene(page)["cars"]

    worker = next(p for p in twin.processes() if "worker" in p.cmdline())
    worker.suspend()
    try:
        expect(banner).to_contain_text("The twin has stopped sending data.")
        expect(banner).to_contain_text(re.compile(r"is \d+ .* old"))
        expect(page.locator(".scene")).to_have_css("filter", re.compile("grayscale"))
        expect(page.get_by_role("button", name="Apply emergency brake")).to_be_disabled()
        before, after = ([car["world"] for car in scene(page, 2)["cars"][:1]] for _ in range(2))
        assert before == after != []
    finally:
        worker.resume()
    expect(banner).to_have_count(0)
    expect(page.locator(".banner.gap")).to_contain_text(re.compile(r"No data came for \d+"))

    twin.stop()
    try:
        expect(banner).to_contain_text("No connection to the server.")
    finally:
        twin.start()
    expect(banner).to_have_count(0)
    expect(clock).not_to_have_text(clock.inner_text())
    assert page.evaluate("() => window.neverReloaded")


def test_a_page_whose_session_has_ended_goes_to_sign_in(visit, stack):
    page = visit(None, webgl=False, failures=True)
    cut = sign_in_through_a_breakable_socket(page, stack)

    page.context.clear_cookies(name=re.compile("session"))
    cut()

    expect(page.get_by_label("Password")).to_be_visible()
    expect(page.locator("[name=next]")).to_have_value(re.compile("^/twins/demo"))


def test_a_revoked_socket_says_why_and_stays_closed(visit, stack):
    page = visit("viewer", view="/alarms")
    page.clock.install()
    page.reload()
    page.locator(".health.live").wait_for()
    asked = []
    page.on("request", lambda request: request.url.endswith("/me") and asked.append(request))
    other = page.context.new_page()
    other.goto(f"{stack.url}/twins/demo/alarms")

    other.get_by_role("button", name="Sign out").click()

    expect(page.get_by_role("alert")).to_have_text("Your sign-in has ended.")
    page.clock.run_for(30_000)
    assert asked == []
    page.get_by_role("link", name="Sign in again").click()
    expect(page.locator("[name=next]")).to_have_value(re.compile("^/twins/demo/alarms"))


def test_a_changed_line_is_loaded_on_reconnection_and_its_names_stay_text(visit, twin):
    page = visit(None, failures=True)
    cut = sign_in_through_a_breakable_socket(page, twin)
    scene(page)
    line = twin.api("/twins/demo/line").json()
    line["name"] = "<b>Renamed</b>"
    page.route("**/line", lambda route: route.fulfill(json=line))

    cut()

    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Renamed</b>")
    page.wait_for_function("() => document.querySelector('.label.train.selected')")
    assert scene(page)["cars"]
    expect(page.locator("canvas")).to_have_count(1)
