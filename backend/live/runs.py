"""Begins runs, keeps their checkpoints, and brings an engine on from one."""

from collections.abc import Callable, Iterable

import msgspec
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now
from django.utils import timezone

from backend.demand import standing as standing_demand
from backend.history.alarms import carry_over
from backend.history.models import ActualCall
from backend.history.running import RunCall, calls_until
from backend.lines.models import LineRevision
from backend.lines.store import pinned_line
from backend.live import publishing
from backend.live.models import Checkpoint, CommandRecord, LiveTwin, Result, Run, Sandbox
from backend.live.orders import EngineOrder
from backend.maintenance import watching
from backend.plans.models import TimetableRevision
from backend.plans.revisions import pinned_timetable
from twin.commands import Refusal, Role
from twin.engine import TICK_S, Twin
from twin.timetable import DAY_S


def start_afresh(
    twin_id: str,
    line_revision: LineRevision,
    timetable_revision: TimetableRevision,
    published: TimetableRevision | None = None,
    shadow: bytes | None = None,
) -> Run:
    """Give a twin a new run, which a worker takes to the morning peak. Earlier runs are kept.

    `published` is a revision that has since taken the place of `timetable_revision`. With the
    packed state of a `shadow`, the twin waits at the start of its day for reports.
    """
    standing = published or timetable_revision
    engine = Twin.start(pinned_line(line_revision.pk), pinned_timetable(standing.pk))
    standing_demand.begin_with(engine, twin_id, line_revision.line_id)
    run = Run(
        twin_id=twin_id,
        line_revision=line_revision,
        timetable_revision=timetable_revision,
        standing_revision=standing,
        first_date=timezone.localdate(),
        jump_tick=None if shadow else engine.tick_at(engine.opening_t),
        opening=not shadow,
        shadow=bool(shadow),
    )
    publishing.begin_on(run, standing.pk)
    return _take_over(run, engine, shadow)


def start_sandbox(sandbox: Sandbox, engine: Twin, script: bytes | None) -> Run:
    """Give a sandbox's twin, which it may not have yet, a new run from where this engine is."""
    run = Run(
        twin_id=sandbox.pk,
        line_revision_id=sandbox.line_revision_id,
        timetable_revision_id=sandbox.timetable_revision_id,
        standing_revision_id=sandbox.timetable_revision_id,
        first_date=timezone.localdate(),
        paused=sandbox.paused,
        scripted=script is not None,
    )
    publishing.begin_on(run, sandbox.timetable_revision_id)
    return _take_over(run, engine, script, sandbox)


def start_fork(run: Run, sandbox: Sandbox, engine: Twin, calls: Iterable[RunCall]) -> None:
    """Give a new sandbox this unsaved run, which goes on from another's engine and calls."""
    run.twin_id = sandbox.pk
    _inherit_calls(_take_over(run, engine, sandbox=sandbox), calls)


def _inherit_calls(run: Run, calls: Iterable[RunCall]) -> None:
    ActualCall.objects.bulk_create(
        ActualCall(run=run, day=run.day, t=c.departure_s or c.arrival_s or 0.0, **c._asdict())
        for c in calls
    )


def _take_over(
    run: Run, engine: Twin, script: bytes | None = None, sandbox: Sandbox | None = None
) -> Run:
    state, twin_id = engine.checkpoint(), run.twin_id
    with transaction.atomic():
        LiveTwin.objects.select_for_update().filter(id=twin_id).first()  # waits for a frame to end
        begin(run, engine, state, script)
        LiveTwin.objects.get_or_create(id=twin_id, defaults={"run": run, "sandbox": sandbox})
        twin = LiveTwin.objects.filter(id=twin_id)
        twin.update(run=run, epoch=F("epoch") + 1, leased_until=Now())
        waiting = CommandRecord.objects.filter(
            twin_id=twin_id, result__in=(Result.PENDING, Result.UNCONFIRMED)
        )
        waiting.update(result=Result.DROPPED)
        watching.review(run, engine)
    return run


def rewind(old: Run) -> tuple[Run, Twin, Checkpoint]:
    """Begin a new run from the start of the day. The old one keeps its commands and events."""
    engine, checkpoint = restore(old, Checkpoint.Kind.DAY_START)
    exact = Sandbox.objects.filter(pk=old.twin_id, purpose__kind__in=("fork", "drill"))
    if not exact.exists() and standing_demand.carry_back(engine, old):
        checkpoint.data = engine.checkpoint()
    run = Run(
        twin_id=old.twin_id,
        line_revision_id=old.line_revision_id,
        timetable_revision_id=old.timetable_revision_id,
        standing_revision_id=old.standing_revision_id,
        first_date=old.first_date,
        speed=old.speed,
        paused=old.paused,
        scripted=old.scripted,
    )
    publishing.begin_on(run, old.dawn_revision_id)
    begin(run, engine, bytes(checkpoint.data), script_in(checkpoint))
    _inherit_calls(run, calls_until(old, engine.day, engine.t))  # a fork begins within a day
    LiveTwin.objects.filter(pk=old.twin_id).update(run=run)
    watching.rewind(old, run, engine)
    return run, engine, checkpoint


def begin(run: Run, engine: Twin, state: bytes, script: bytes | None = None) -> None:
    """Save a new run, whose day starts from the engine's checkpoint `state`."""
    last_plan = LiveTwin.objects.filter(pk=run.twin_id).values_list("run__plan", flat=True).first()
    run.tick, run.day = engine.tick, engine.day
    run.plan_offset = (last_plan or 0) + 1 - engine.timetables.state.version
    publishing.store_plan(run, engine)
    run.save()
    carry_over(run, engine.journal.state.alarms.values())
    for kind in Checkpoint.Kind:
        keep(Checkpoint(run=run, kind=kind, turns=0, data=state, script=script))


def time_s(run: Run) -> float:
    """The second of its service day that a run has reached."""
    return round(run.tick * TICK_S - run.day * DAY_S, 1)


def keep(checkpoint: Checkpoint) -> None:
    """Store a checkpoint in place of the run's last of that kind."""
    Checkpoint.objects.bulk_create(
        [checkpoint],
        update_conflicts=True,
        unique_fields=["run", "kind"],
        update_fields=["turns", "data", "script"],
    )


def script_in(checkpoint: Checkpoint) -> bytes | None:
    return None if checkpoint.script is None else bytes(checkpoint.script)


def restore(run: Run, kind: Checkpoint.Kind) -> tuple[Twin, Checkpoint]:
    checkpoint = run.checkpoints.get(kind=kind)
    return Twin.restore(pinned_line(run.line_revision_id), bytes(checkpoint.data)), checkpoint


def apply(engine: Twin, order: EngineOrder, role: str) -> Refusal | None:
    """The role decides from which desk a command comes. The calendar's have none."""
    return engine.apply(publishing.for_engine(order), Role(role) if role else None)


def commands_since(
    run: Run, turns: int, tick: int, last_turn: int | None = None
) -> list[tuple[int, EngineOrder, str]]:
    """Those after the first `turns`, up to a tick: each with its own tick and its role."""
    last_turn = run.turns if last_turn is None else last_turn
    since = CommandRecord.objects.filter(
        run=run, turn__gt=turns, turn__lte=last_turn, tick__lte=tick
    )
    rows = since.order_by("turn").values_list("tick", "body", "role")
    return [(at or 0, msgspec.convert(body, EngineOrder), role) for at, body, role in rows]


def catch_up(
    run: Run,
    engine: Twin,
    turns: int,
    tick: int,
    run_to: Callable[[int], None],
    last_turn: int | None = None,
) -> None:
    """Take an engine that has had the run's first `turns` commands to `tick`, as the run went."""
    for given_at, order, role in commands_since(run, turns, tick, last_turn):
        run_to(given_at)
        apply(engine, order, role)
    run_to(tick)
    engine.take_events()  # stored when they first happened
