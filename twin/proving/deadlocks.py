"""Finds trains that will never get home."""

from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from twin.events import AlarmCode, Event, Kind
from twin.view import TrainView, TwinView

LOOK_S = 600.0
STUCK_S = 3600.0

Sign = Literal["alarm", "stuck", "not_home"]


class Deadlock(Struct, kw_only=True):
    """Supervision raised its `alarm`, or a train is `stuck`, or is `not_home` at the very end."""

    sign: Sign
    day: int
    t: float
    train: str
    track: str | None = None
    waits_for: str | None = None


class DeadlockWatch:
    def __init__(self) -> None:
        self.found: list[Deadlock] = []
        self._stood: dict[str, tuple[tuple[str, float], float]] = {}  # where, and for how long

    def hear(self, events: Iterable[Event]) -> None:
        self.found += (
            Deadlock(sign="alarm", day=event.day, t=event.t, train=str(event.params["subject"]))
            for event in events
            if event.kind is Kind.ALARM_RAISED and event.params["code"] == AlarmCode.DEADLOCK
        )

    def look(self, view: TwinView, excused: bool) -> None:
        """Every `LOOK_S`. Time does not count while a repair or an incident may be the cause."""
        before, self._stood = self._stood, {}
        for train in view.trains:
            if train.waiting and not train.speed_mps:
                spot = train.track, train.offset_m
                was, stood_s = before.get(train.id, (None, 0.0))
                now_s = stood_s + LOOK_S * (not excused) if was == spot else 0.0
                self._stood[train.id] = spot, now_s
                if stood_s < STUCK_S <= now_s:
                    self._note("stuck", view, train)

    def finish(self, view: TwinView, stabling: Iterable[str]) -> None:
        berths = set(stabling)
        for train in view.trains:
            if train.berth not in berths:
                self._note("not_home", view, train)

    def _note(self, sign: Sign, view: TwinView, train: TrainView) -> None:
        waits = f"{train.waiting.blocker} ({train.waiting.subject})" if train.waiting else None
        self.found.append(
            Deadlock(
                sign=sign,
                day=view.day,
                t=view.t,
                train=train.id,
                track=train.track,
                waits_for=waits,
            )
        )
