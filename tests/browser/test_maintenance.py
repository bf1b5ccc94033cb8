"""The maintenance page."""

import re

from playwright.sync_api import expect


def test_an_alarm_is_taken_through_to_a_closed_work_order(visit, twin):
    gateway = twin.api("/twins/demo/line").json()["gateways"][-1]["id"]
    page = visit("maintainer", view=f"/alarms?q={gateway}", webgl=False)
    twin.command("radio.failure", element=gateway)

    page.get_by_role("link", name="Work order", exact=True).click()
    order, dialog = page.get_by_role("region", name="Work order"), page.get_by_role("dialog")
    expect(order).to_contain_text(re.compile(f"Gateway {gateway}.*Alarm active"))
    order.get_by_role("button", name="Assign").click()
    dialog.get_by_role("button", name="Assign").click()
    expect(order).to_contain_text("Assigned to maintainer")
    order.get_by_role("button", name="Start work").click()
    order.get_by_role("button", name="Repair in the twin").click()
    expect(order).not_to_contain_text("Alarm active")
    order.get_by_role("button", name="Close order").click()
    dialog.get_by_label("Cause").fill("<b>Blown</b> fuse")
    dialog.get_by_label("Remedy").fill("Unit replaced")
    dialog.get_by_label("Add a part").select_option(label="Cell radio unit (3 in stock)")
    dialog.get_by_role("button", name="Close order").click()

    expect(order).to_contain_text(re.compile("StateClosed.*<b>Blown</b> fuse.*Cell radio unit × 1"))
    assert twin.state(lambda state: not state.get("radio_failed"))
    page.get_by_role("button", name="Shift log").click()
    expect(page.get_by_role("row").filter(has_text="Unit replaced")).to_contain_text("maintainer")
    page.get_by_role("button", name="Reports").click()
    expect(page.get_by_role("table", name="Spares used")).to_contain_text("RADIO")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download XLSX").click()
    assert re.fullmatch(r"maintenance-demo-[\d-]{10}\.xlsx", saved.value.suggested_filename)
