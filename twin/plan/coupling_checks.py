"""Couplings that no line could run, found from the trips alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from twin.errors import InputError, Param, Problem, ProblemCode
from twin.timetable import Coupling, Timetable, Trip

Stretch = tuple[float, float]  # indices of the leader's calls, and halves for between them
_BEYOND = {"platform": 0.0, "moving": 0.5}


def _problem(trip: Trip, code: ProblemCode, /, **params: Param) -> Problem:
    return Problem.about(f"trip {trip.id}", code, **params)


def leader_call(follower: Trip, leader: Trip) -> int | None:
    """The index of the leader's call where they join, if their calls agree until they part."""
    if (span := follower.coupled_calls) is None:
        return None
    shared = [call.station for call in follower.calls[span[0] : span[1] + 1]]
    led = [call.station for call in leader.calls]
    return next((i for i in range(len(led)) if led[i : i + len(shared)] == shared), None)


def coupling_faults(trips: Sequence[Trip]) -> dict[Trip, Problem]:
    """A follower whose leader is not among these trips runs alone, which is no fault here."""
    coupled = [(trip, trip.coupling) for trip in trips if trip.coupling]
    by_id = {trip.id: trip for trip in trips} if coupled else {}
    faults: dict[Trip, Problem] = {}
    followers: dict[str, list[tuple[Stretch, Trip]]] = defaultdict(list)
    for trip, coupling in coupled:
        leader = by_id.get(coupling.leader)
        if fault := own_fault(trip) or (leader and _pair_fault(trip, coupling, leader)):
            faults[trip] = fault
        elif leader and (first := leader_call(trip, leader)) is not None:
            followers[leader.id].append((_stretch(trip, coupling, first), trip))
    for leader_id, stretches in followers.items():
        faults.update(_second_followers(leader_id, stretches))
    return faults


def missing_leaders(trips: Sequence[Trip]) -> dict[Trip, Problem]:
    """For a whole timetable."""
    ids = {trip.id for trip in trips}
    return {
        trip: _problem(trip, ProblemCode.UNKNOWN_LEADER, leader=trip.coupling.leader[:80])
        for trip in trips
        if trip.coupling
        and trip.coupling.leader not in ids
        and trip.coupling.leader
        and not own_fault(trip)
    }


def refuse_missing_leaders(timetable: Timetable) -> None:
    if faults := missing_leaders(timetable.trips):
        raise InputError(faults.values())


def own_fault(trip: Trip) -> Problem | None:
    """What is wrong with a trip's coupling, whatever its leader does."""
    coupling = trip.coupling
    if coupling is None or coupling == Coupling("mechanical"):
        return None
    if coupling.how == "mechanical":
        return _problem(trip, ProblemCode.COUPLED_TWICE, trip=trip.id)
    if not coupling.leader:
        return _problem(trip, ProblemCode.NO_LEADER)
    if coupling.leader == trip.id:
        return _problem(trip, ProblemCode.OWN_LEADER)
    if (span := trip.coupled_calls) is None:
        stations = f"{coupling.join[:80]}, {coupling.part[:80]}"
        return _problem(trip, ProblemCode.COUPLING_OFF_TRIP, stations=stations)
    if fault := _place_fault(trip, coupling, trip, span[0]):
        return fault
    joins, parts = _stretch(trip, coupling, span[0])
    if parts <= joins:
        return _problem(trip, ProblemCode.PARTS_AT_ONCE, station=coupling.join)
    return None


def _pair_fault(trip: Trip, coupling: Coupling, leader: Trip) -> Problem | None:
    if leader.coupling:
        return _problem(trip, ProblemCode.LEADER_COUPLED, leader=leader.id)
    if trip.service and trip.service == leader.service:
        return _problem(trip, ProblemCode.LEADER_SAME_SERVICE, leader=leader.id)
    if (first := leader_call(trip, leader)) is None:
        where = {"join": coupling.join, "part": coupling.part}
        return _problem(trip, ProblemCode.CALLS_NOT_SHARED, leader=leader.id, **where)
    return _place_fault(trip, coupling, leader, first)


def _place_fault(trip: Trip, coupling: Coupling, of: Trip, first: int) -> Problem | None:
    """Whether the trip `of`, which joins at its call `first`, can join and part in those places."""
    last, end = first + _hops(trip), len(of.calls) - 1
    for place, station, index, depot_index in (
        (coupling.joins, coupling.join, first, 0),
        (coupling.parts, coupling.part, last, end),
    ):
        if place == "depot" and index != depot_index:
            return _problem(trip, ProblemCode.DEPOT_IN_MID_TRIP, station=station, other=of.id)
        if place == "moving" and index == end:
            return _problem(trip, ProblemCode.MOVING_AT_THE_END, station=station, other=of.id)
    return None


def _hops(trip: Trip) -> int:
    first, last = trip.coupled_calls or (0, 0)
    return last - first


def _stretch(trip: Trip, coupling: Coupling, first: int) -> Stretch:
    last = first + _hops(trip)
    return first + _BEYOND.get(coupling.joins, -0.5), last + _BEYOND.get(coupling.parts, 0.5)


def _second_followers(
    leader: str, stretches: list[tuple[Stretch, Trip]]
) -> Iterator[tuple[Trip, Problem]]:
    ((_, free_from), holder), *others = sorted(stretches, key=lambda each: each[0])
    for (joins, parts), trip in others:
        if joins <= free_from:
            yield trip, _problem(trip, ProblemCode.TWO_FOLLOWERS, leader=leader, other=holder.id)
        else:
            free_from, holder = parts, trip
