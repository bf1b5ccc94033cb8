"""Handing a shift over, with its unfinished orders (WP 7.2.1)."""

from django.db.models import QuerySet

from backend.maintenance import orders
from backend.maintenance.books import Ledger, bad, refused
from backend.maintenance.models import LogEntry, Step


def hand_over(ledger: Ledger, to: str, remark: str) -> LogEntry:
    """It takes the place of the user's last handover, if nobody has accepted that."""
    relief = orders.worker_named(ledger, to)
    if relief == ledger.user:
        raise bad("to", "name somebody other than yourself", "接班人不能是自己")
    for earlier in waiting(ledger).filter(user=ledger.user):
        _settle(earlier)
    numbers = list(ledger.unfinished.values_list("pk", flat=True))
    return ledger.write(Step.HANDOVER, None, remark, to=to, orders=numbers, waits=True)


def waiting(ledger: Ledger) -> QuerySet[LogEntry]:
    return ledger.books.entries.filter(order=None, step=Step.HANDOVER, details__waits=True)


def take_over(ledger: Ledger, handover: LogEntry) -> LogEntry:
    """The unfinished orders of the one who leaves become the caller's."""
    relief, user = handover.details["to"], ledger.user
    if user is None or user.username != relief:
        raise refused(f"This shift was handed to {relief}.", f"该班次已交给 {relief}。", 403)
    if not handover.details["waits"]:
        raise refused("This handover was accepted, or replaced.", "该交班已被接收或已被取代。")
    _settle(handover)
    taken = list(ledger.unfinished.filter(assignee=handover.user))
    entry = ledger.write(Step.TAKEOVER, of=str(handover.user), orders=[o.pk for o in taken])
    for order in taken:
        orders.assign(ledger, order, user)
    return entry


def _settle(handover: LogEntry) -> None:
    handover.details["waits"] = False
    handover.save(update_fields=["details"])
