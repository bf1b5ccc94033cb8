"""On a line whose every name and text holds markup, each page shows that markup as text."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from backend.urls import urlpatterns
from tests.support.marked import MARK, Furnisher, marked_stack

TWIN = "twins/<slug:twin_id>"
VIEWS = [
    route.removeprefix(TWIN)
    for each in urlpatterns
    if (route := str(each.pattern)).startswith(TWIN)
]
COUNT_FETCHES = """{
    const plain = fetch;
    window.fetching = 0;
    window.fetch = (...given) => (fetching++, plain(...given).finally(() => fetching--));
}"""
SETTLED = """async () => {
    const undrawn = () => document.querySelector(".chart > div:empty");
    for (let calm = 0; calm < 2; calm = fetching || undrawn() ? 0 : calm + 1)
        await new Promise((resolve) => setTimeout(resolve, 25));
}"""
MISREAD = """() => [
    ...[...document.querySelectorAll('[*|href$="#marked"]')].map((a) => a.parentNode.outerHTML),
    ...(document.body.textContent.match(/.{0,30}&lt;a/g) ?? []),
]"""
OPEN = "(tabs, name) => tabs.find((tab) => tab.textContent === name)?.click()"  # if still there
BOXES = "(charts) => charts.map((chart) => chart.getBoundingClientRect().toJSON())"
TABS = ".choices:not(header *) button:enabled"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with marked_stack(tmp_path_factory.mktemp("marked")) as running:
        yield running


@pytest.fixture
def marked(stack):
    """Paused, with a train on its way."""
    stack.state(lambda state: state["trains"])
    maker = Furnisher(stack)
    maker.add_texts()
    for kind in ("passengers.announce", "intercom.call"):
        stack.command(kind, train=maker.ids["vehicles"], text=MARK)
    stack.command("demand.set", demand=maker.ids["demands"])
    stack.command("clock.pause")
    return maker


def chart_texts(page):
    """Labels and legends, and what each chart says under the pointer."""
    for box in page.locator(".chart .nsewdrag").evaluate_all(BOXES):
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        page.evaluate(SETTLED)
        assert page.evaluate(MISREAD) == []
    return "".join(page.locator(".chart svg").all_text_contents())


def look_through(page):
    """Checks each tab, and returns the texts of their charts."""
    page.evaluate(SETTLED)
    texts, tabs = chart_texts(page), page.locator(TABS)
    assert page.evaluate(MISREAD) == [], page.url
    for name in tabs.all_text_contents():
        tabs.evaluate_all(OPEN, name)
        page.evaluate(SETTLED)
        texts += chart_texts(page)
        assert page.evaluate(MISREAD) == [], (page.url, name)
    return texts


def test_markup_in_names_stays_text_on_every_page(visit, stack, marked):
    page, ids, charted = (
        visit(None, size=(1100, 1400), webgl=False, failures=True),
        marked.ids,
        set(),
    )
    page.add_init_script(COUNT_FETCHES)
    page.goto(f"{stack.sign_in_link()}&next=/admin/lines/line/")
    expect(page.locator("#result_list")).to_contain_text(MARK)
    chosen = {
        "": f"select=train:{ids['vehicles']}",
        "/cab": f"train={ids['vehicles']}",
        "/vehicle": f"train={ids['vehicles']}",
        "/plan": f"draft={ids['timetables']}",
        "/assets": f"asset={quote(ids['assets'])}",
        "/maintenance": f"order={ids['orders']}",
        "/acceptance": f"test={ids['tests']}",
        "/training": f"drill={ids['drills']}",
        "/drills": f"drill={ids['drills']}",
    }

    for view in VIEWS:
        page.goto(f"{stack.url}/twins/demo{view}?{chosen.get(view, '')}")
        expect(page.locator("body")).to_contain_text(MARK)
        if MARK in look_through(page):
            charted.add(view)

    assert charted >= {"/energy", "/network"}
    page.goto(f"{stack.url}/api/v1/docs")  # under the same policy, which would log any breach
    expect(page.get_by_role("heading", name="Beamtwin")).to_be_visible()
