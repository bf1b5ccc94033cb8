"""Work orders, from the alarms of the demo twin to their end."""

from datetime import datetime

import pytest

from backend.live import desk, runs
from backend.live.models import CommandRecord
from backend.maintenance import watching
from backend.maintenance.models import FaultRecord, WorkOrder
from tests.support.books import Staff, command, jump
from tests.support.live import step, take_over

NIGHT_S = 3 * 3600 + 60  # when running takes no time
AREA = "STC-1"
CHANNEL = {"area": AREA, "part": "A1"}


@pytest.fixture
def order(li, paused):
    command(paused, "fault.stc", **CHANNEL)
    (opened,) = li.orders()
    return opened


def stock_of(staff, code):
    return next(spare for spare in staff.get("/spares") if spare["code"] == code)


def test_an_alarm_is_taken_through_to_a_closed_order(li, order, paused, monkeypatch):
    monkeypatch.setattr(desk, "await_answer", lambda record: (step(paused), desk.refresh(record)))
    boss, board = Staff("boss", "admin"), stock_of(li, "STC-CPU")
    assert (order["asset"]["id"], order["alarm"]["code"]) == ("stc:STC-1/A1", "stc_channel_failed")

    boss.take(order, "assign", to="li")
    li.take(order, "start")
    assert "still active" in li.take(order, "close", 409, cause="a", remedy="b")["detail"]
    li.send(f"/orders/{order['id']}/repair", 200)
    used = [{"spare": board["id"], "quantity": 1}] * 2
    closed = li.take(order, "close", cause="Dry joint", remedy="New board", spares=used)

    assert [(s["step"], s["user"]) for s in reversed(closed["steps"])] == [
        ("opened", None),
        ("assigned", "boss"),
        ("started", "li"),
        ("alarm_ended", None),
        ("repaired", "li"),
        ("closed", "li"),
    ]
    at = datetime.fromisoformat(closed["steps"][0]["at"])
    assert (at.date(), 3600 * at.hour + 60 * at.minute + at.second) == (
        paused.run.date,
        int(paused.engine.t),
    )
    assert stock_of(li, "STC-CPU")["quantity"] == board["quantity"] - 2
    logged = CommandRecord.objects.get(body__kind="asset.repair")
    assert (logged.user.username, logged.role, logged.result) == ("li", "maintainer", "applied")
    assert li.orders() == paused.engine.view().faults == []


def test_a_recurring_or_graver_alarm_joins_the_unfinished_order(li, order, paused):
    command(paused, "fault.clear")
    command(paused, "fault.stc", **CHANNEL)
    command(paused, "fault.stc", area=AREA, part="B1")  # the whole area is down now

    (joined,) = li.orders()
    assert (joined["id"], joined["alarms"], joined["priority"]) == (order["id"], 3, 1)

    command(paused, "fault.clear")
    li.finish(order)
    command(paused, "fault.stc", **CHANNEL)
    assert [each["id"] > order["id"] for each in li.orders()] == [True]


def test_each_failed_part_has_an_order_though_they_share_an_alarm(li, paused):
    command(paused, "fault.train", train="T01", part="A1")
    command(paused, "fault.train", train="T01", part="display")
    command(paused, "platform.hold", platform=paused.engine.line.platforms[0].id)

    assert [o["asset"]["id"] for o in li.orders()] == ["train:T01/display", "train:T01/A1"]


def test_a_trend_warning_opens_an_order_which_the_failure_then_joins(li, paused):
    ups = next(a["id"] for a in li.get("/assets", q="ups"))
    jump(paused, NIGHT_S)
    command(paused, "fault.wear", asset=ups, hours=2)

    while not (found := li.orders()):
        jump(paused, paused.engine.t + 600)
    assert [(o["origin"], o["alarm"]["code"]) for o in found] == [("warning", "asset_trend")]

    command(paused, "fault.asset", asset=ups)
    assert [(o["id"], o["origin"]) for o in li.orders()] == [(found[0]["id"], "fault")]


def test_a_recovery_neither_doubles_nor_loses_an_order(li, order, paused):
    recovered = take_over()
    step(recovered, 2)
    recovered.save_checkpoint()

    assert li.orders() == [order]
    assert FaultRecord.objects.count() == 1


def test_a_jump_back_keeps_the_orders_and_the_same_alarm_finds_its_own(li, paused):
    jump(paused, t := NIGHT_S)
    command(paused, "fault.stc", **CHANNEL)
    (order,) = li.orders()
    command(paused, "fault.stc", area=AREA, part="link")
    command(paused, "fault.clear")
    other = li.orders()[0]
    li.finish(order)

    jump(paused, t - 1)
    assert li.steps(other)[-1] == "rewound"
    assert (li.read(order)["state"], FaultRecord.objects.count()) == ("closed", 0)

    jump(paused, t)
    command(paused, "fault.stc", **CHANNEL)
    assert [(o["id"], o["state"]) for o in li.orders(state="any")] == [
        (other["id"], "open"),
        (order["id"], "assigned"),
    ]
    assert (li.steps(order)[-1], li.read(order)["alarms"]) == ("reopened", 1)


def test_a_fresh_start_keeps_the_orders_and_ends_their_alarms(li, order, paused):
    runs.start_afresh("demo", paused.run.line_revision, paused.run.timetable_revision)

    assert [(o["id"], o["alarm_active"]) for o in li.orders()] == [(order["id"], False)]


def test_a_frame_without_news_asks_nothing_of_the_database(paused, django_assert_num_queries):
    paused.engine.run_for(5)
    events = [e for e in paused.engine.take_events() if not e.kind.startswith("alarm")]

    with django_assert_num_queries(0):
        watching.follow(paused.run, paused.engine, events, None)
    assert events


def test_books_that_fail_do_not_stop_the_twin_and_catch_up_later(li, paused, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(WorkOrder, "save", lambda *_, **__: 1 / 0)
        command(paused, "fault.stc", **CHANNEL)
    assert li.orders() == []

    paused.save_checkpoint()

    assert len(li.orders()) == 1


def test_a_user_opens_one_order_for_any_alarm_or_any_on_an_asset(li, paused):
    wang, viewer = Staff("wang", "dispatcher"), Staff("guest", "viewer")
    command(paused, "train.emergency_brake", train="T01")
    jump(paused, paused.engine.t + 3)
    alarm = next(a.id for a in paused.engine.view().alarms if a.code == "emergency_brake")

    first = wang.send("/orders", 201, alarm=alarm)
    assert (first["asset"]["id"], first["priority"], first["train"]) == ("train:T01", 1, "T01")
    assert wang.send("/orders", 200, alarm=alarm)["id"] == li.orders(alarm=alarm)[0]["id"]

    second = wang.send("/orders", 201, asset="train:T01/doors", title="Rattles")
    assert len(li.orders(asset="train:T01")) == 2
    assert [o["id"] for o in li.orders(q="车门 t01")] == [second["id"]]
    viewer.send("/orders", 403, alarm=alarm)
    wang.take(first, "start", 403)
    for place, body in ("asset", {"asset": "x"}), ("alarm", {"alarm": 9999}), ("asset", {}):
        assert wang.send("/orders", 422, title="t", **body)["problems"][0]["place"] == place


def test_wrong_steps_and_stale_edits_are_explained_and_change_nothing(li, order, paused):
    zhao, board = Staff("zhao"), stock_of(li, "STC-CPU")
    closing = {"cause": "a", "remedy": "b", "despite_alarm": True}
    assert "needs it in progress" in li.take(order, "close", 409, **closing)["detail"]
    li.send(f"/orders/{order['id']}/repair", 409)
    li.take(order, "assign", 422, to="nobody")
    li.take(order, "start")

    stale = zhao.take(order, "cancel", 409, reason="x", version=order["version"])
    assert stale["by"] == "li"
    assert "assigned to li" in zhao.take(order, "close", 409, **closing)["detail"]
    li.take(order, "close", 422, **{**closing, "cause": " "})
    used = [{"spare": board["id"], "quantity": 1}, {"spare": board["id"] + 1, "quantity": 99}]
    assert "in stock, not 99" in li.take(order, "close", 422, **closing, spares=used)["detail"]
    assert (stock_of(li, "STC-CPU"), li.steps(order)) == (board, ["opened", "started"])

    zhao.take(order, "cancel", reason="A test")
    paused.save_checkpoint()
    assert li.orders() == []  # though its alarm lasts
    li.client.cookies["django_language"] = "zh-hans"
    assert "已取消" in li.take(order, "start", 409)["detail"]


def test_the_maintenance_switch_is_a_step_of_the_orders_on_its_train(li, paused):
    train = next(t.id for t in paused.engine.view().trains if t.activity == "asleep")
    order = li.send("/orders", 201, asset=f"train:{train}/brakes", title="Pads")

    command(paused, "train.maintenance", "maintainer", train=train)
    command(paused, "train.maintenance", "maintainer", train=train, on=False)

    steps = [(s["step"], s["user"]) for s in li.read(order)["steps"]]
    assert steps == [("train_back", "wei"), ("train_out", "wei"), ("opened", "li")]
    assert len(li.orders()) == 1


def test_a_shift_is_handed_over_with_its_orders(li, order):
    zhao = Staff("zhao")
    li.take(order, "start")
    li.send("/log", 201, text="Board on its way", order=order["id"])
    li.send("/handovers", 422, to="li")

    handover = li.send("/handovers", 201, to="zhao", text="Watch STC-1")
    assert order["id"] in handover["details"]["orders"]
    assert zhao.get()["handovers"] == [handover]
    li.send(f"/handovers/{handover['id']}/accept", 403)
    zhao.send(f"/handovers/{handover['id']}/accept", 201)
    zhao.send(f"/handovers/{handover['id']}/accept", 409)

    taken = li.read(order)
    assert (taken["assignee"], taken["state"], zhao.get()["handovers"]) == ("zhao", "working", [])
    steps = [entry["step"] for entry in li.get("/log", limit=5)]
    assert steps == ["assigned", "takeover", "handover", "note", "started"]
    assert [entry["user"] for entry in li.get("/log", q="its way")] == ["li"]


def test_spares_are_added_booked_and_edited(li):
    spare = li.send("/spares", 201, code="FUSE", name="Fuse", quantity=3, minimum=2)
    route = f"/spares/{spare['id']}"
    li.send("/spares", 422, code="fuse", name="Another")
    li.send(f"{route}/movements", 422, change=-4, reason="Lost")

    assert li.send(f"{route}/movements", 200, change=-2, reason="Lost")["quantity"] == 1
    assert li.get()["spares_low"] == 1
    li.send(route, 200, "PUT", name="Fuse", minimum=1, version=spare["version"])
    li.send(route, 409, "PUT", name="Fuse", minimum=5, version=spare["version"])
    assert li.get()["spares_low"] == 0
    assert [entry["details"]["change"] for entry in li.get("/log", step="stock")] == [-2, 3]
