"""All that is known of one asset: its state, its readings and what has befallen it."""

from itertools import islice
from typing import Any

import numpy as np
from django.db.models import Q
from msgspec import Struct
from msgspec.structs import asdict

from backend.assets import store
from backend.history.api import AlarmEntry, EventEntry, alarm_entry, event_entry
from backend.history.models import AlarmRecord, EventRecord
from backend.live.models import Run
from twin.events import Kind
from twin.kernel.state import TICK_S, ticks
from twin.maintenance.assets import Asset
from twin.maintenance.blame import assets_of_alarm
from twin.maintenance.gauges import GAUGED, SCALES, Quantity
from twin.maintenance.monitoring import TrendWarning
from twin.maintenance.names import names_of
from twin.maintenance.register import AssetRegister
from twin.maintenance.trends import WARN
from twin.maintenance.vehicle_states import Health
from twin.maintenance.wiring import ConditionReport

MOST_ENTRIES = 100
OF_ASSETS = *store.OF_FAULTS, Kind.ASSET_REPAIRED, Kind.SOFTWARE_CHANGED


class AssetEntry(Asset, frozen=True, kw_only=True):
    """`software` is as delivered. One that is `measured` has readings, and can be made to wear."""

    name: str
    name_zh: str
    measured: bool


class Series(Struct):
    """Times count from the midnight before the twin's first day.

    The limit is `expected` plus `allowance`, and a trend warns from `warning_share` of the way.
    """

    quantity: Quantity
    unit: str
    allowance: float
    warning_share: float
    times_s: list[float]
    values: list[float]
    expected: list[float]
    warning: TrendWarning | None


class Dossier(Struct):
    """`state` is the worst of the asset and of all that it holds, and so is the history of all."""

    asset: AssetEntry
    state: Health
    software: str | None
    cycles: int | None
    series: list[Series]
    events: list[EventEntry]  # newest first
    alarms: list[AlarmEntry]


def asset_entry(asset: Asset) -> AssetEntry:
    fields: dict[str, Any] = {**asdict(asset), **names_of(asset)}
    return AssetEntry(**fields, measured=asset.type in GAUGED)


def dossier_of(run: Run, asset: Asset, hours: float) -> Dossier:
    register, condition = store.register_of(run.line_revision_id), store.condition_of(run)
    held = list(register.within(asset))
    gauges = store.gauges_of(run.line_revision_id).of_asset.get(asset.id, [])
    return Dossier(
        asset=asset_entry(asset),
        state=_state(condition, {each.id for each in held}),
        software=condition.software.get(asset.id, asset.software),
        cycles=condition.cycles.get(asset.id),
        series=[_series(run, gauge, hours, condition) for gauge in gauges],
        events=_events(run, held, list(register.above(asset))),
        alarms=_alarms(run, register, held),
    )


def _state(condition: ConditionReport, held: set[str]) -> Health:
    if held.intersection(condition.failed):
        return "failed"
    return "warning" if any(one.asset in held for one in condition.warnings) else "sound"


def _series(run: Run, gauge: int, hours: float, condition: ConditionReport) -> Series:
    asset, quantity = store.gauges_of(run.line_revision_id).all[gauge]
    at_ticks, readings = store.readings_of(run, gauge, run.tick - ticks(3600 * hours))
    values, expected = (
        np.round(readings[n].astype(float), 3).tolist() for n in ("value", "expected")
    )
    own = (one for one in condition.warnings if (one.asset, one.quantity) == (asset.id, quantity))
    scale, times_s = SCALES[quantity], (at_ticks * TICK_S).round().tolist()
    return Series(
        quantity, scale.unit, scale.allowance, WARN, times_s, values, expected, next(own, None)
    )


def _events(run: Run, held: list[Asset], above: list[Asset]) -> list[EventEntry]:
    """The repair of a whole is also one of its parts."""
    own = Q(kind__in=OF_ASSETS, params__asset__in=[asset.id for asset in held])
    of_whole = Q(kind=Kind.ASSET_REPAIRED, params__asset__in=[asset.id for asset in above])
    rows = EventRecord.objects.filter(own | of_whole, run=run).order_by("-pk")
    return [event_entry(row) for row in rows[:MOST_ENTRIES]]


def _alarms(run: Run, register: AssetRegister, held: list[Asset]) -> list[AlarmEntry]:
    """With those of its assembly, as a train's alarm does not name the unit."""
    wholes = [whole for whole in register.above(held[0]) if whole.subsystem and held[0].part]
    ids, owners = {asset.id for asset in (*held, *wholes)}, list({asset.owner for asset in held})
    named = Q(subject__in=[*ids, *owners]) | Q(params__platform__in=owners)
    rows = AlarmRecord.objects.filter(named, run=run).order_by("-pk").values().iterator()
    own = (
        row
        for row in rows
        if any(
            a.id in ids
            for a in assets_of_alarm(register, row["code"], row["subject"], row["params"])
        )
    )
    return [alarm_entry(row) for row in islice(own, MOST_ENTRIES)]
