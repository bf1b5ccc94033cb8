"""The demand that a twin was last given. It outlasts a jump back and a fresh start."""

import msgspec

from backend.live import publishing
from backend.live.models import CommandRecord, Result, Run
from backend.live.orders import ChooseDemand, kind_of
from twin.commands import SetDemand
from twin.demand import Demand
from twin.engine import Twin
from twin.passengers.pattern import fitting


def last_given(twin_id: str, line_id: int) -> tuple[ChooseDemand, int | None] | None:
    """The order, and the run that took it."""
    records = CommandRecord.objects.filter(
        twin_id=twin_id,
        result=Result.APPLIED,
        body__kind=kind_of(ChooseDemand),
        run__line_revision__line_id=line_id,
    )
    found = records.order_by("-run_id", "-turn").values_list("body", "run_id").first()
    return (msgspec.convert(found[0], ChooseDemand), found[1]) if found else None


def begin_with(engine: Twin, twin_id: str, line_id: int) -> None:
    """With none that the line still allows, it is the generated day that fits the timetable."""
    given = last_given(twin_id, line_id)
    if not given or engine.apply(publishing.for_engine(given[0])):
        engine.apply(SetDemand(Demand(pattern=fitting(engine.line, engine.roster))))


def carry_back(engine: Twin, old: Run) -> bool:
    """For an engine at the start of its day. Returns whether that changed it."""
    given = last_given(old.twin_id, old.line_revision.line_id)
    return bool(given and given[1] == old.pk and not engine.apply(publishing.for_engine(given[0])))
