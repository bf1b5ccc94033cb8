"""The steps that users take with a work order, and who may take each."""

from collections import Counter
from typing import Annotated, Literal, assert_never

from msgspec import Meta, Struct

from backend.accounts.credentials import Caller
from backend.accounts.models import User
from backend.core.bodies import Id, Version, clean_name
from backend.history.models import AlarmRecord
from backend.maintenance import alarms, inspections, stock
from backend.maintenance.books import WORKING_ROLES, Ledger, bad, expect_version, refused
from backend.maintenance.models import UNFINISHED, Countdown, Step, WorkOrder
from backend.maintenance.texts import Remark, needed
from twin.commands import Role
from twin.maintenance.blame import assets_of_alarm
from twin.maintenance.report import State
from twin.maintenance.words import WORDS

USUAL_PRIORITY = 3


class NewOrder(Struct, forbid_unknown_fields=True):
    """From an `alarm` of the present run, on an `asset`, or both; with a `plan`, it brings that
    asset's inspection forward. Only on an asset alone does it need a `title`.
    """

    alarm: Id | None = None
    asset: str = ""
    plan: Id | None = None
    title: str = ""
    text: Remark = ""
    priority: Literal[1, 2, 3] | None = None


class BaseStep(Struct, tag_field="step", forbid_unknown_fields=True):
    version: Version


class Assign(BaseStep, tag="assign"):
    """Give it to a maintainer, at first or in another's place."""

    to: str


class Start(BaseStep, tag="start"):
    """Begin the work. An order that has nobody becomes the caller's."""


class Use(Struct, forbid_unknown_fields=True):
    spare: Id
    quantity: Annotated[int, Meta(ge=1, le=stock.MOST)]


class Close(BaseStep, tag="close"):
    """An inspection needs no `cause`. While an alarm lasts, closing needs `despite_alarm`."""

    remedy: Remark
    cause: Remark = ""
    spares: Annotated[list[Use], Meta(max_length=50)] = []
    despite_alarm: bool = False


class Cancel(BaseStep, tag="cancel"):
    """An inspection is put off for a day."""

    reason: Remark


OrderStep = Assign | Start | Close | Cancel


def open_order(ledger: Ledger, wish: NewOrder) -> tuple[WorkOrder, bool]:
    """The order, and whether it is new. An alarm or an inspection has only one at a time."""
    if wish.plan:
        return _bring_forward(ledger, wish.plan, wish.asset)
    alarm = alarm_numbered(ledger, wish.alarm) if wish.alarm else None
    if alarm and (old := ledger.unfinished.filter(alarms__in=alarms.ties_of(ledger, alarm))):
        return old[0], False
    order = ledger.books.orders.create(
        origin="request",
        asset=_asset_behind(ledger, alarm) if alarm and not wish.asset else _asset(ledger, wish),
        title=clean_name(wish.title, "title") if wish.title.strip() or not alarm else "",
        priority=wish.priority or (alarm.level if alarm else USUAL_PRIORITY),
        state="open",
        opened_s=ledger.stint.now_s,
    )
    ledger.write(Step.OPENED, order, wish.text.strip(), code=alarm.code if alarm else None)
    if alarm:
        tie = alarms.tie(ledger, order, alarm)
        if alarm.cleared:
            alarms.ended(ledger, [tie], alarms.tick_of(alarm.cleared["day"], alarm.cleared["t"]))
    return order, True


def alarm_numbered(ledger: Ledger, number: int) -> AlarmRecord:
    if alarm := AlarmRecord.objects.filter(run=ledger.stint.run, alarm=number).first():
        return alarm
    raise bad("alarm", f"the present run has no alarm {number}", f"当前运行中没有 {number} 号报警")


def take_step(ledger: Ledger, caller: Caller, order: WorkOrder, step: OrderStep) -> None:
    expect_version(order, step.version)
    match step:
        case Assign():
            _expect_state(order, *UNFINISHED)
            assign(ledger, order, worker_named(ledger, step.to))
        case Start():
            _expect_state(order, "open", "assigned")
            _expect_own(order, caller)
            ledger.change(order, state="working", assignee=order.assignee or caller.user)
            ledger.write(Step.STARTED, order)
        case Close():
            expect_at_work(order, caller)
            _close(ledger, order, step)
        case Cancel():
            _expect_state(order, *UNFINISHED)
            _cancel(ledger, order, needed(step.reason, "reason"))
        case _:
            assert_never(step)


def assign(ledger: Ledger, order: WorkOrder, user: User) -> None:
    """Work that has begun goes on in the new hands."""
    state = "assigned" if order.state == "open" else order.state
    ledger.change(order, state=state, assignee=user)
    ledger.write(Step.ASSIGNED, order, to=user.username)


def workers() -> list[User]:
    return list(User.objects.filter(is_active=True, role__in=WORKING_ROLES).order_by("username"))


def worker_named(ledger: Ledger, name: str) -> User:
    """A caller's token may have the role that their account lacks."""
    for user in (*workers(), ledger.user):
        if user and user.username == name:
            return user
    raise bad("to", f"there is no maintainer named {name}", f"没有名为 {name} 的维修人员")


def expect_at_work(order: WorkOrder, caller: Caller) -> None:
    _expect_state(order, "working")
    _expect_own(order, caller)


def asset_to_repair(ledger: Ledger, order: WorkOrder) -> str:
    """The order's own, or what holds it, if one of its alarms blamed that."""
    if order.asset not in ledger.register.by_id:
        raise refused("This order names no asset of the line.", "该工单未指定本线路的设备。")
    blamed = {each.asset for each in order.alarms.all()}
    holders = [a.id for a in ledger.register.above(ledger.asset(order.asset)) if a.id in blamed]
    return holders[-1] if holders else order.asset


def _asset(ledger: Ledger, wish: NewOrder) -> str:
    if not wish.asset:
        raise bad("asset", "name an asset, or an alarm", "请指定设备或报警")
    return ledger.asset(wish.asset).id


def _asset_behind(ledger: Ledger, alarm: AlarmRecord) -> str:
    """The one that it blames, or else the train or the switch that it is about, if any."""
    blamed = assets_of_alarm(ledger.register, alarm.code, alarm.subject, alarm.params)
    names = *(asset.id for asset in blamed), f"train:{alarm.subject}", f"switch:{alarm.subject}"
    return next((name for name in names if name in ledger.register.by_id), "")


def _bring_forward(ledger: Ledger, plan: int, asset: str) -> tuple[WorkOrder, bool]:
    countdown = Countdown.objects.filter(plan__books=ledger.books, plan=plan, asset=asset).first()
    if not countdown:
        raise bad("plan", f"plan {plan} does not cover {asset!r}", f"计划 {plan} 不含设备 {asset}")
    old = ledger.unfinished.filter(plan=plan, asset=asset).first()
    return old or inspections.open_order(ledger, countdown), old is None


def _close(ledger: Ledger, order: WorkOrder, step: Close) -> None:
    cause = step.cause.strip() if order.plan_id else needed(step.cause, "cause")
    remedy = needed(step.remedy, "remedy")
    if not step.despite_alarm and order.alarms.filter(end_tick=None).exists():
        raise refused(
            "An alarm of this order is still active. Repair it, or close despite the alarm.",
            "该工单的报警尚未恢复。请先修复，或确认在报警未恢复时完工。",
        )
    wanted = Counter[int]()
    for use in step.spares:
        wanted[use.spare] += use.quantity
    used = {stock.use(ledger, order, spare, count).code: count for spare, count in wanted.items()}
    ledger.change(order, state="closed", cause=cause, remedy=remedy, finished_s=ledger.stint.now_s)
    ledger.write(Step.CLOSED, order, remedy, cause=cause, spares=used)
    if order.plan_id:
        inspections.restart(ledger, order)


def _cancel(ledger: Ledger, order: WorkOrder, reason: str) -> None:
    ledger.change(order, state="cancelled", cause=reason, finished_s=ledger.stint.now_s)
    ledger.write(Step.CANCELLED, order, reason)
    if order.plan_id:
        inspections.put_off(ledger, order)


def _expect_state(order: WorkOrder, *states: State) -> None:
    if order.state not in states:
        now, now_zh = WORDS[order.state]
        wanted = " or ".join(WORDS[state][0].lower() for state in states)
        wanted_zh = "或".join(WORDS[state][1] for state in states)
        raise refused(
            f"Order {order.pk} is {now.lower()}, and this step needs it {wanted}.",
            f"工单 {order.pk} 的状态为{now_zh}，此操作要求状态为{wanted_zh}。",
        )


def _expect_own(order: WorkOrder, caller: Caller) -> None:
    if order.assignee not in (None, caller.user) and caller.role != Role.ADMIN:
        raise refused(
            f"Order {order.pk} is assigned to {order.assignee}. Assign it to yourself first.",
            f"工单 {order.pk} 已派给 {order.assignee}，请先改派给自己。",
        )
