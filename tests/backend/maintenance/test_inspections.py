"""Inspections that come due on the demo twin, by time and by cycles."""

import pytest

from backend.live import runs
from backend.maintenance import inspections
from tests.support.books import jump
from tests.support.live import take_over


def run_for(runner, seconds):
    jump(runner, runner.engine.t + seconds)
    runner.save_checkpoint()


def ordered(staff, plan):
    return staff.orders(origin="inspection", q=plan["name"])


def standing(staff, plan, order):
    found = staff.get("/inspections", plan=plan["id"])
    return next(each for each in found if each["asset"] == order["asset"])


def test_they_come_due_by_time_one_after_another_and_closing_restarts_the_count(li, paused):
    # The trains' first checks are spread evenly over the six hours.
    plan = li.send("/plans", 201, name="Walk round", asset_type="train", every_days=0.25)
    apart_s = 6 * 3600 / len(paused.engine.line.trains)

    run_for(paused, apart_s - 5)
    assert ordered(li, plan) == []
    run_for(paused, 10)
    run_for(paused, 10)
    (order,) = ordered(li, plan)
    assert standing(li, plan, order)["order"] == order["id"]

    li.finish(order, cause="")
    run_for(paused, 86.4)
    after = standing(li, plan, order)
    assert (after["days"], after["order"]) == (pytest.approx(0.001), None)
    assert after["last_done"] == li.read(order)["finished"]

    runs.start_afresh("demo", paused.run.line_revision, paused.run.timetable_revision)
    take_over().save_checkpoint()
    assert standing(li, plan, order) == after


def test_they_come_due_by_cycles_and_a_cancelled_one_is_put_off(li, paused, monkeypatch):
    monkeypatch.setattr(inspections, "PUT_OFF_S", 60)
    paused.save_checkpoint()
    plan = li.send("/plans", 201, name="Grease", asset_type="switch", every_cycles=3)
    before = paused.engine.monitoring.cycles()

    run_for(paused, 600)

    throws = {k: n - before[k] for k, n in paused.engine.monitoring.cycles().items()}
    due = {name for name, count in throws.items() if name.startswith("switch:") and count >= 3}
    first, second, *_ = orders = ordered(li, plan)
    assert {order["asset"]["id"] for order in orders} == due

    li.finish(first)
    li.take(second, "cancel", reason="No possession")
    run_for(paused, 1)
    assert standing(li, plan, first)["cycles"] <= 1
    assert standing(li, plan, second)["order"] is None
    run_for(paused, 60)
    assert standing(li, plan, second)["order"] > second["id"]

    jump(paused, 0)
    assert min(each["cycles"] for each in li.get("/inspections", plan=plan["id"])) == 0


def test_a_plan_is_checked_edited_and_brought_forward(li):
    li.send("/plans", 422, name="Never", asset_type="switch")
    li.send("/plans", 422, name="Counts none", asset_type="balise", every_cycles=5)
    plan = next(each for each in li.get("/plans")["plans"] if each["asset_type"] == "stc")
    route, asset = f"/plans/{plan['id']}", "stc:STC-1"

    early = li.send("/orders", 201, plan=plan["id"], asset=asset)
    assert li.send("/orders", 200, plan=plan["id"], asset=asset)["id"] == early["id"]

    terms = {"name": plan["name"], "every_days": 1, "version": plan["version"]}
    li.send(route, 200, "PUT", **terms)
    li.send(route, 409, "PUT", **terms)
    assert len(ordered(li, plan)) == len(li.get("/inspections", plan=plan["id"])) - 1
