"""Fills the roles that only a site for two units has."""

from typing import Any

from twin.coupling.berthing import permits_coupling
from twin.events import Kind
from twin.line.formations import door_pitch_m, follower_offset_m, formation
from twin.line.model import Platform
from twin.line.vehicle import Vehicle
from twin.plan.roster import start_edge
from twin.scenario.casting import Filled, Spot, cast, facing
from twin.scenario.look import Look
from twin.scenario.pair_trips import SECOND
from twin.scenario.stage import BACK, OUT, Stage


def cast_pair(spot: Spot) -> dict[str, Any]:
    stage, leg, call = spot
    names = cast(spot)
    if "train" not in names:
        return names
    vehicle = next(u.own_vehicle for u in stage.at().units if u.id == names["train"])
    names |= dict(_double_berth(stage, vehicle)) | dict(_coupling_places(stage, vehicle))
    if call + 2 < len(leg.calls):
        names["beyond"] = leg.calls[call + 2].place
    if "follower" in names:
        names |= dict(_follower(spot, names["follower"], vehicle)) | dict(_junction(spot))
    return names


def _double_berth(stage: Stage, vehicle: Vehicle) -> Filled:
    """The two units that the plan couples there, or else two that have no duty."""
    twin, woken = stage.at(), {event.params["train"] for event in stage.find(Kind.WAKE_STARTED)}
    units = ([twin.units[t] for t in both] for both in twin.supervision.stabling.double_berths())
    alike = [[u.id for u in both] for both in units if {u.vehicle for u in both} == {vehicle}]
    plan = next((trip.coupling for trip in stage.timetable.trips if trip.coupling), None)
    planned = plan is not None and (plan.how == "mechanical" or plan.joins == "depot")
    for outer, inner in alike:
        if (outer in woken) == (inner in woken) == planned:
            yield from (("outer", outer), ("inner", inner))
            return


def _coupling_places(stage: Stage, vehicle: Vehicle) -> Filled:
    graph, length_m = stage.atlas.graph, formation(vehicle, vehicle).length_m
    for berth in reversed(graph.line.berths):
        fits = graph.fits(graph.place_edges(berth.id)[0], length_m)
        if fits and berth.kind in ("siding", "turnback") and permits_coupling(graph, berth.id):
            yield f"coupling_{berth.kind}", berth.id


def _follower(spot: Spot, follower: str, vehicle: Vehicle) -> Filled:
    stage, offset_m = spot.stage, follower_offset_m(vehicle)
    platform = stage.atlas.graph.places[spot.leg.calls[spot.call].place]
    assert isinstance(platform, Platform)
    yield "follower_trip", SECOND[OUT]
    yield "follower_return_trip", SECOND[BACK]
    yield "standing_gap_m", offset_m - vehicle.length_m
    for arrival in stage.find(Kind.ARRIVAL, trip=SECOND[OUT], platform=platform.id):
        look, skipped = Look(stage.at(arrival.t), {}), round(offset_m / door_pitch_m(vehicle))
        yield "follower_facing", facing(look, platform, follower, skipped)


def _junction(spot: Spot) -> Filled:
    """The first switch beyond the platform at which the two trips go different ways."""
    atlas, duties = spot.stage.atlas, spot.stage.roster.duties
    second = next(leg for duty in duties for leg in duty.legs if leg.trip == SECOND[OUT])
    if len({trip.calls[-1].station for trip in spot.stage.timetable.trips[:2]}) == 1:
        return
    here = atlas.graph.place_edges(spot.leg.calls[spot.call].place)
    paths = (atlas.path(start_edge(atlas, leg), leg.routes).edges for leg in (spot.leg, second))
    onward = [next((edges[edges.index(e) :] for e in here if e in edges), []) for edges in paths]
    for index, (one, other) in enumerate(zip(*onward, strict=False)):
        if one != other:
            switch = atlas.world.edges[onward[0][index - 1]]["facing"]
            yield "junction", atlas.line.switches[switch].id
            return
