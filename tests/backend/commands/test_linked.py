"""What is said to passengers, and by them, stays in the history as it was written."""

from tests.support.live import COMMANDS, moving_train, step, submit

CALL, ANSWER = "<b>救命</b> '; --", '=1+1 "Help is coming" \\ 请稍候'
NOTICE = '各位乘客 {text} %s "type":"frame"'


def test_intercom_calls_and_announcements_are_read_back_as_text(runner, program):
    train, viewer = moving_train(step(runner)), program("viewer")
    submit("intercom.call", "instructor", train=train, car=2, text=CALL)
    (call,) = step(runner)["calls"]
    submit("intercom.answer", "passenger_dispatcher", call=call["id"], text=ANSWER)
    submit("passengers.announce", "passenger_dispatcher", train=train, text=NOTICE)
    step(runner)
    state = viewer.get("/api/v1/twins/demo/state").json()
    submit("intercom.end", "passenger_dispatcher", call=call["id"])
    assert step(runner)["calls"] == []

    def stored(kind):
        events = viewer.get("/api/v1/twins/demo/events", {"kind": kind}).json()
        return [event["params"] for event in reversed(events)]

    assert [each["text"] for each in state["calls"][0]["said"]] == [CALL, ANSWER]
    assert state["type"] == "snapshot"
    assert NOTICE in [each.get("message") for each in state["trains"]]
    assert [(each["state"], each["text"]) for each in stored("intercom")] == [
        ("waiting", CALL),
        ("answered", ANSWER),
        ("ended", None),
    ]
    assert [(each["train"], each["text"]) for each in stored("announcement")] == [(train, NOTICE)]
    (entry,) = viewer.get(COMMANDS, {"q": "救命"}).json()
    assert entry["arguments"]["text"] == CALL
