"""The alarms of a shadow twin: where reality departs from the model, and has for some time."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from twin.ats.working import Phase
from twin.events import AlarmCode, Value
from twin.shadow.tracking import Tracking
from twin.shadow.vehicles import Vehicle

FAR_M, FAR_S = 400.0, 20.0  # from a vehicle to its train in the model; the alarm ends at half
# How long each must last. The model follows its vehicles with a lag, and one report can be wrong.
LASTING_S = {
    AlarmCode.FEED_LOST: 0.0,
    AlarmCode.REPORTS_STALE: 0.0,
    AlarmCode.TRAIN_UNREPORTED: 120.0,
    AlarmCode.TRAIN_UNPLANNED: 45.0,
    AlarmCode.TRAIN_OFF_MODEL: 45.0,
    AlarmCode.TRAIN_OFF_TRACK: 15.0,
    AlarmCode.TRAIN_STANDS: 45.0,
    AlarmCode.SWITCH_DIFFERS: 30.0,
    AlarmCode.SIGNAL_DIFFERS: 30.0,
    AlarmCode.SECTION_DIFFERS: 30.0,
    AlarmCode.DOORS_DIFFER: 30.0,
}
OF_EQUIPMENT = {
    "switch": AlarmCode.SWITCH_DIFFERS,
    "signal": AlarmCode.SIGNAL_DIFFERS,
    "section": AlarmCode.SECTION_DIFFERS,
    "platform": AlarmCode.DOORS_DIFFER,
}


class Finding(NamedTuple):
    code: AlarmCode
    subject: str
    params: dict[str, Value]


class DivergenceState(Struct):
    since_s: dict[str, float] = {}  # of each finding, by its alarm's key


class Divergence:
    def __init__(self, tracking: Tracking, state: DivergenceState) -> None:
        self.tracking, self.pairing, self.state = tracking, tracking.pairing, state
        self.engine, self.journal = tracking.engine, tracking.engine.journal

    def review(self, now_s: float, lost: bool) -> None:
        """While the whole feed is lost, that is all that can be said."""
        findings = [Finding(AlarmCode.FEED_LOST, self.engine.line.id, {})]
        if not lost:
            findings = [*self._of_trains(now_s), *self._of_equipment()]
        old, self.state.since_s = self.state.since_s, {}
        for code, subject, params in findings:
            key = f"{code}/{subject}"
            since_s = self.state.since_s[key] = old.get(key, now_s)
            if now_s - since_s >= LASTING_S[code]:
                self.journal.raise_alarm(code, subject, None, **params)
        for key, alarm in list(self.journal.state.alarms.items()):
            if alarm.code in LASTING_S and key not in self.state.since_s:
                self.journal.clear_alarm(alarm.code, alarm.subject)

    def _of_trains(self, now_s: float) -> Iterator[Finding]:
        pairing, vehicles = self.pairing, self.tracking.vehicles.values()
        for vehicle in vehicles:
            if not pairing.in_depot(vehicle.spot.edge):
                yield from self._of_a_vehicle(vehicle, now_s)
        reported = {pairing.host(one.train) for one in vehicles if one.train is not None}
        for unit, working in zip(pairing.units, pairing.workings, strict=True):
            trip = working.legs[0].trip if working and working.on_its_path else None
            if trip is not None and unit.index not in reported:
                yield Finding(AlarmCode.TRAIN_UNREPORTED, unit.id, {"trip": trip})

    def _of_a_vehicle(self, vehicle: Vehicle, now_s: float) -> Iterator[Finding]:
        unit, progress = vehicle.shown_as, vehicle.progress
        name = vehicle.name if unit is None else self.pairing.units[unit].id
        real: dict[str, Value] = {"vehicle": vehicle.name}
        place = real | {"track": self.tracking.graph.segment(vehicle.spot.edge).id}
        if now_s - vehicle.seen_s > self.tracking.stale_s:
            yield Finding(AlarmCode.REPORTS_STALE, name, real)
            return
        if (gap_m := self.tracking.gap_m(vehicle, now_s)) is None:
            yield Finding(AlarmCode.TRAIN_UNPLANNED, name, place)
            return
        known = f"{AlarmCode.TRAIN_OFF_MODEL}/{name}" in self.journal.state.alarms
        if abs(gap_m) > (FAR_M + FAR_S * vehicle.outlook.at(now_s)[1]) / (1 + known):
            yield Finding(AlarmCode.TRAIN_OFF_MODEL, name, real | {"gap_m": round(abs(gap_m), -1)})
        if progress is None or progress.astray:
            yield Finding(AlarmCode.TRAIN_OFF_TRACK, name, place)
        if vehicle.outlook.stuck and self._only_steering_keeps(vehicle):
            yield Finding(AlarmCode.TRAIN_STANDS, name, place)

    def _only_steering_keeps(self, vehicle: Vehicle) -> bool:
        """And no train ahead, failure or closed signal of the model's own."""
        working = self.pairing.working(vehicle)
        if vehicle.train is None or not working or working.wait_tick <= self.journal.tick:
            return False
        train = self.pairing.host(vehicle.train)
        if working.phase is Phase.STANDING and working.kept:
            return False
        return self.engine.watch.waiting(train, working) is None

    def _of_equipment(self) -> Iterator[Finding]:
        equipment = self.tracking.equipment
        if equipment.state.readings:
            for reading, expected in equipment.differences(self.engine.view()):
                params: dict[str, Value] = {"reported": reading.state, "expected": expected}
                yield Finding(OF_EQUIPMENT[reading.kind], reading.id, params)
