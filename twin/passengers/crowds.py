"""The queues on the platforms and the riders on the trains, as numbers by destination.

People are a fluid here, so a count may have a fraction. Looking changes nothing.
"""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from twin.demand import Demand, PassengerTotals, StationCrowd
from twin.line.vehicle import Vehicle
from twin.passengers.arrivals import Come, Numbers, curves
from twin.passengers.choice import Mask, Network

PEOPLE_PER_M = 7.5  # of a vehicle that states no capacity


def capacity_of(vehicle: Vehicle) -> float:
    return vehicle.capacity or PEOPLE_PER_M * vehicle.length_m


class Queue(Struct):
    """As it stood at `settled_s`."""

    waiting: list[float]
    settled_s: float
    entered: float = 0.0
    waiting_s: float = 0.0
    boarded: float = 0.0
    alighted: float = 0.0
    left_behind: float = 0.0


class Ride(Struct):
    riders: list[float]
    since_s: float


class CrowdsState(Struct):
    demand: Demand
    seeds: list[tuple[float, int]]
    day: int
    queues: list[Queue]
    rides: dict[int, Ride] = {}  # by train
    delivered: float = 0.0
    stranded: float = 0.0
    riding_s: float = 0.0
    peak_load: float = 0.0


def no_crowds(network: Network, demand: Demand, seed: int, day: int, t: float) -> CrowdsState:
    queues = [Queue([0.0] * len(network.ids), t) for _ in network.ids]
    return CrowdsState(demand, [(0.0, seed)], day, queues)


class Crowds:
    """After `closing_s`, those who still wait count as stranded."""

    def __init__(self, network: Network, state: CrowdsState, closing_s: float) -> None:
        self.network, self.state, self.closing_s = network, state, closing_s
        self._curves = curves(network, state.demand, state.seeds, state.day)
        self._settled = [c.at(q.settled_s) for c, q in zip(self._curves, state.queues, strict=True)]

    def settle(self, t: float) -> None:
        """Before the demand changes."""
        for station in range(len(self.state.queues)):
            self._settle(station, t)

    def on_board(self, train: int) -> float:
        ride = self.state.rides.get(train)
        return sum(ride.riders) if ride else 0.0

    def alight(self, train: int, station: int, stays: Mask, t: float) -> float:
        """Those who are not yet there wait for another train. Returns how many leave."""
        riders = self.take_riders(train, t)
        leaving = riders * ~stays
        self.add_riders(train, riders - leaving, t)
        count, queue = sum(leaving.tolist()), self.state.queues[station]
        queue.alighted += count
        self.state.delivered += (there := float(leaving[station]))
        if count > there:
            leaving[station] = 0.0
            queue.waiting = (self._settle(station, t) + leaving).tolist()
        return count

    def board(
        self, train: int, station: int, wanted: Mask, capacity: float, t: float, leaves: bool
    ) -> float:
        """Returns how many get on. If it `leaves` now, the rest are left behind."""
        waiting, queue = self._settle(station, t), self.state.queues[station]
        willing = waiting * wanted
        wanting = sum(willing.tolist())
        count = min(wanting, max(capacity - self.on_board(train), 0.0))
        if count:
            willing *= count / wanting
            queue.waiting = (waiting - willing).tolist()
            self.add_riders(train, willing, t)
        queue.boarded += count
        self.state.peak_load = max(self.state.peak_load, self.on_board(train) / capacity)
        queue.left_behind += (wanting - count) * leaves
        return count

    def strand(self, train: int, t: float) -> None:
        self.state.stranded += float(self.take_riders(train, t).sum())

    def take_riders(self, train: int, t: float) -> Numbers:
        if (ride := self.state.rides.pop(train, None)) is None:
            return np.zeros(len(self.state.queues))
        self.state.riding_s += sum(ride.riders) * (t - ride.since_s)
        return np.array(ride.riders)

    def add_riders(self, train: int, riders: Numbers, t: float) -> None:
        if train in self.state.rides:
            riders = riders + self.take_riders(train, t)
        if any(counts := riders.tolist()):
            self.state.rides[train] = Ride(counts, t)

    def totals(self, t: float) -> PassengerTotals:
        state = self.state
        entered, waiting, waiting_s = (sum(each) for each in zip(*self._all_at(t), strict=True))
        rides = [(sum(ride.riders), t - ride.since_s) for ride in state.rides.values()]
        closed = t > self.closing_s
        return PassengerTotals(
            entered=round(entered),
            delivered=round(state.delivered),
            waiting=0 if closed else round(waiting),
            riding=round(sum(count for count, _ in rides)),
            stranded=round(state.stranded + waiting * closed),
            left_behind=round(sum(queue.left_behind for queue in state.queues)),
            waiting_s=round(waiting_s),
            riding_s=round(state.riding_s + sum(count * time_s for count, time_s in rides)),
            peak_load=round(state.peak_load, 3),
        )

    def stations(self, t: float) -> list[StationCrowd]:
        return [
            StationCrowd(
                station,
                round(waiting) * (t <= self.closing_s),
                *map(round, (queue.left_behind, queue.boarded, queue.alighted, waiting_s)),
            )
            for station, queue, (_, waiting, waiting_s) in zip(
                self.network.ids, self.state.queues, self._all_at(t), strict=True
            )
        ]

    def platforms(self, t: float) -> dict[str, int]:
        """How many wait on each."""
        if t > self.closing_s:
            return {}
        waiting = [
            self._waiting(station, curve.at(t)) for station, curve in enumerate(self._curves)
        ]
        return {
            platform: round(float(waiting[station] @ mask))
            for platform, (station, mask) in self.network.platforms.items()
        }

    def _all_at(self, t: float) -> Iterable[tuple[float, float, float]]:
        return (self._at(station, t, curve.at(t)) for station, curve in enumerate(self._curves))

    def _at(self, station: int, t: float, now: Come) -> tuple[float, float, float]:
        """A station's `entered`, the number waiting, and its `waiting_s`."""
        queue, then = self.state.queues[station], self._settled[station]
        waiting, come = sum(queue.waiting), now.total - then.total
        open_s = max(min(t, self.closing_s), queue.settled_s)
        spent_s = (now if open_s == t else self._curves[station].at(open_s)).spent_s - then.spent_s
        spent_s += (waiting - then.total) * (open_s - queue.settled_s)
        return queue.entered + come, waiting + come, queue.waiting_s + spent_s

    def _waiting(self, station: int, now: Come) -> Numbers:
        come = now.by_destination - self._settled[station].by_destination
        return np.asarray(np.maximum(come, 0.0) + self.state.queues[station].waiting)

    def _settle(self, station: int, t: float) -> Numbers:
        queue = self.state.queues[station]
        if t == queue.settled_s:
            return np.array(queue.waiting)
        now = self._curves[station].at(t)
        waiting = self._waiting(station, now)
        queue.entered, _, queue.waiting_s = self._at(station, t, now)
        queue.waiting, queue.settled_s, self._settled[station] = waiting.tolist(), t, now
        return waiting
