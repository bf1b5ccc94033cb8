"""Keeps each twin's forecast fresh."""

from datetime import timedelta
from typing import NamedTuple

import msgspec
from django.conf import settings
from django.db import transaction
from django.db.models import Max, Q
from django.db.models.functions import Now
from django.utils import timezone
from msgspec import Struct

from backend.foresight import steps
from backend.foresight.models import Outlook
from backend.history.moments import engine_at
from backend.live import frames, publishing
from backend.live.models import CommandRecord, LiveTwin, Result, Run
from backend.whatif import agenda
from twin.engine import Twin
from twin.errors import InputError
from twin.events import Alarm, AlarmCode
from twin.foresight.causes import CONSEQUENCES
from twin.foresight.forecast import Forecast, forecast
from twin.foresight.premises import Act, Premises
from twin.kernel.state import ticks
from twin.timetable import DAY_S, clock_text

FRESH_S = 180.0  # of the twin's time; an older forecast is not used
REST = timedelta(seconds=5)  # between two forecasts of one twin, however fast its clock
READ_LATELY = timedelta(minutes=1)
FURTHEST_END_S = 3 * 3600.0
# These commands change nothing of how the trains run.
IDLE_KINDS = r"^(alarm|camera|clock|passengers)\."


class Glance(Struct):
    """The part of a frame that tells whether to look ahead again. Its alarms are the engine's."""

    clock: frames.Clock
    alarms: list[Alarm]


class Present(NamedTuple):
    """`run` and `revision` were read first, so that `engine` is at least as new."""

    run: Run
    revision: int
    engine: Twin
    premises: Premises

    @property
    def seed(self) -> int:
        """Never the twin's own, and the same for the same moment."""
        return self.engine.supervision.state.seed + 1 + self.engine.tick % 2**30


def glance(twin_id: str) -> Glance | None:
    text = frames.latest(twin_id)
    if text is None:
        return None
    seen = msgspec.json.decode(text, type=Glance)
    return Glance(seen.clock, [each for each in seen.alarms if each.code != AlarmCode.DISK_FULL])


def outlook_of(twin_id: str) -> Outlook:
    return Outlook.objects.defer("forecast").get_or_create(twin_id=twin_id)[0]


def last_turn(run: Run) -> int:
    """Of the users' commands that may have changed the running."""
    given = CommandRecord.objects.filter(run=run, result=Result.APPLIED, user__isnull=False)
    given = given.filter(step=None).exclude(body__kind__regex=IDLE_KINDS)
    return given.aggregate(last=Max("turn"))["last"] or 0


def present(twin_id: str) -> Present:
    run, outlook = LiveTwin.objects.select_related("run").get(pk=twin_id).run, outlook_of(twin_id)
    engine, stated = engine_at(twin_id), outlook.stated if outlook.stated_in == run.pk else {}
    timed = agenda.steps_after(twin_id, engine.tick)  # of a fork
    intended = [Act(publishing.for_engine(each.command), engine.t + each.after_s) for each in timed]
    premises = Premises(engine, stated, [*intended, *steps.intended(run, engine)])
    return Present(run, outlook.revision, engine, premises)


def claim_due() -> list[str]:
    """The twins whose forecast is to be renewed now. No other worker is then given them."""
    read = Outlook.objects.filter(read_at__gt=Now() - READ_LATELY).values("pk")
    twins = LiveTwin.objects.filter(Q(sandbox=None) | Q(pk__in=read), run__scripted=False)
    return [twin.pk for twin in twins.select_related("run") if _claim(twin)]


def renew(twin_id: str) -> Forecast:
    now = present(twin_id)
    made = forecast(now.engine, now.premises, now.seed)
    text = msgspec.json.encode(made).decode()
    Outlook.objects.filter(pk=twin_id).update(run_id=now.run.pk, plan=now.run.plan, forecast=text)
    return made


def newest(run: Run) -> tuple[Forecast | None, bool]:
    """The forecast of this run, if it has one, and whether that is still of use."""
    found = Outlook.objects.filter(pk=run.twin_id, run_id=run.pk).values_list("forecast", "plan")
    if (row := found.first()) is None:
        return None, False
    made = msgspec.json.decode(row[0], type=Forecast)
    young = run.tick - ticks(made.t + made.day * DAY_S) <= ticks(FRESH_S)
    return made, young and made.day == run.day and row[1] == run.plan


def note_read(twin_id: str) -> None:
    outlook_of(twin_id)
    Outlook.objects.filter(pk=twin_id).update(read_at=Now())


@transaction.atomic
def state_end(run: Run, key: str, ends_t: float | None) -> None:
    """Without a time, the cause is given its default again."""
    outlook = Outlook.objects.select_for_update().filter(pk=run.twin_id).first()
    made, _ = newest(run)
    keys = {cause.key for cause in made.causes} if made else set()
    if outlook is None or key not in keys:
        raise InputError.at("cause", "the newest forecast has no such cause; it may have ended")
    stated = outlook.stated if outlook.stated_in == run.pk else {}
    stated = {other: tick for other, tick in stated.items() if other in keys - {key}}
    if ends_t is not None:
        stated[key] = ticks(ends_t + run.day * DAY_S)
        if not run.tick < stated[key] <= run.tick + ticks(FURTHEST_END_S):
            cause = f"{clock_text(ends_t)} is not within the next {FURTHEST_END_S / 3600:g} hours"
            raise InputError.at("ends_t", cause)
    Outlook.objects.filter(pk=run.twin_id).update(stated=stated, stated_in=run.pk)
    steps.note_change(run.twin_id)


def _claim(twin: LiveTwin) -> bool:
    run, outlook, now = twin.run, outlook_of(twin.pk), timezone.now()
    if outlook.tried_at and now - outlook.tried_at < REST:
        return False
    if (seen := glance(twin.pk)) is None or seen.clock.jumping:
        return False
    alarms = [alarm.id for alarm in seen.alarms if alarm.code not in CONSEQUENCES]
    mark = str((run.pk, run.plan, last_turn(run), outlook.revision, sorted(alarms)))
    if mark == outlook.mark and run.tick - outlook.tick < ticks(settings.FORECAST_EVERY_S):
        return False
    unclaimed = Outlook.objects.filter(pk=twin.pk, tried_at=outlook.tried_at)
    return bool(unclaimed.update(tried_at=now, mark=mark, tick=run.tick))
