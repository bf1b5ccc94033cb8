"""Gathers from the books what the reliability figures and the reports are made of."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import inf
from typing import cast, get_args

from django.db.models import Q, QuerySet

from backend.accounts.models import name_of
from backend.assets.store import register_of
from backend.maintenance.books import Ledger
from backend.maintenance.models import SpareUse, Stint, WorkOrder
from twin.maintenance import report
from twin.maintenance.assets import Asset
from twin.maintenance.periods import Period, moment
from twin.maintenance.reliability import Span
from twin.maintenance.report import Named, OrderLine, Origin, Part, Report, SpareUsed, Watch, Work

ALWAYS = Span(-inf)


def watches(ledger: Ledger, asset: Asset | None = None) -> list[Watch]:
    """A shadow's reports name no faults, so its hours would prove nothing."""
    stints = ledger.books.stints.filter(run__shadow=False).select_related("run").order_by("pk")
    only = scope(ledger, asset) if asset else None
    return [_watch(stint, only) for stint in stints.prefetch_related("faults")]


def report_of(ledger: Ledger, period: Period, asset: Asset | None, seen: list[Watch]) -> Report:
    line, span = ledger.register.line, period.span
    orders = list(orders_in(ledger, period, asset))
    uses = SpareUse.objects.filter(order__in=orders).select_related("spare")
    return Report(
        line=Named(line.id, line.name, line.name_zh),
        asset=report.named_asset(asset) if asset else None,
        period=period,
        made_at=moment(ledger.stint.now_s),
        figures=report.figures_of(seen, span),
        parts=[_part(part, seen, orders) for part in period.parts()],
        work=[_work(origin, orders, span) for origin in get_args(Origin)],
        spares=spares_used(use for use in uses if span.holds(use.used_s)),
    )


def orders_in(ledger: Ledger, period: Period, asset: Asset | None) -> QuerySet[WorkOrder]:
    """Those that were opened or finished in it, or were unfinished throughout."""
    span = period.span
    begun, finished = Q(opened_s__lt=span.end_s), Q(finished_s__lt=span.end_s)
    gone = Q(opened_s__lt=span.start_s, finished_s__lt=span.start_s)
    orders = ledger.books.orders.filter(begun | finished).exclude(gone).order_by("pk")
    return orders.filter(asset__in=scope(ledger, asset)) if asset else orders


def order_lines(ledger: Ledger, orders: QuerySet[WorkOrder]) -> list[OrderLine]:
    return [order_line(ledger, order) for order in with_details(orders)]


def with_details(orders: QuerySet[WorkOrder]) -> QuerySet[WorkOrder]:
    return orders.select_related("assignee", "plan").prefetch_related("uses__spare")


def order_line(ledger: Ledger, order: WorkOrder) -> OrderLine:
    plan = order.plan
    return OrderLine(
        id=order.pk,
        origin=cast(Origin, order.origin),
        asset=named(ledger, order.asset),
        title=Named("", plan.name, plan.name_zh) if plan else Named("", order.title, ""),
        state=cast(report.State, order.state),
        assignee=name_of(order.assignee),
        opened=moment(order.opened_s),
        finished=None if order.finished_s is None else moment(order.finished_s),
        cause=order.cause,
        remedy=order.remedy,
        spares=spares_used(order.uses.all()),
    )


def named(ledger: Ledger, name: str) -> Named | None:
    """An asset that the line no longer has goes by its id."""
    if asset := ledger.register.by_id.get(name):
        return report.named_asset(asset)
    return Named(name, name, name) if name else None


def spares_used(uses: Iterable[SpareUse]) -> list[SpareUsed]:
    counts = Counter[Named]()
    for use in uses:
        counts[Named(use.spare.code, use.spare.name, use.spare.name_zh)] += use.quantity
    return [SpareUsed(spare, quantity) for spare, quantity in counts.most_common()]


def assets_called(ledger: Ledger, words: str) -> Iterator[Named]:
    """Those whose id or names hold every word, in any case."""
    wanted = words.casefold().split()
    for asset in map(report.named_asset, ledger.register):
        text = f"{asset.id} {asset.name} {asset.name_zh}".casefold()
        if all(word in text for word in wanted):
            yield asset


def scope(ledger: Ledger, asset: Asset) -> set[str]:
    return {each.id for each in ledger.register.within(asset)}


def _watch(stint: Stint, only: set[str] | None) -> Watch:
    register = register_of(stint.run.line_revision_id)
    assets = [a for a in register if a.subsystem and (only is None or a.id in only)]
    records = (fault for fault in stint.faults.all() if only is None or fault.asset in only)
    faults = [(register.by_id[fault.asset], fault.span) for fault in records]
    return Watch(register, list({*map(register.equipment_of, assets)}), stint.ran, faults)


def _ended(order: WorkOrder, state: str, span: Span) -> bool:
    return order.state == state and span.holds(order.finished_s or inf)


def _part(part: Period, seen: list[Watch], orders: list[WorkOrder]) -> Part:
    span = part.span
    return Part(
        name=part.name,
        ran_h=report.hours_run(seen, span),
        faults=sum(span.holds(fault.start_s) for watch in seen for _, fault in watch.faults),
        orders_opened=sum(span.holds(order.opened_s) for order in orders),
        orders_closed=sum(_ended(order, "closed", span) for order in orders),
    )


def _work(origin: Origin, every: list[WorkOrder], span: Span) -> Work:
    orders = [order for order in every if order.origin == origin]
    return Work(
        origin=origin,
        opened=sum(span.holds(order.opened_s) for order in orders),
        closed=sum(_ended(order, "closed", span) for order in orders),
        cancelled=sum(_ended(order, "cancelled", span) for order in orders),
        left_open=sum((order.finished_s or inf) >= span.end_s for order in orders),
    )
