"""The drill editor, with the real batch worker."""

from playwright.sync_api import expect

TITLE = "<b>Smoke</b>"


def test_an_instructor_copies_edits_tries_and_keeps_a_drill(visit, twin):
    twin.command("clock.pause")
    page = visit("instructor", view="/drills?drill=train-fire", webgl=False, failures=True)
    problems, status = page.get_by_label("Problems"), page.locator(".draft [role=status]")
    source = page.get_by_role("textbox", name="TOML text")

    def press(name, within=page):
        within.get_by_role("button", name=name, exact=True).click()

    expect(page.get_by_label("Title, in English")).to_be_disabled()
    press("Copy")
    expect(page.get_by_label("Title, in English")).to_have_value("Fire on a train (copy)")
    key = page.url.partition("drill=")[2].partition("&")[0]

    press("TOML text")
    source.fill("# Mine\n" + source.input_value().replace("after = 60", "after = 20"))
    press("Form")
    page.get_by_label("Title, in English").fill(TITLE)
    page.get_by_role("link", name="Stopping the burning train").click()
    page.get_by_label("Penalty", exact=True).fill("lots")
    expect(problems).to_contain_text("Forbidden action 1Penalty (penalty): must be a whole number")
    expect(page.get_by_role("button", name="Try it")).to_be_disabled()

    page.reload()
    expect(status).to_have_text("Your unsaved changes are back")
    problems.get_by_role("button").click()
    page.get_by_label("Penalty", exact=True).fill("10")
    page.get_by_label("Fails the drill").uncheck()
    press("Try it")
    results = page.get_by_role("region", name="Rehearsal").get_by_role("listitem")
    expect(results).to_contain_text(
        ["Passes, as it should · 100%", "Passes, but should fail · 83%", "Fails, as it should · 0%"]
    )

    theirs = twin.api(f"/drills/{key}").json()
    change = {"text": theirs["text"] + "# Theirs\n", "version": theirs["version"]}
    assert twin.api(f"/drills/{key}", change, method="PUT").status == 200
    press("Save")
    expect(page.get_by_role("alert")).to_contain_text("robot has saved this drill")
    press("Save as a copy")
    expect(page.locator('.cards [aria-current="true"]')).to_contain_text(f"{TITLE} (copy)")
    expect(status).to_have_text("Saved")

    with page.expect_download() as download:
        press("Download")
    mine = download.value.path().read_text("utf-8")
    assert mine.startswith("# Mine\n")
    assert "after = 20\n" in mine
    assert "penalty = 10\nfatal = false\n" in mine
    press("Delete")
    press("Delete", page.get_by_role("dialog"))
    expect(status).to_contain_text("Shipped")

    broken = mine.replace('before = "at_platform"', 'before = "at_plaform"').encode("utf-16")
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.toml", "mimeType": "text/plain", "buffer": broken}
    )
    page.get_by_role("button", name="中文").click()
    expect(page.get_by_label("问题列表")).to_contain_text(
        "禁止操作 1截止于（before）：'at_plaform' 不是提示点或规定操作；是否应为 at_platform？"
    )

    for each in twin.api("/drills").json()[6:]:
        path = f"/drills/{each['key']}"
        version = twin.api(path).json()["version"]
        assert twin.api(f"{path}?version={version}", {}, method="DELETE").status == 204
