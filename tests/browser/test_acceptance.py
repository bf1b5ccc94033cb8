"""The acceptance page, on the real workers."""

import re

from playwright.sync_api import expect

HOLD = """
title = "<b>扣车</b>"
site = "platform"
start = "arrives - 5"

[[step]]
do = { kind = "platform.hold", platform = "$platform" }
trigger = true
expect = { within = 1, that = "platform.hold == 'dispatcher'" }
"""


def test_an_own_scenario_is_corrected_run_printed_and_watched(visit, stack):
    page = visit("viewer", view="/acceptance", locale="zh-CN", webgl=False, failures=True)
    row, details = page.get_by_role("row", name="<b>扣车</b>"), page.get_by_label("详情")

    def upload(text):
        file = {"name": "hold.toml", "mimeType": "text/plain", "buffer": text.encode()}
        page.locator("input[type=file]").set_input_files(file)

    upload(HOLD.replace("platform =", "platfrom ="))
    expect(page.locator(".trouble")).to_contain_text(re.compile("步骤 1.*do.platfrom"))
    upload(HOLD)
    row.get_by_role("button", name="运行").click()

    expect(row).to_contain_text(re.compile("通过.*对照有效"))
    expect(details.locator(".judged").first).to_contain_text("hold = dispatcher")
    with page.expect_popup() as record:
        details.get_by_role("link", name="可打印记录").click()
    expect(record.value.locator("body")).to_contain_text("<b>扣车</b>")

    row.get_by_role("button", name="三维观看").click()
    expect(page.locator("main .caption")).to_contain_text("通过")
    (sandbox,) = stack.api("/sandboxes").json()
    stack.api(f"/sandboxes/{sandbox['id']}", {}, method="DELETE")
    expect(page.get_by_role("alert").first).to_have_text("该沙盒已关闭或已过期。")
