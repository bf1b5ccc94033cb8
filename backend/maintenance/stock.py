"""Spare parts in and out of stock (WP 7.2.1)."""

from backend.maintenance.books import Ledger, bad
from backend.maintenance.models import Spare, Step, WorkOrder

MOST = 1_000_000


def move(ledger: Ledger, spare: Spare, change: int, reason: str) -> None:
    """A delivery, a loss or a correction."""
    _count(spare, change, "change")
    ledger.write(Step.STOCK, None, reason, spare=spare.code, change=change, stock=spare.quantity)


def use(ledger: Ledger, order: WorkOrder, spare_id: int, quantity: int) -> Spare:
    spare = ledger.books.spares.filter(pk=spare_id).first()
    if spare is None:
        raise bad("spares", f"there is no spare part {spare_id}", f"没有 {spare_id} 号备件")
    _count(spare, -quantity, "spares")
    order.uses.create(spare=spare, quantity=quantity, used_s=ledger.stint.now_s)
    return spare


def _count(spare: Spare, change: int, place: str) -> None:
    if spare.quantity + change < 0:
        raise bad(
            place,
            f"only {spare.quantity} of {spare.code} in stock, not {-change}",
            f"{spare.code} 库存仅有 {spare.quantity} 件，不足 {-change} 件",
        )
    spare.quantity += change
    spare.save(update_fields=["quantity"])
