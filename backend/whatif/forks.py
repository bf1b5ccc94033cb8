"""Opens a running fork in a sandbox, and reads back what was done in it."""

import datetime
from collections.abc import Mapping

import msgspec
from django.db import transaction

from backend.accounts.models import User
from backend.live import runs
from backend.live.frames import ForkView
from backend.live.models import CommandRecord, LiveTwin, Result, Run, Sandbox
from backend.live.orders import EngineOrder
from backend.sandboxes import lifecycle
from backend.whatif import agenda, options, origins
from backend.whatif.models import Fork, Origin
from backend.whatif.options import Change, TimedCommand
from twin.commands.alarms import AlarmHandling
from twin.engine import Twin
from twin.errors import InputError
from twin.kernel.state import TICKS_PER_S


def open_fork(
    twin: LiveTwin,
    origin: Origin,
    engine: Twin,
    owner: User,
    option: Mapping[str, str],
    *,
    speed: int = 1,
    paused: bool = False,
) -> Sandbox:
    """`engine` stands at the origin. The sandbox that is forked is not given up to make room."""
    fork = Fork(origin=origin, **option)
    change = options.change_in(fork)
    first_date = origin.date - datetime.timedelta(origin.day)
    run = Run(line_revision_id=origin.line_revision_id, first_date=first_date, **origin.plan)
    if (publication := options.publication(fork)) and (refusal := engine.apply(publication)):
        raise InputError(refusal.problems)
    run.dawn_revision_id = run.today_revision_id = change.revision or run.today_revision_id
    run.scripted |= change.draft is not None
    run.speed, run.paused = speed, paused
    view = ForkView(origin.twin_id, origin.pk, origin.day, origin.t, origin.date, change.name)

    with transaction.atomic():
        origins.hold(origin)
        lifecycle.make_room(owner, keep=[origin.twin_id])
        fork.sandbox = lifecycle.create(
            twin,
            owner,
            view,
            state=Sandbox.State.READY,
            line_revision_id=run.line_revision_id,
            timetable_revision_id=run.today_revision_id,
        )
        fork.save(force_insert=True)
        runs.start_fork(run, fork.sandbox, engine, origins.calls_of(origin))
    return fork.sandbox


def as_option(fork: Fork, run: Run) -> Change:
    """The option that it was opened with, and the commands that have been given in it by hand."""
    given = CommandRecord.objects.filter(
        run=run, result=Result.APPLIED, turn__isnull=False, user__isnull=False
    )
    by_hand = given.exclude(idempotency_key__startswith=agenda.KEY).order_by("turn")
    change, first = options.change_in(fork), agenda.first_tick(fork)
    steps = list(change.steps)
    for tick, body in by_hand.values_list("tick", "body"):
        if not isinstance(command := msgspec.convert(body, EngineOrder), AlarmHandling):
            steps.append(TimedCommand(command, ((tick or first) - first) / TICKS_PER_S))
    change.steps = tuple(sorted(steps, key=lambda step: step.after_s))
    return change
