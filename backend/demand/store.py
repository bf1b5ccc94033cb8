"""Keeps a line's demands."""

from functools import lru_cache

import msgspec
from django.db import transaction
from django.db.models import QuerySet

from backend.accounts.models import User
from backend.core.jobs import Full, take_turns
from backend.demand.models import StoredDemand
from backend.lines.models import Line
from twin.demand import Demand, Flow, Pattern
from twin.errors import InputError

MOST_PER_LINE = 200


def kept() -> QuerySet[StoredDemand]:
    """Without their tables."""
    return StoredDemand.objects.filter(discarded=False).select_related("created_by").defer("flows")


def of_line(line: Line, demand_id: int) -> StoredDemand:
    found = kept().filter(pk=demand_id, line=line).first()
    if found is None:
        raise InputError.at("demand", f"line {line} has no demand with the id {demand_id}")
    return found


@transaction.atomic
def create(line: Line, name: str, demand: Demand, user: User) -> StoredDemand:
    take_turns(StoredDemand)
    if kept().filter(line=line).count() >= MOST_PER_LINE:
        raise Full(f"The line has {MOST_PER_LINE} demands. Delete one first.")
    return line.demands.create(
        name=name,
        passengers=demand.passengers,
        rows=len(demand.flows),
        pattern=msgspec.json.encode(demand.pattern).decode(),
        flows=msgspec.json.encode(demand.flows).decode(),
        created_by=user,
    )


def pattern_of(row: StoredDemand) -> Pattern | None:
    pattern: Pattern | None = msgspec.json.decode(row.pattern, type=Pattern | None)
    return pattern


@lru_cache(maxsize=4)
def pinned_demand(demand_id: int) -> Demand:
    row = StoredDemand.objects.get(pk=demand_id)
    return Demand(msgspec.json.decode(row.flows, type=tuple[Flow, ...]), pattern_of(row))


def resolved(given: int | Demand) -> Demand:
    return pinned_demand(given) if isinstance(given, int) else given
