"""Ties alarms to work orders. Telling it the same thing twice does no harm."""

from collections.abc import Collection, Iterable

from django.db.models import Q, QuerySet

from backend.history.models import AlarmRecord
from backend.maintenance.books import Ledger
from backend.maintenance.models import OrderAlarm, Step, WorkOrder
from twin.events import Alarm, AlarmCode
from twin.kernel.state import ticks
from twin.maintenance.assets import Asset
from twin.maintenance.blame import assets_of_alarm
from twin.maintenance.report import Origin
from twin.timetable import DAY_S

WARNINGS = AlarmCode.ASSET_TREND, AlarmCode.ASSET_SOFTWARE  # nothing has failed yet


def tick_of(day: int, t: float) -> int:
    return ticks(day * DAY_S + t)


def lasting(ledger: Ledger) -> QuerySet[OrderAlarm]:
    return ledger.stint.alarms.filter(end_tick=None).select_related("order").order_by("pk")


def ties_of(ledger: Ledger, alarm: Alarm | AlarmRecord) -> QuerySet[OrderAlarm]:
    """By its moment, since the engine gives its number to another after a jump back."""
    return ledger.stint.alarms.filter(
        code=alarm.code, subject=alarm.subject, day=alarm.day, t=alarm.t
    )


def raised(ledger: Ledger, alarm: Alarm) -> None:
    for asset in _blamed(ledger, alarm):
        if not ties_of(ledger, alarm).filter(asset=asset.id, end_tick=None).exists():
            _answer(ledger, alarm, asset, tick_of(alarm.day, alarm.t))


def ended(ledger: Ledger, ties: Iterable[OrderAlarm], tick: int) -> None:
    for each in ties:
        each.end_tick = tick
        each.save(update_fields=["end_tick"])
        ledger.write(Step.ALARM_ENDED, each.order, at_s=ledger.stint.time_s(tick), code=each.code)


def match(ledger: Ledger, active: Collection[Alarm]) -> None:
    """Brings the ties into line with the active alarms, which change their parts with no event."""
    blamed = {
        (alarm.code.value, alarm.subject, asset.id): (alarm, asset)
        for alarm in active
        for asset in _blamed(ledger, alarm)
    }
    holding = {*blamed, *((alarm.code.value, alarm.subject, "") for alarm in active)}
    tied = [((each.code, each.subject, each.asset), each) for each in lasting(ledger)]
    tick, known = ledger.stint.run.tick, {key for key, _ in tied}
    ended(ledger, [each for key, each in tied if key not in holding], tick)
    for key, (alarm, asset) in blamed.items():
        if key not in known:
            _answer(ledger, alarm, asset, tick)


def rewind(ledger: Ledger, active: Collection[Alarm]) -> None:
    """Orders stay. Their alarms are undone, until the twin runs into the same ones again."""
    tick, ties = ledger.stint.run.tick, ledger.stint.alarms
    still = {(alarm.code, alarm.subject, alarm.day, alarm.t) for alarm in active}
    gone = [e.pk for e in lasting(ledger) if (e.code, e.subject, e.day, e.t) not in still]
    gone += ties.filter(end_tick__gte=tick, undone=False).values_list("pk", flat=True)
    ties.filter(pk__in=gone).update(undone=True, end_tick=tick)
    match(ledger, active)
    for order in ledger.unfinished.filter(alarms__in=gone, alarms__undone=True).distinct():
        ledger.write(Step.REWOUND, order)


def tie(
    ledger: Ledger, order: WorkOrder, alarm: Alarm | AlarmRecord, asset: str = ""
) -> OrderAlarm:
    fields = {name: getattr(alarm, name) for name in ("code", "subject", "params", "day", "t")}
    return ledger.stint.alarms.create(order=order, asset=asset, **fields)


def _blamed(ledger: Ledger, alarm: Alarm) -> list[Asset]:
    return assets_of_alarm(ledger.register, alarm.code, alarm.subject, alarm.params)


def _answer(ledger: Ledger, alarm: Alarm, asset: Asset, tick: int) -> None:
    at_s = ledger.stint.time_s(tick)
    origin: Origin = "warning" if alarm.code in WARNINGS else "fault"
    if again := ties_of(ledger, alarm).filter(asset=asset.id, undone=True).first():
        return _revive(ledger, again, at_s)
    if order := _order_covering(ledger, asset):
        order.priority = min(order.priority, alarm.level)
        order.origin = origin if order.origin == "warning" else order.origin
        order.save(update_fields=["priority", "origin"])
        ledger.write(Step.ALARM, order, at_s=at_s, code=alarm.code)
    else:
        order = ledger.books.orders.create(
            origin=origin, asset=asset.id, priority=alarm.level, state="open", opened_s=at_s
        )
        ledger.write(Step.OPENED, order, at_s=at_s, code=alarm.code)
    tie(ledger, order, alarm, asset.id)


def _revive(ledger: Ledger, again: OrderAlarm, at_s: float) -> None:
    """The jump has undone the repair too, so a closed order is needed once more."""
    again.undone, again.end_tick, order = False, None, again.order
    again.save(update_fields=["undone", "end_tick"])
    if reopens := order.state == "closed":
        ledger.change(order, state="assigned", finished_s=None)
    ledger.write(Step.REOPENED if reopens else Step.ALARM, order, at_s=at_s, code=again.code)


def _order_covering(ledger: Ledger, asset: Asset) -> WorkOrder | None:
    """One that is about the asset, a part of it, or what holds it in one piece of equipment."""
    register = ledger.register
    kin = (*register.above(asset), *register.within(asset))
    names = [a.id for a in kin if register.equipment_of(a) is register.equipment_of(asset)]
    about = Q(asset__in=names) | Q(alarms__asset__in=names)
    return ledger.unfinished.filter(about, plan=None).first()
