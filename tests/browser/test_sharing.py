"""A presenter and a guest, each in a browser of their own."""

import json

from playwright.sync_api import expect

from tests.support.stack import eventually

SMALL = (480, 640)
SHOWS = """(view) => window.beamtwinScene && Object.entries(view).every(
    ([name, value]) => JSON.stringify(beamtwinScene().view[name]) === JSON.stringify(value))"""
# Runs in the guest's page, with what that page has: the secret, over REST and over the socket.
TRY_A_COMMAND = """async () => {
    const [secret, command] = [location.hash.slice(1), { kind: "clock.pause" }];
    const headers = { Authorization: `Bearer ${secret}` };
    const body = JSON.stringify(command);
    const rest = await fetch("/api/v1/twins/demo/commands", { method: "POST", headers, body });
    const socket = new WebSocket(`ws://${location.host}/ws/twins/demo`, ["beamtwin.link", secret]);
    socket.onopen = () => socket.send(JSON.stringify({ type: "command", id: 1, command }));
    const answer = await new Promise((resolve) => {
        socket.onmessage = ({ data }) => data.includes('"type":"answer"') && resolve(data);
    });
    socket.close();
    return [rest.status, JSON.parse(answer).status];
}"""


def view_of(page):
    return page.evaluate("() => beamtwinScene().view")


def until_it_shows(page, **view):
    page.wait_for_function(SHOWS, arg=view, polling=100)


def test_a_guest_follows_the_presenter_is_refused_a_command_and_loses_access(visit, twin):
    presenter = visit("dispatcher", view="/log", size=SMALL)
    presenter.get_by_role("button", name="Share").click()
    presenter.get_by_role("button", name="Make a link").click()
    url = presenter.get_by_role("textbox", name="Link").input_value()
    expect(presenter.get_by_role("img", name="QR code")).to_be_visible()
    present = presenter.get_by_role("link", name="Present").first.get_attribute("href")
    presenter.goto(f"{twin.url}{present}&quality=minimal")
    presenter.get_by_role("button", name="Cab").click()

    guest, sent = visit(None, locale="zh-CN", size=SMALL, failures=True), []
    guest.on(
        "request", lambda it: sent.append(it.url.partition("#")[0] + it.headers.get("referer", ""))
    )
    guest.on("websocket", lambda socket: sent.append(socket.url))
    guest.goto(url.replace("#", "?quality=minimal#"))
    until_it_shows(guest, camera="cab", subject=view_of(presenter)["subject"])
    expect(presenter.get_by_text("1 watching, 1 following")).to_be_visible()

    guest.get_by_role("button", name="跟车").click()
    expect(presenter.get_by_text("1 watching, 0 following")).to_be_visible()
    presenter.get_by_role("button", name="Platform").click()
    presenter.locator(".scene").press("+")
    presenter.wait_for_function("() => beamtwinScene().view.pose", polling=100)
    assert view_of(guest)["camera"] == "chase"
    guest.get_by_role("button", name="跟随演示者").click()
    until_it_shows(guest, **view_of(presenter))

    presenter.get_by_role("button", name="A fire on board").click()
    expect(guest.get_by_role("heading", name="列车火灾")).to_be_visible()

    assert guest.evaluate(TRY_A_COMMAND) == [403, 403]
    assert not twin.state()["clock"]["paused"]

    presenter.goto(f"{twin.url}/twins/demo/log")
    presenter.get_by_role("button", name="Share").click()
    presenter.get_by_role("button", name="Revoke").first.click()
    expect(guest.get_by_role("alert")).to_have_text("该链接已失效。")
    guest.reload()
    expect(guest.get_by_role("alert")).to_have_text("该链接已失效。")
    assert url.partition("#")[2] not in json.dumps(sent) + twin.output
    eventually(lambda: not twin.api("/sandboxes").json())


def test_without_webgl_a_guest_gets_the_track_diagram(visit, twin):
    guest = visit(None, webgl=False, size=(360, 700))
    link = twin.api("/twins/demo/shares", {}).json()
    guest.goto(link["url"])

    expect(guest.get_by_role("application", name="Track diagram")).to_be_visible()
    expect(guest.get_by_role("region", name="The line today")).to_contain_text("On time")
    assert guest.evaluate("() => document.documentElement.scrollWidth") == 360
    twin.api(f"/twins/demo/shares/{link['id']}", {}, method="DELETE")
