"""A simulated dispatcher, who watches the view and the events, and acts only by commands."""

from collections.abc import Iterable
from random import Random

from msgspec import Struct

from twin.commands import Command
from twin.commands.doors import BypassPlatform
from twin.commands.traffic import SetDestination
from twin.engine import Twin
from twin.events import AlarmCode, Event, Kind
from twin.proving.hazards import Pace
from twin.proving.procedures import CallCrew, Knowledge, Wish, wishes
from twin.proving.troubles import Troubles, clock_s, varied

CLOSELY_S, IDLY_S = 20.0, 300.0  # between looks, with a grave alarm and with only lesser ones
UNHEEDED = AlarmCode.TRAIN_LATE, AlarmCode.REDUNDANCY_LOST, AlarmCode.THIN_MARGIN


class Order(Struct):
    """A command that the twin accepted."""

    time_s: float
    command: Command


class Dispatcher:
    """Gives a command once the procedures have called for it throughout its delay."""

    def __init__(self, twin: Twin, crews: Troubles, pace: Pace, seed: int) -> None:
        self.twin, self.crews, self.pace = twin, crews, pace
        self.orders: list[Order] = []
        self._random = Random(f"{seed}/dispatcher")
        self._stabling = {berth.id for berth in twin.line.berths if berth.kind == "stabling"}
        self._withdrawn: set[str] = set()
        self._jammed: set[str] = set()
        self._due_s: dict[Wish, float] = {}
        self._look_s = 0.0

    def attend(self, events: Iterable[Event]) -> None:
        """Looks at the line only when something has happened, or is still wrong."""
        for event in events:
            self._hear(event)
        if clock_s(self.twin) >= self._look_s:
            self._look()

    def _hear(self, event: Event) -> None:
        params = event.params
        if event.kind in (Kind.ALARM_RAISED, Kind.ALARM_CLEARED) and params["code"] not in UNHEEDED:
            self._look_s = 0.0
        elif event.kind is Kind.DOORS_FAILED and params["side"] == "platform":
            self._jammed.add(str(params["platform"]))
        elif event.kind is Kind.TRAIN_ASLEEP or params.get("state") == "cleaning":
            self._withdrawn.discard(str(params["train"]))

    def _look(self) -> None:
        view, now_s = self.twin.view(), clock_s(self.twin)
        known = Knowledge(self._stabling, self._withdrawn, self._jammed, self.crews.repairing)
        wanted = [
            wish
            for wish in wishes(view, known)
            if not (isinstance(wish.action, CallCrew) and known.repairing(wish.action.subject))
        ]
        self._due_s = {
            wish: self._due_s.get(wish) or now_s + varied(self._random, self._takes_s(wish))
            for wish in wanted
        }
        alarms = [alarm for alarm in view.alarms if alarm.code not in UNHEEDED]
        closely = view.held or any(
            a.level < 3 or a.code is AlarmCode.RESTRICTED_MODE for a in alarms
        )
        pause_s = CLOSELY_S if closely else IDLY_S if alarms else float("inf")
        self._look_s = min([now_s + pause_s, *self._due_s.values()])
        for wish in [wish for wish, due_s in self._due_s.items() if due_s <= now_s]:
            del self._due_s[wish]
            self._act(wish.action)

    def _takes_s(self, wish: Wish) -> float:
        return float(getattr(self.pace, wish.takes))

    def _act(self, action: Command | CallCrew) -> None:
        if isinstance(action, CallCrew):
            self.crews.call_crew(action.subject)
        elif not self.twin.apply(action):
            self.orders.append(Order(clock_s(self.twin), action))
            if isinstance(action, SetDestination):
                self._withdrawn.add(action.train)
            elif isinstance(action, BypassPlatform) and action.platform in self._jammed:
                self.crews.call_crew(action.platform)
                self._jammed.remove(action.platform)
