"""Keeps the life of each alarm in one row: raised, acknowledged, shelved and cleared."""

from collections.abc import Iterable
from typing import Any

from backend.history.models import AlarmRecord
from backend.live.models import Run
from twin.events import Alarm, Event, Kind

_STEPS = {
    Kind.ALARM_ACKNOWLEDGED: "acknowledged",
    Kind.ALARM_SHELVED: "shelved",
    Kind.ALARM_CLEARED: "cleared",
}


def record_alarms(run: Run, events: Iterable[Event], user: str | None) -> None:
    """`user` gave the command that caused these events, if a command did."""
    raised: dict[int, AlarmRecord] = {}
    for event in events:
        params: dict[str, Any] = dict(event.params)
        if event.kind == Kind.ALARM_RAISED:
            own = {name: params.pop(name) for name in ("alarm", "code", "level", "subject", "root")}
            raised[own["alarm"]] = AlarmRecord(
                run=run, day=event.day, t=event.t, params=params, **own
            )
        elif step := _STEPS.get(event.kind):
            moment = {"day": event.day, "t": event.t, "by": None if step == "cleared" else user}
            if row := raised.get(params["alarm"]):
                setattr(row, step, moment)
            else:
                AlarmRecord.objects.filter(run=run, alarm=params["alarm"]).update(**{step: moment})
    AlarmRecord.objects.bulk_create(raised.values())


def carry_over(run: Run, active: Iterable[Alarm]) -> None:
    """A new run may begin with alarms, whose raising is not among its events."""
    fields = "code", "level", "subject", "root", "day", "t", "params"
    AlarmRecord.objects.bulk_create(
        AlarmRecord(run=run, alarm=alarm.id, **{name: getattr(alarm, name) for name in fields})
        for alarm in active
    )
