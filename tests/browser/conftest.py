import pytest
from playwright.sync_api import expect

from tests.browser.chromium import PATIENCE_MS, chromium, sign_in

expect.set_options(timeout=PATIENCE_MS)

# Chromium itself logs each refused request and each failed connection.
NETWORK_LOG = ("Failed to load resource", "WebSocket connection to")
FIRST_STEP = "status of 428"  # how every safety-related command begins
WITHOUT_WEBGL = "HTMLCanvasElement.prototype.getContext = () => null"
# In software, a scene takes all the processor that it gets. Four frames a second show as much.
FEW_FRAMES = """{
    const request = requestAnimationFrame;
    window.requestAnimationFrame = (draw) =>
        window.beamtwinScene ? setTimeout(() => request(draw), 250) : request(draw);
    const cancel = cancelAnimationFrame;
    window.cancelAnimationFrame = (id) => (window.beamtwinScene ? clearTimeout(id) : cancel(id));
}"""
# Every frame is still arranged, sent to WebGL and counted, and its shaders are compiled.
PIXELS_ON_DEMAND = """{
    const gl = WebGL2RenderingContext.prototype;
    for (const kind of ["Arrays", "ArraysInstanced", "Elements", "ElementsInstanced"]) {
        const draw = gl[`draw${kind}`];
        gl[`draw${kind}`] = function (...given) {
            const what = this.canvas.isConnected ? "scene" : "cameras";
            if (window.painting === what) draw.apply(this, given);
        };
    }
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium(lean=True) as running:
        yield running


@pytest.fixture
def visit(browser, stack):
    """Opens a page, signed in unless the role is None. Any error on its console fails the test."""
    contexts, errors = [], []

    def open_page(
        role="admin", *, view="", locale="en-GB", size=(1100, 720), webgl=True, failures=False
    ):
        context = browser.new_context(locale=locale, viewport={"width": size[0], "height": size[1]})
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(FEW_FRAMES + PIXELS_ON_DEMAND if webgl else WITHOUT_WEBGL)

        def note(message):
            expected = failures and message.text.startswith(NETWORK_LOG)
            if message.type == "error" and not expected and FIRST_STEP not in message.text:
                errors.append(message.text)

        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        if role:
            sign_in(page, stack, role, "minimal", view)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def twin(stack):
    """The stack, running at 1x before the test and with nothing held, braked or failed after it."""

    def run_at(speed):
        stack.command("clock.resume")
        stack.command("clock.speed", speed=speed)

    run_at(1)
    yield stack
    run_at(1)
    stack.command("radio.restore")
    stack.command("fault.clear")
    state = stack.state()
    for platform in state["held"]:
        stack.command("platform.release", platform=platform)
    for train in state["trains"]:
        if train.get("brake"):
            stack.command("train.release_brake", train=train["id"])
