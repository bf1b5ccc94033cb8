"""Keeps track of which revisions a run's engine has, and gives it tomorrow's from the calendar.

The engine begins each day on the timetable that it was last given for the following days. The
calendar reaches it as an ordinary recorded command, so recovery never has to ask the calendar.
"""

from datetime import timedelta

import msgspec

from backend.demand.store import resolved
from backend.live.models import CommandRecord, DayPlan, Run
from backend.live.orders import ChooseDemand, EngineOrder, PublishRevision
from backend.plans import calendars, trips
from backend.plans.revisions import pinned_timetable
from twin.commands import Command, PublishTimetable, SetDemand
from twin.engine import Twin


def for_engine(order: EngineOrder) -> Command:
    if isinstance(order, PublishRevision):
        return PublishTimetable(pinned_timetable(order.revision), order.days)
    if isinstance(order, ChooseDemand):
        return SetDemand(None if order.demand is None else resolved(order.demand))
    return order


def begin_on(run: Run, revision_id: int) -> None:
    """The run's day begins on this revision, and so will the next unless it is told otherwise."""
    run.dawn_revision_id = run.today_revision_id = revision_id
    run.following_revision_id = run.asked_revision_id = revision_id


def note_published(run: Run, order: PublishRevision, *, applied: bool, by_calendar: bool) -> None:
    if by_calendar:
        run.asked_revision_id = order.revision  # so a refused one is not tried on every frame
    if applied and order.days != "following":
        run.today_revision_id = order.revision
    if applied and order.days != "today":
        run.following_revision_id = run.asked_revision_id = order.revision
        if not by_calendar:
            run.standing_revision_id = order.revision


def calendar_command(run: Run, line_id: int) -> CommandRecord | None:
    """An unsaved command, if the engine has not been given the revision that tomorrow needs."""
    wanted = calendars.revision_on(line_id, run.date + timedelta(1)) or run.standing_revision_id
    if wanted == run.asked_revision_id:
        return None
    body = msgspec.to_builtins(PublishRevision(wanted, "following"))
    return CommandRecord(twin_id=run.twin_id, body=body)


def store_plan(run: Run, engine: Twin) -> None:
    """Put today's timetable where the web processes can read it, if it has changed."""
    plan = run.plan_offset + engine.timetables.state.version
    if plan != run.plan:
        run.plan = plan
        defaults = {"timetable": trips.to_json(engine.timetable)}
        DayPlan.objects.update_or_create(twin_id=run.twin_id, defaults=defaults)


def roll_over(run: Run, day: int) -> None:
    run.day = day
    run.dawn_revision_id = run.today_revision_id = run.following_revision_id
