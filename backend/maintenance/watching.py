"""What the runner tells the books. They only listen, and never stop a twin (CJJ 5.8.6)."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction

from backend.accounts.models import User
from backend.live.models import Run, Sandbox
from backend.maintenance import alarms, defaults, inspections
from backend.maintenance.books import Ledger, last_stint
from backend.maintenance.models import Books, Step, Stint
from twin.engine import Twin
from twin.events import Alarm, AlarmCode, Event, Kind

_NEWS = frozenset({Kind.ALARM_RAISED, Kind.ALARM_CLEARED, Kind.FAULT_STARTED, Kind.FAULT_ENDED})

log = logging.getLogger(__name__)


def follow(run: Run, engine: Twin, events: Sequence[Event], user: User | None) -> None:
    """In the transaction of a frame, or of a command of `user`. Without news it does nothing."""
    if news := [event for event in events if event.kind in _NEWS]:
        _keep(run, engine, lambda ledger: _take(ledger, engine, news, user))


def review(run: Run, engine: Twin) -> None:
    """At a fresh start and at each checkpoint. It also finds any alarm that has no order."""

    def work(ledger: Ledger) -> None:
        _count_cycles(ledger, engine)
        alarms.match(ledger, engine.journal.state.alarms.values())
        inspections.order_due(ledger)

    _keep(run, engine, work)


def rewind(old: Run, run: Run, engine: Twin) -> None:
    """The hours and faults after the engine's moment have now not happened."""

    def work(ledger: Ledger) -> None:
        _count_cycles(ledger, engine)
        _undo_faults(ledger.stint, engine)
        alarms.rewind(ledger, engine.journal.state.alarms.values())
        inspections.rewind(ledger)

    Stint.objects.filter(run=old).update(run=run)
    _keep(run, engine, work)


def _keep(run: Run, engine: Twin, work: Callable[[Ledger], None]) -> None:
    if run.twin_id.startswith(Sandbox.PREFIX):
        return
    try:
        with transaction.atomic():
            work(_open(run, engine))
    except Exception:
        log.exception("The books of %s could not be kept", run.twin_id)


def _open(run: Run, engine: Twin) -> Ledger:
    """A run that they do not know begins a stint."""
    books, new = Books.objects.select_for_update().get_or_create(twin_id=run.twin_id)
    if new:
        defaults.fill(books)
    last = last_stint(books)
    if last and last.run_id == run.pk:
        return Ledger(books, last)
    if last:
        alarms.match(Ledger(books, last), ())
    stint = books.stints.create(
        run=run,
        first_tick=engine.tick,
        earlier_run_s=last.run_s if last else 0.0,
        earlier_cycles=books.cycles,
    )
    ledger = Ledger(books, stint)
    _count_cycles(ledger, engine)
    for plan in books.plans.all():
        inspections.enrol(ledger, plan)
    return ledger


def _take(ledger: Ledger, engine: Twin, news: Sequence[Event], user: User | None) -> None:
    for event in news:
        params: dict[str, Any] = event.params
        tick = alarms.tick_of(event.day, event.t)
        if event.kind in (Kind.FAULT_STARTED, Kind.FAULT_ENDED):
            _note_fault(ledger.stint, event, tick)
        elif params["code"] == AlarmCode.IN_MAINTENANCE:
            _note_switch(replace(ledger, user=user), event)
        elif event.kind == Kind.ALARM_RAISED:
            alarms.raised(ledger, _alarm_of(event))
        if event.kind == Kind.ALARM_CLEARED:
            ties = alarms.lasting(ledger).filter(code=params["code"], subject=params["subject"])
            alarms.ended(ledger, ties, tick)
    alarms.match(ledger, engine.journal.state.alarms.values())


def _alarm_of(event: Event) -> Alarm:
    params: dict[str, Any] = dict(event.params)
    own = {name: params.pop(name) for name in ("code", "level", "subject", "root")}
    return Alarm(id=params.pop("alarm"), day=event.day, t=event.t, params=params, **own)


def _note_fault(stint: Stint, event: Event, tick: int) -> None:
    params: dict[str, Any] = event.params
    which = {"command": params["command"], "fault": params["fault"]}
    if event.kind == Kind.FAULT_ENDED:
        stint.faults.filter(**which).update(end_tick=tick)
    elif params["asset"]:
        stint.faults.create(**which, asset=params["asset"], start_tick=tick)


def _note_switch(ledger: Ledger, event: Event) -> None:
    """A train's maintenance switch is a step of every unfinished order on that train."""
    train, known = event.params["subject"], ledger.register.by_id
    step = Step.TRAIN_OUT if event.kind == Kind.ALARM_RAISED else Step.TRAIN_BACK
    on_train = [name for name, asset in known.items() if asset.place.train == train]
    for order in tuple(ledger.unfinished.filter(asset__in=on_train)) or (None,):
        ledger.write(step, order, train=train)


def _count_cycles(ledger: Ledger, engine: Twin) -> None:
    """A set of doors has those of its busiest door."""
    register, counted = ledger.register, engine.monitoring.cycles()
    for name, count in list(counted.items()):
        whole = register.equipment_of(register.by_id[name]).id
        counted[whole] = max(counted.get(whole, 0), count)
    earlier = ledger.stint.earlier_cycles
    cycles = earlier | {name: earlier.get(name, 0) + count for name, count in counted.items()}
    if cycles != ledger.books.cycles:
        ledger.books.cycles = cycles
        ledger.books.save(update_fields=["cycles"])


def _undo_faults(stint: Stint, engine: Twin) -> None:
    """The engine says which hold, as a command and a checkpoint may have the same tick."""
    active = {(f.command.kind, f.id) for f in engine.failures.state.active}
    active |= {(f.command.kind, f.id) for f in engine.faults.state.active}
    for record in stint.faults.exclude(end_tick__lt=engine.tick):
        if (record.command, record.fault) in active:
            stint.faults.filter(pk=record.pk).update(end_tick=None)
        elif record.start_tick >= engine.tick:
            record.delete()
