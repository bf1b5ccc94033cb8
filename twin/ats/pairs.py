"""Coupled trains as supervision sees them: a virtual pair stops and leaves as one (SMTC 10.5.5)."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.line.formations import follower_offset_m, pair_length_m
from twin.line.model import Platform
from twin.onboard.unit import Unit
from twin.stc.locks import Locks
from twin.timetable import CouplingKind, CouplingPlace
from twin.view import CouplingStep

JOINING: tuple[CouplingStep, ...] = "ordered", "checked", "pre_established", "ready"
PARTING: tuple[CouplingStep, ...] = "part_ordered", "may_part", "part_ready"


class Pair(Struct):
    """Two trains from the order to couple until they have parted.

    Mechanically, the follower runs up to the leader and then drives both, whichever is in front.
    """

    how: CouplingKind
    leader: int
    follower: int
    since_tick: int  # of its step
    step: CouplingStep = "ordered"
    where: CouplingPlace = "moving"  # they couple or, once that is ordered, part
    place: str | None = None
    trip: str | None = None  # the follower's, whose plan made the pair
    planned: bool = False
    rescue: bool = False
    refuge: str | None = None
    led: bool = False  # the follower has been told to keep up with its leader
    has_run: bool = False
    tested_tick: int | None = None  # when the self-test ends
    awaited_tick: int | None = None  # since when the leader has waited for the follower

    @property
    def trains(self) -> tuple[int, int]:
        return self.leader, self.follower

    def partner_of(self, train: int) -> int:
        return self.follower if train == self.leader else self.leader


class Pairs:
    def __init__(
        self, pairs: list[Pair], locks: Locks, units: Sequence[Unit], workings: list[Working | None]
    ) -> None:
        self.all, self.graph, self.units, self.workings = pairs, locks.atlas.graph, units, workings
        self._paths = locks.paths

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.all[:])

    def of(self, train: int) -> Pair | None:
        for pair in self.all:
            if train in (pair.leader, pair.follower):
                return pair
        return None

    def together(self, train: int) -> Pair | None:
        """A train's virtual pair, while its units keep to the same stops and times."""
        pair = self.of(train) if self.all else None
        if not pair or pair.how != "virtual" or pair.step == "broken":
            return None
        if pair.step in PARTING and pair.where == "moving":
            return None
        on_the_way = pair.step in JOINING and pair.where == "platform"
        return None if on_the_way and self.stop_of(pair.leader) != pair.place else pair

    def leader_of(self, train: int) -> int | None:
        pair = self.together(train) if self.all else None
        return pair.leader if pair and pair.follower == train else None

    def follower_of(self, train: int) -> int | None:
        pair = self.together(train)
        return pair.follower if pair and pair.leader == train else None

    def admits(self, taker: int, train: int, edge: int) -> bool:
        """Whether a train may have a coupling route to a place that another has to itself."""
        pair = self.of(train)
        if not pair or pair.trains != (taker, train):
            return False
        place = self.graph.place_at.get(edge)
        parts_there = place is not None and pair.step in PARTING and pair.place == place.id
        return pair.how == "mechanical" or parts_there or self.graph.with_traffic(edge)

    def stop_of(self, train: int) -> str | None:
        """The place at which a train has stopped, or will stop next."""
        working, doors = self.workings[train], self.units[train].state.doors
        if doors or not working:
            return doors.platform if doors else None
        if not working.on_its_path:
            place = self.graph.place_at.get(self._paths[train].end)
            return place.id if place else None
        running = working.phase is Phase.RUNNING
        return working.legs[0].calls[working.next_stop() if running else working.call].place

    def fits(self, pair: Pair, place: str) -> bool:
        length_m = pair_length_m(*(self.units[train].vehicle for train in pair.trains))
        return self.graph.fits(self.graph.place_edges(place)[0], length_m)

    def stop_back_m(self, train: int) -> float:
        """How far behind the mark a running train makes its next stop."""
        if not ((pair := self.together(train)) and pair.follower == train):
            return 0.0
        if not (place := self.stop_of(train)) or self.stop_of(pair.leader) != place:
            return 0.0
        fits = place in self.graph.places and self.fits(pair, place)
        return fits * follower_offset_m(*(self.units[unit].vehicle for unit in pair.trains))

    def beside(self, train: int) -> Working | None:
        """The working of a train's partner, if the two stand at the same place."""
        if not (pair := self.together(train)):
            return None
        other = pair.partner_of(train)
        working, there = self.workings[other], self.stop_of(other) == self.stop_of(train)
        return working if working and there and working.phase is Phase.STANDING else None

    def awaits(self, train: int, closed: bool) -> Refusal | None:
        """Whether a standing train must wait for its partner, to close its doors or to leave."""
        if not (pair := self.together(train)):
            return None
        leads, place, partner = train == pair.leader, self.stop_of(train), self.beside(train)
        other = self.units[pair.partner_of(train)]
        if partner:
            waits = pair.step != "coupled" and place == (pair.place or place)
            waits = waits or partner.kept or (closed and (not leads or bool(other.state.doors)))
        elif pair.step in JOINING and pair.where != "moving":
            waits = leads or pair.where == "depot"
        else:
            coming = pair.step not in JOINING or self.stop_of(other.index) == place
            waits = leads and coming and isinstance(self.graph.places.get(place or ""), Platform)
        if not waits:
            return None
        return Refusal(Blocker.AWAITS_PARTNER, other.id, train=None if leads else other.id)
