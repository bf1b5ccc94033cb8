"""The steps of applied advice. Each becomes an ordinary stored command of the user who applied it.

The twin's worker gives them, so they keep to its clock at any speed, and wait while it is down.
"""

from collections.abc import Sequence

import msgspec
from django.db import transaction
from django.db.models import F, QuerySet

from backend.accounts.credentials import Caller
from backend.accounts.models import User
from backend.foresight.models import AdviceJob, Outlook, Step, StepState
from backend.live import desk, orders
from backend.live.models import Channel, CommandRecord, LiveTwin, Result, Run
from twin.commands import Command, Role
from twin.engine import Twin
from twin.foresight.causes import troubles
from twin.foresight.premises import Act
from twin.kernel.state import ticks
from twin.timetable import DAY_S

LOOK_TICKS = 50  # a jump looks this often whether a cause has ended


def waiting(twin_id: str) -> QuerySet[Step]:
    return Step.objects.filter(twin_id=twin_id, state=StepState.WAITING).order_by("pk")


def note_change(twin_id: str) -> None:
    """What the dispatchers assume or intend is no longer what earlier advice was made on."""
    Outlook.objects.filter(pk=twin_id).update(revision=F("revision") + 1)


def begin(job: AdviceJob, day: int, acts: Sequence[Act], caller: Caller) -> list[Step]:
    steps: list[Step] = []
    for act in acts:
        step = job.steps.create(
            twin_id=job.twin_id,
            user=caller.user,
            role=caller.role,
            body=msgspec.json.decode(msgspec.json.encode(act.command)),
            tick=None if act.at_t is None else ticks(act.at_t + day * DAY_S),
            awaits=list(act.awaits),
            ends=None if act.ends is None else steps[act.ends],
        )
        steps.append(step)
    note_change(job.twin_id)
    return steps


def intended(run: Run, engine: Twin) -> list[Act]:
    """Those that still wait, for a fork to give."""
    return [
        Act(
            msgspec.convert(step.body, Command),
            None if step.tick is None else engine.journal.time_s(step.tick),
            tuple(step.awaits),
        )
        for step in waiting(run.twin_id).filter(advice__run_id=run.pk)
    ]


def give_due(run: Run, engine: Twin) -> int | None:
    """Queues the steps that are due. Returns the tick by which to look again, if any are left."""
    left: list[int] = []
    for step in (
        waiting(run.twin_id).select_related("advice", "ends__command").defer("advice__report")
    ):
        began = _began(step)
        if step.advice.run_id != run.pk or began is False:
            waiting(run.twin_id).filter(pk=step.pk).update(state=StepState.DROPPED)
        elif step.tick is not None and step.tick > engine.tick:
            left.append(step.tick)
        elif began is None or any(each.key in step.awaits for each in troubles(engine)):
            left.append(engine.tick + LOOK_TICKS)
        else:
            give(step)
    return min(left, default=None)


@transaction.atomic
def give(step: Step, caller: Caller | None = None) -> CommandRecord | None:
    """Once only, and not after it has been cancelled."""
    if not waiting(step.twin_id).filter(pk=step.pk).update(state=StepState.GIVEN):
        return None
    twin = LiveTwin.objects.select_related("run").get(pk=step.twin_id)
    caller, order = caller or Caller(step.user, Role(step.role)), orders.stored_order(step.body)
    record = desk.submit(twin, caller, order, desk.Envelope(Channel.REST, counted=False))
    note_given(step, record)
    return record


def note_given(step: Step, record: CommandRecord) -> None:
    Step.objects.filter(pk=step.pk).update(state=StepState.GIVEN, command=record)


@transaction.atomic
def cancel(twin_id: str, step_id: int, user: User) -> bool:
    """With the step that would have ended it. What an earlier step began stays in force."""
    found = waiting(twin_id).filter(pk=step_id).update(state=StepState.CANCELLED, cancelled_by=user)
    if found:
        waiting(twin_id).filter(ends=step_id).update(state=StepState.DROPPED)
        note_change(twin_id)
    return bool(found)


@transaction.atomic
def call_off(twin: LiveTwin, caller: Caller) -> list[CommandRecord]:
    """Cancels all that has not begun, and ends now what has."""
    left = waiting(twin.pk).filter(advice__run_id=twin.run_id)
    for step in left.filter(ends=None):
        cancel(twin.pk, step.pk, caller.user)
    ending = (step for step in left.select_related("ends__command") if _began(step) is not False)
    note_change(twin.pk)
    return list(filter(None, (give(step, caller) for step in ending)))


def _began(step: Step) -> bool | None:
    """Whether what it ends is in force. None while that is still open."""
    if (first := step.ends) is None:
        return True
    result = first.command.result if first.command else None
    if first.state == StepState.WAITING or result == Result.PENDING:
        return None
    return result == Result.APPLIED
