"""The three GTFS Realtime feeds of a live twin. Their ids are those of `write_gtfs`."""

from __future__ import annotations

import cmath
import datetime
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from google.transit import gtfs_realtime_pb2 as rt

from twin.errors import InputError
from twin.events import AlarmCode
from twin.formats.gtfs.globe import Globe
from twin.formats.gtfs.ids import feed_id
from twin.line.model import Line
from twin.plan.duty import ALIGHT_S, CHANGE_ENDS_S, least_dwell_s
from twin.timetable import Timetable, Trip
from twin.view import TrainView, TwinView

if TYPE_CHECKING:  # it loads the engine, which converting a file does not need
    from twin.foresight.forecast import Forecast, PredictedTrip

FeedKind = Literal["vehicle-positions", "trip-updates", "alerts"]

# What passengers are told of each alarm: its effect, and its words in English and Chinese.
ALERTS = {
    AlarmCode.SAFETY_VIOLATION: (rt.Alert.OTHER_EFFECT, "Incident on train {}", "列车 {} 发生事件"),
    AlarmCode.EMERGENCY_BRAKE: (
        rt.Alert.SIGNIFICANT_DELAYS,
        "Train {} has been stopped",
        "列车 {} 紧急停车",
    ),
    AlarmCode.STOP_MISSED: (
        rt.Alert.MODIFIED_SERVICE,
        "Train {} has missed a stop",
        "列车 {} 未能停站",
    ),
    AlarmCode.NO_TRAIN: (
        rt.Alert.SIGNIFICANT_DELAYS,
        "Trip {} is waiting for a train",
        "车次 {} 等待列车",
    ),
    AlarmCode.TRAIN_LATE: (rt.Alert.SIGNIFICANT_DELAYS, "Train {} is running late", "列车 {} 晚点"),
    AlarmCode.PLATFORM_HELD: (rt.Alert.SIGNIFICANT_DELAYS, "Trains are held at {}", "列车在{}扣车"),
    AlarmCode.SERVICE_DIVERTED: (
        rt.Alert.REDUCED_SERVICE,
        "Service is reduced near {}",
        "{} 附近运营调整",
    ),
}
CANCELLED = rt.Alert.NO_SERVICE, "Trip {} is cancelled", "车次 {} 取消"


class _Progress(NamedTuple):
    trip: Trip
    call: int  # where the train stands, or else its next stop
    stands: bool


def _is_rear_unit(train: TrainView, trips: Mapping[str, str | None]) -> bool:
    """Both units of a mechanical formation show its trip, which a feed may tell only once."""
    pair = train.coupling
    return bool(pair and pair.role == "follower" and trips.get(pair.partner) == train.trip)


def realtime_feed(
    kind: FeedKind,
    line: Line,
    timetable: Timetable,
    view: TwinView,
    midnight_unix: float,
    service_date: datetime.date,
    cancelled: Collection[str] = (),
    forecast: Forecast | None = None,
) -> bytes:
    """A whole FeedMessage. `cancelled` holds trip ids, which the timetable need not have."""
    live = _Live(line, timetable, view, midnight_unix, service_date, cancelled)
    live.predicted = {each.trip: each for each in forecast.trips} if forecast else {}
    makers = {
        "vehicle-positions": live.positions,
        "trip-updates": live.updates,
        "alerts": live.alerts,
    }
    if kind not in makers:
        raise InputError.at("feed", f"cannot be {kind!r}; use {', '.join(makers)}")
    header = rt.FeedHeader(
        gtfs_realtime_version="2.0", incrementality=rt.FeedHeader.FULL_DATASET, timestamp=live.now
    )
    return bytes(rt.FeedMessage(header=header, entity=makers[kind]()).SerializeToString())


class _Live:
    def __init__(
        self,
        line: Line,
        timetable: Timetable,
        view: TwinView,
        midnight_unix: float,
        date: datetime.date,
        cancelled: Collection[str],
    ) -> None:
        self.line, self.view, self.midnight_unix, self.date = line, view, midnight_unix, date
        self.now = round(midnight_unix + view.t)
        self.trips = {trip.id: trip for trip in timetable.trips}
        self.stations = {station.id: station for station in line.stations}
        self.platforms = {platform.id: platform for platform in line.platforms}
        self.least_dwell_s = {p.station: least_dwell_s(p) for p in line.platforms}
        trips = {train.id: train.trip for train in view.trains}
        fronts = (train for train in view.trains if not _is_rear_unit(train, trips))
        self.running = {t.id: progress for t in fronts if (progress := self._progress(t))}
        self.started = {progress.trip.id for progress in self.running.values()}
        self.predicted: Mapping[str, PredictedTrip] = {}
        self.cancelled = sorted(set(cancelled) - self.started)

    def positions(self) -> Iterator[rt.FeedEntity]:
        """Every train that is awake. One that runs empty has no trip."""
        globe = Globe(self.line)
        for train in self.view.trains:
            if train.mode == "SLEEP":
                continue
            lat, lon = globe.position(globe.point(train.track, train.offset_m))
            behind, ahead = (
                globe.point(train.track, train.offset_m + train.direction * m) for m in (-1, 1)
            )
            bearing = (90 - math.degrees(cmath.phase(ahead - behind))) % 360
            vehicle = rt.VehiclePosition(
                vehicle=_vehicle(train),
                position=rt.Position(
                    latitude=lat, longitude=lon, bearing=bearing, speed=train.speed_mps
                ),
                timestamp=self.now,
            )
            if progress := self.running.get(train.id):
                vehicle.trip.CopyFrom(self._descriptor(progress.trip.id))
                vehicle.current_stop_sequence = progress.call + 1
                vehicle.stop_id = feed_id(progress.trip.calls[progress.call].station)
                vehicle.current_status = (
                    vehicle.STOPPED_AT if progress.stands else vehicle.IN_TRANSIT_TO
                )
            yield rt.FeedEntity(id=f"train-{feed_id(train.id)}", vehicle=vehicle)

    def updates(self) -> Iterator[rt.FeedEntity]:
        """The trips under way, those predicted to start, the next trip of each one's service, and
        the cancelled ones.
        """
        told, trains = {*self.started, *self.cancelled}, {t.id: t for t in self.view.trains}
        for name, predicted in self.predicted.items():
            first, last = predicted.calls[0], predicted.calls[-1]
            starts = first.departure_s and (first.call == 0 or first.arrival_s is None)
            over = (last.departure_s or last.arrival_s or 0) < self.view.t
            if starts and not over and name in self.trips and name not in told:
                told.add(name)
                start = _Progress(self.trips[name], first.call, True)
                yield _entity(self._update(trains[predicted.train], start, 0))
        for train in self.view.trains:
            if not (progress := self.running.get(train.id)):
                continue
            trip = progress.trip
            update = self._update(train, progress, max(train.delay_s, 0))
            yield _entity(update)
            later = [
                other
                for other in self.trips.values()
                if trip.service and other.service == trip.service and other.start_s > trip.start_s
            ]
            onward = min(later, key=lambda other: other.start_s, default=None)
            if onward and onward.id not in told:
                told.add(onward.id)
                arrives_s = update.stop_time_update[-1].arrival.time - self.midnight_unix
                delay_s = max(arrives_s + ALIGHT_S + CHANGE_ENDS_S - onward.start_s, 0)
                yield _entity(self._update(train, _Progress(onward, 0, True), delay_s))
        for id in self.cancelled:
            descriptor = self._descriptor(id)
            descriptor.schedule_relationship = rt.TripDescriptor.CANCELED
            yield _entity(rt.TripUpdate(trip=descriptor, timestamp=self.now))

    def alerts(self) -> Iterator[rt.FeedEntity]:
        for alarm in self.view.alarms:
            if alarm.code not in ALERTS:
                continue
            about = rt.EntitySelector(route_id=feed_id(self.line.id))
            names = alarm.subject, alarm.subject
            if alarm.code is AlarmCode.PLATFORM_HELD:
                station = self.stations[self.platforms[alarm.subject].station]
                about.stop_id = feed_id(station.id)
                names = station.name, station.name_zh or station.name
            elif alarm.code is AlarmCode.SERVICE_DIVERTED:
                [ids] = (
                    d.stations for d in self.view.controls.diversions if d.section == alarm.subject
                )
                near = [self.stations[id] for id in ids]
                names = (
                    ", ".join(station.name for station in near) or alarm.subject,
                    "、".join(station.name_zh or station.name for station in near) or alarm.subject,
                )
            elif alarm.code is AlarmCode.NO_TRAIN:
                about.trip.CopyFrom(self._descriptor(alarm.subject))
            elif progress := self.running.get(alarm.subject):
                about.trip.CopyFrom(self._descriptor(progress.trip.id))
            alert = _alert(about, ALERTS[alarm.code], names)
            since_s = alarm.t + 86_400 * (alarm.day - self.view.day)
            alert.active_period.add(start=round(self.midnight_unix + since_s))
            yield rt.FeedEntity(id=f"alarm-{alarm.id}", alert=alert)
        for id in self.cancelled:
            alert = _alert(rt.EntitySelector(trip=self._descriptor(id)), CANCELLED, (id, id))
            yield rt.FeedEntity(id=f"cancelled-{feed_id(id)}", alert=alert)

    def _descriptor(self, trip: str) -> rt.TripDescriptor:
        return rt.TripDescriptor(
            trip_id=feed_id(trip),
            route_id=feed_id(self.line.id),
            start_date=self.date.strftime("%Y%m%d"),
            schedule_relationship=rt.TripDescriptor.SCHEDULED,
        )

    def _progress(self, train: TrainView) -> _Progress | None:
        if not (trip := self.trips.get(train.trip or "")):
            return None
        times_s = self._times_s(trip)
        due_s = self.view.t if train.next_stop_t is None else train.next_stop_t
        calls = [i for i, call in enumerate(trip.calls) if i and call.station == train.next_stop]
        if not calls:
            return None
        call = min(calls, key=lambda i: abs(times_s[i][0] - due_s))
        stands = train.platform is not None
        return _Progress(trip, call - stands, stands)

    def _times_s(self, trip: Trip) -> Sequence[tuple[float, float]]:
        """As the static feed has them, with the blank ones in proportion to the distance."""
        kms = [self.stations[call.station].km for call in trip.calls]
        along = np.cumsum(np.abs(np.diff(kms, prepend=kms[0])) + 1e-6)
        given = [[s for s in (c.arrival_s, c.departure_s) if s is not None] for c in trip.calls]
        known = [(km, s) for km, times_s in zip(along, given, strict=True) for s in times_s]
        guesses_s = np.interp(along, *np.array(known).T).tolist()
        return [(g[0], g[-1]) if g else (s, s) for g, s in zip(given, guesses_s, strict=True)]

    def _update(self, train: TrainView, progress: _Progress, delay_s: float) -> rt.TripUpdate:
        """Times are the forecast's, and later by as much as the train has fallen behind that.

        Where it has none, the delay is carried down the trip, less what shorter dwells win back.
        """
        trip, times_s = progress.trip, self._times_s(progress.trip)
        update = rt.TripUpdate(
            trip=self._descriptor(trip.id),
            vehicle=_vehicle(train),
            timestamp=self.now,
            delay=round(delay_s),
        )
        own, beyond = trip.id == train.trip, False  # the station where it turns short
        predicted, slip_s = self.predicted.get(trip.id), 0.0
        foreseen = {each.call: each for each in predicted.calls} if predicted else {}
        for index in range(progress.call, len(trip.calls)):
            call, (arrival_s, departure_s) = trip.calls[index], times_s[index]
            stop = update.stop_time_update.add(
                stop_sequence=index + 1, stop_id=feed_id(call.station)
            )
            ahead = foreseen.get(index)
            if (ahead.skipped if ahead else beyond) or (own and call.station in train.skips):
                stop.schedule_relationship = stop.SKIPPED
                continue
            beyond = own and call.station == train.destination != trip.calls[-1].station
            events = []
            if index > progress.call or not progress.stands:
                if ahead and (at_s := ahead.arrival_s or ahead.departure_s):
                    slip_s = max(slip_s, self.view.t - at_s)
                    delay_s = at_s + slip_s - arrival_s
                delay_s = max(delay_s, self.view.t - arrival_s)
                events.append((stop.arrival, arrival_s, delay_s))
                spare_s = departure_s - arrival_s - self.least_dwell_s[call.station]
                delay_s = max(delay_s - max(spare_s, 0), 0)
            if index < len(trip.calls) - 1:
                if ahead and ahead.departure_s:
                    slip_s = max(slip_s, self.view.t - ahead.departure_s)
                    delay_s = ahead.departure_s + slip_s - departure_s
                delay_s = max(delay_s, self.view.t - departure_s)
                events.append((stop.departure, departure_s, delay_s))
            if events and predicted and index == progress.call:
                update.delay = round(events[0][2])
            for event, planned_s, late_s in events:
                event.time = round(self.midnight_unix + planned_s) + round(late_s)
                if call.arrival_s is not None or call.departure_s is not None:
                    event.delay = round(late_s)
        return update


def _vehicle(train: TrainView) -> rt.VehicleDescriptor:
    return rt.VehicleDescriptor(id=feed_id(train.id), label=train.id)


def _entity(update: rt.TripUpdate) -> rt.FeedEntity:
    return rt.FeedEntity(id=f"trip-{update.trip.trip_id}", trip_update=update)


def _alert(
    about: rt.EntitySelector, words: tuple[rt.Alert.Effect, str, str], names: tuple[str, str]
) -> rt.Alert:
    effect, *headers = words
    alert = rt.Alert(informed_entity=[about], effect=effect)
    for language, header, name in zip(("en", "zh-Hans"), headers, names, strict=True):
        for text in (alert.header_text, alert.description_text):
            text.translation.add(text=header.format(name), language=language)
    return alert
