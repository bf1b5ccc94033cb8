"""Counts each asset's days and cycles towards its inspections, and orders those that are due."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from django.db.models import F, Q
from django.db.models.functions import Least

from backend.maintenance.books import Ledger
from backend.maintenance.models import Countdown, InspectionPlan, Step, WorkOrder
from twin.timetable import DAY_S

PRIORITY = 3
PUT_OFF_S = DAY_S  # by cancelling an inspection's order


class Standing(NamedTuple):
    """How far an asset is towards an inspection."""

    countdown: Countdown
    days: float
    cycles: int

    @property
    def share(self) -> float:
        """Of the interval that ends first. It is due from 1 on."""
        plan = self.countdown.plan
        used = (self.days, plan.every_days), (self.cycles, plan.every_cycles)
        return max(count / interval for count, interval in used if interval)

    @property
    def days_left(self) -> float:
        """At its pace so far."""
        share = self.share
        return self.days * (1 - share) / share if share else self.countdown.plan.every_days or inf


def standings(ledger: Ledger, which: Q) -> Iterator[Standing]:
    """Of the plans in use, for the assets that the line has."""
    run_s, cycles = ledger.stint.run_s, ledger.books.cycles
    countdowns = Countdown.objects.filter(which, plan__books=ledger.books, plan__active=True)
    for countdown in countdowns.order_by("pk").prefetch_related("plan"):
        if countdown.asset in ledger.register.by_id:
            days = (run_s - countdown.from_run_s) / DAY_S
            yield Standing(countdown, days, cycles.get(countdown.asset, 0) - countdown.from_cycles)


def enrol(ledger: Ledger, plan: InspectionPlan) -> None:
    """Assets that are new to a plan come due one after another, over its first interval."""
    known = set(plan.countdowns.values_list("asset", flat=True))
    new = [a.id for a in ledger.register if a.type == plan.asset_type and a.id not in known]
    interval_s = (plan.every_days or 0) * DAY_S
    Countdown.objects.bulk_create(
        Countdown(
            plan=plan,
            asset=asset,
            from_run_s=ledger.stint.run_s - interval_s * (1 - place / len(new)),
            from_cycles=ledger.books.cycles.get(asset, 0),
        )
        for place, asset in enumerate(new, 1)
    )


def order_due(ledger: Ledger) -> None:
    run_s = ledger.stint.run_s
    by_days = Q(from_run_s__lte=run_s - F("plan__every_days") * DAY_S)
    may_be_due = (by_days | ~Q(plan__every_cycles=None)) & Q(put_off_until_run_s__lte=run_s)
    due = [each.countdown for each in standings(ledger, may_be_due) if each.share >= 1]
    ordered = set(ledger.unfinished.values_list("plan", "asset")) if due else set()
    for countdown in due:
        if (countdown.plan_id, countdown.asset) not in ordered:
            open_order(Ledger(ledger.books, ledger.stint), countdown)  # in nobody's name


def open_order(ledger: Ledger, countdown: Countdown) -> WorkOrder:
    order = ledger.books.orders.create(
        origin="inspection",
        plan=countdown.plan,
        asset=countdown.asset,
        priority=PRIORITY,
        state="open",
        opened_s=ledger.stint.now_s,
    )
    ledger.write(Step.OPENED, order)
    return order


def restart(ledger: Ledger, order: WorkOrder) -> None:
    Countdown.objects.filter(plan_id=order.plan_id or 0, asset=order.asset).update(
        from_run_s=ledger.stint.run_s,
        from_cycles=ledger.books.cycles.get(order.asset, 0),
        done_s=ledger.stint.now_s,
    )


def put_off(ledger: Ledger, order: WorkOrder) -> None:
    countdown = Countdown.objects.filter(plan_id=order.plan_id or 0, asset=order.asset)
    countdown.update(put_off_until_run_s=ledger.stint.run_s + PUT_OFF_S)


def rewind(ledger: Ledger) -> None:
    """An inspection that was done in the undone hours stays done, and counts from now."""
    countdowns = Countdown.objects.filter(plan__books=ledger.books)
    countdowns.update(from_run_s=Least("from_run_s", ledger.stint.run_s))
    for countdown in countdowns.filter(from_cycles__gt=0):
        if countdown.from_cycles > (cycles := ledger.books.cycles.get(countdown.asset, 0)):
            countdown.from_cycles = cycles
            countdown.save(update_fields=["from_cycles"])
