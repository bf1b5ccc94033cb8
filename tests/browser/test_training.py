"""A drill with an instructor and a trainee in two browsers, on the real workers."""

import re

from playwright.sync_api import expect

from tests.support.stack import eventually
from twin.timetable import clock_text


def press(place, name):
    place.get_by_role("button", name=name, exact=isinstance(name, str)).click()


def answer(page, action):
    press(page.get_by_role("dialog"), action)
    expect(page.get_by_role("dialog")).to_have_count(0)


def open_menu(page, subject):
    page.locator(".canvas").wait_for()
    page.keyboard.press("/")
    page.keyboard.type(subject)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    return page.get_by_role("menu", name=re.compile(subject))


def command(page, subject, name):
    open_menu(page, subject).get_by_role("menuitem", name=name).click()


def test_a_drill_runs_from_the_invitation_to_the_kept_result(visit, stack):
    trainee = visit("viewer", view="/training", size=(1300, 900), webgl=False)
    teacher = visit("instructor", view="/training", size=(1300, 900), webgl=False)
    bar, actions = (
        trainee.get_by_role("region", name="Drill"),
        teacher.locator(".drill-table").first,
    )
    console = teacher.get_by_role("toolbar", name="Instructor's console")

    press(teacher.locator(".drills li", has_text="Fire on a train"), "Set up…")
    teacher.get_by_role("dialog").get_by_role("combobox").select_option("viewer")
    teacher.get_by_label("Dispatcher", exact=True).uncheck()
    press(teacher, "Invite the trainees")
    trainee.get_by_role("link", name="Join").click()
    trainee.locator("main").get_by_role("link", name="Track diagram").click()
    expect(bar).to_contain_text(re.compile("not the real line.*Passenger dispatcher.*min 0 s left"))
    expect(teacher.get_by_role("region", name="Trainees", exact=True)).to_contain_text("Present")
    twin = trainee.url.split("/")[4]

    def state():
        return stack.api(f"/twins/{twin}/state").json()

    # The trainee's open page follows a change of role.
    press(teacher, "Change roles…")
    teacher.get_by_label("Dispatcher", exact=True).check()
    answer(teacher, "Save")
    expect(trainee.locator(".account")).to_contain_text("viewerDispatcher")

    press(teacher, "10×")
    press(console, "Start the drill")
    expect(trainee.locator(".alarm", has_text="Train fire")).to_be_visible()
    expect(trainee.locator(".alarm", has_text="Intercom call")).to_be_visible()
    press(console, "Pause")
    expect(bar).to_contain_text("Paused")
    press(console, "Rewind…")
    (fire,) = [each for each in state()["alarms"] if each["code"] == "train_fire"]
    teacher.get_by_label("Back to").fill(clock_text(int(fire["t"]) + 1))
    answer(teacher, "Rewind")
    expect(bar).to_contain_text("Rewound 1×")
    (train,) = [each for each in state()["trains"] if each["id"] == fire["subject"]]
    platform = f"{train['next_stop']}-U"

    command(trainee, train["id"], "Apply emergency brake")
    answer(trainee, "Apply emergency brake")
    expect(actions).to_contain_text(re.compile("viewer.*Forbidden.*−40.*no walkway"))
    press(teacher, "Rewind to just before this")
    answer(teacher, "Rewind")
    expect(bar).to_contain_text("Rewound 2×")
    expect(teacher.get_by_role("region", name="Rewinds")).to_contain_text("Undone")
    assert not [each for each in state()["trains"] if each.get("brake")]

    command(trainee, platform, "Hold trains")
    expect(actions).to_contain_text(re.compile("viewer.*Correct.*15"))
    held_at = actions.locator("td").first.inner_text().strip()
    press(console, "Inject a fault or incident…")
    teacher.get_by_label("Applies to").select_option("Switch")
    answer(teacher, "Inject now")
    eventually(lambda: len(state()["faults"]) == 2)
    press(console, "Resume")
    expect(bar).to_contain_text("with its doors open")
    press(console, "End the drill…")
    answer(teacher, "End the drill")
    press(teacher, "Comment for viewer…")
    teacher.get_by_role("textbox").fill("<b>Answer the call</b>")
    answer(teacher, "Save")

    bar.get_by_role("link", name="Debrief").click()
    trainee.get_by_role("link", name="Replay on the diagram").click()
    listed, clock = trainee.locator(".debrief-strip"), trainee.locator(".clock time")
    expect(listed.locator("[data-verdict=missing]").first).to_contain_text("Acknowledge the fire")
    expect(trainee.locator(".drill-marks .tone-bad").first).to_be_visible()
    listed.locator("[data-verdict=met]").click()
    expect(clock).to_have_text(held_at)
    expect(trainee.get_by_role("region", name="In force")).to_contain_text(platform)

    assert stack.api(f"/sandboxes/{twin}", {}, method="DELETE").status == 204
    trainee.goto(f"{stack.url}/training")
    expect(trainee.get_by_role("region", name="Your results")).to_contain_text(
        re.compile("Fire on a train.*Rewound 2×.*Failed.*<b>Answer the call</b>")
    )
    assert (stack.state()["faults"], stack.state()["held"]) == ([], [])
    incident = stack.api("/incidents").json()[0]
    stack.api(f"/incidents/{incident['id']}", {}, method="DELETE")
