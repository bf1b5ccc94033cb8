"""Counts, from a trial's events, what the indicators are made of (DB61 appendix B)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from twin.analysis.observer import PUNCTUAL_S
from twin.commands.traffic import SetDestination
from twin.events import AlarmCode, Event, Kind
from twin.line.model import Line
from twin.line.vehicle import DOORS_PER_CAR
from twin.proving.dispatcher import Order
from twin.proving.indicators import STOPPING, Accuracy, Counts, accuracy
from twin.proving.procedures import STOPPAGES
from twin.proving.troubles import Trouble
from twin.timetable import DAY_S

LONG_DELAY_S = 300.0  # B.3
SAME_DELAY_S = 1800.0  # calls that late belong to one delay until there is none for so long
AFTERMATH_S = 600.0  # a trouble is blamed for what happens up to so long after its end


class Ledger:
    def __init__(self, line: Line) -> None:
        cars = {vehicle.id: vehicle.cars for vehicle in line.vehicles}
        self._doors = {train.id: DOORS_PER_CAR * cars[train.vehicle] for train in line.trains}
        self.counts = Counts()  # those that need no trouble to be blamed
        self.last_platform = ""  # whose doors have opened
        self.run_by_day: Counter[int] = Counter()
        self.punctual_by_day: Counter[int] = Counter()
        self.violations: list[Event] = []
        self.emergency_brakes: Counter[str] = Counter()
        self.late_trips: set[tuple[int, object]] = set()  # by `LONG_DELAY_S`, at any call
        self._errors_m: list[float] = []
        self._long_late_s: list[float] = []
        self._fell_late: list[tuple[float, *tuple[str, ...]]] = []
        self._stoppages: list[tuple[float, str]] = []
        self._left_fam: list[tuple[float, *tuple[str, ...]]] = []
        self._door_failures: list[tuple[float, str, int]] = []
        self._skipping: set[tuple[str, object]] = set()
        self._opened: set[str] = set()  # the trains whose doors opened where they last stopped
        self._spares: set[str] = set()
        self._forming: set[str] = set()  # ordered to couple mechanically, which wakes them
        self._mates: dict[str, str] = {}  # the unit that drives a formation, and the other

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            params, counts, time_s = event.params, self.counts, event.day * DAY_S + event.t
            train = str(params.get("train"))
            match event.kind:
                case Kind.ARRIVAL | Kind.DEPARTURE:
                    self._call(event, train, time_s)
                case Kind.STOP_SKIPPED:
                    self._skipping.add((train, params["trip"]))
                case Kind.TRIP_STARTED:
                    self._skipping.discard((train, params["trip"]))
                case Kind.TRIP_COMPLETED:
                    self._completed(event, train)
                case Kind.SPARE_ASSIGNED:
                    self._spares.add(train)
                case Kind.WAKE_STARTED:
                    self._spares.discard(train)
                case Kind.WAKE_ENDED if params["by"] == "plan" or train in self._forming:
                    counts.wakes_planned += train not in self._spares
                    counts.wakes_passed += train not in self._spares and bool(params["passed"])
                case Kind.COUPLING if params["how"] == "mechanical":
                    self._formation(train, str(params["leader"]), params["step"])
                case Kind.SLEEP_TRIED if params["by"] == "plan":
                    counts.sleeps_planned += 1
                    counts.sleeps_passed += bool(params["passed"])
                case Kind.DOORS_FAILED if params["side"] == "platform":
                    doors = int(params["doors"] or 0)
                    self._door_failures.append((time_s, str(params["platform"]), doors))
                case Kind.MODE_CHANGED if params["old"] == "FAM":
                    self._left_fam.append((time_s, *self._units(train)))
                case Kind.ALARM_RAISED if params["code"] == AlarmCode.TRAIN_LATE:
                    self._fell_late.append((time_s, *self._units(str(params["subject"]))))
                case Kind.ALARM_RAISED if params["code"] in STOPPAGES:
                    self._stoppages += ((time_s, u) for u in self._units(str(params["subject"])))
                case Kind.EMERGENCY_BRAKE:
                    self.emergency_brakes[str(params["cause"])] += 1
                case Kind.SAFETY_VIOLATION:
                    self.violations.append(event)

    def close(self, troubles: Sequence[Trouble], orders: Sequence[Order]) -> Counts:
        """Adds the counts that depend on what caused what."""
        counts, late_s = self.counts, [float("-inf"), *self._long_late_s]
        counts.long_delays = sum(b - a > SAME_DELAY_S for a, b in pairwise(late_s))

        of_vehicles = [trouble for trouble in troubles if trouble.system == "vehicle"]
        sent = (
            (o.time_s, o.command.train) for o in orders if isinstance(o.command, SetDestination)
        )
        withdrawn = {_blame(of_vehicles, *order) for order in sent} - {None}
        counts.withdrawals = len(withdrawn)
        stopped = withdrawn | {_blame(of_vehicles, *alarm) for alarm in self._stoppages}
        first_late = [
            late
            for before, late in pairwise([(float("-inf"), ""), *self._fell_late])
            if late[0] - before[0] > SAME_DELAY_S
        ]
        slowed = {_blame(of_vehicles, *late) for late in first_late}
        counts.vehicle_delays = sum(
            number in slowed
            or (number in stopped and any(_lasts(trouble, t) for t, *_ in self._fell_late))
            for number, trouble in enumerate(of_vehicles)
        )

        grave = [t for t in troubles if _stops(t, self._stoppages) or t.system == "communication"]
        causes = [_blame(grave, *change) for change in self._left_fam]
        systems = [grave[number].system for number in {*causes} if number is not None]
        unexplained = causes.count(None)  # the train control did it by itself
        counts.signalling_failures = systems.count("signalling") + unexplained
        counts.degradations = len(systems) + unexplained

        jams = {(_blame(troubles, t, name), name): doors for t, name, doors in self._door_failures}
        counts.door_failures = sum(jams.values())
        return counts

    def stopping(self) -> list[Accuracy]:
        errors_m = self._errors_m
        return [
            accuracy(len(errors_m), sum(e > within_m for e in errors_m), within_m, required)
            for within_m, required in STOPPING
        ]

    def _formation(self, train: str, mate: str, step: object) -> None:
        if step == "ordered":
            self._forming |= {train, mate}
        elif step == "self_test":
            self._mates[train] = mate
        elif step == "parted":
            self._forming -= {train, mate}
            self._mates.pop(train, None)

    def _units(self, train: str) -> tuple[str, ...]:
        """A formation's events name only the unit that drives it."""
        return (train, self._mates[train]) if train in self._mates else (train,)

    def _call(self, event: Event, train: str, time_s: float) -> None:
        params = event.params
        if event.kind is Kind.ARRIVAL:
            error_m = params["stop_error_m"]
            self._errors_m.append(float("inf") if error_m is None else abs(float(error_m)))
            self._opened.discard(train)
        if params["trip"] is None:
            return
        if train not in self._opened:
            self._opened.add(train)
            self.counts.door_cycles += sum(self._doors[unit] for unit in self._units(train))
            self.last_platform = str(params["platform"])
        planned_s = float(params["planned_s"] or 0)
        if LONG_DELAY_S <= event.t - planned_s < DAY_S:  # an unplanned stop has no real time
            self._long_late_s.append(time_s)
            self.late_trips.add((event.day, params["trip"]))

    def _completed(self, event: Event, train: str) -> None:
        params = event.params
        skipped = params["missed_stop"] or (train, params["trip"]) in self._skipping
        punctual = abs(float(params["delay_s"] or 0)) < PUNCTUAL_S and not skipped
        day = int(params["service_day"] or 0)
        self.counts.trips_run += 1
        self.counts.trips_punctual += punctual
        self.run_by_day[day] += 1
        self.punctual_by_day[day] += punctual


def _lasts(trouble: Trouble, time_s: float) -> bool:
    ended = trouble.ended_s is not None and trouble.ended_s + AFTERMATH_S < time_s
    return trouble.began_s <= time_s and not ended


def _stops(trouble: Trouble, alarms: Iterable[tuple[float, str]]) -> bool:
    """Whether an alarm of its train's came while it lasted, and it is one of equipment."""
    own = (time_s for time_s, train in alarms if train == trouble.subject)
    return trouble.system != "outside" and any(_lasts(trouble, time_s) for time_s in own)


def _blame(troubles: Sequence[Trouble], time_s: float, *subjects: str) -> int | None:
    """The number of the latest trouble of a train or a platform."""
    own = (n for n, t in enumerate(troubles) if t.subject in subjects and _lasts(t, time_s))
    return max(own, default=None)
