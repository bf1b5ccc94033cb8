"""Fills the roles, from the line and from what the trains do on an undisturbed day."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import msgspec

from twin.events import Kind
from twin.line.model import Berth, Platform
from twin.line.vehicle import DOORS_PER_CAR
from twin.plan.duty import Leg
from twin.plan.roster import start_edge
from twin.scenario.look import Look
from twin.scenario.stage import BACK, OUT, Stage, first_legs

Filled = Iterator[tuple[str, Any]]

LONG_SHARE = 0.8  # of the longest section of a stretch


class Spot(NamedTuple):
    """One call of the first train."""

    stage: Stage
    leg: Leg
    call: int


def cast(spot: Spot) -> dict[str, Any]:
    """A role that nothing can fill is left out."""
    stage = spot.stage
    trains = {
        role: event.params["train"]
        for role, trip in (("train", OUT), ("follower", "201"), ("third", "301"))
        for event in stage.find(Kind.TRIP_STARTED, trip=trip)
    }
    names = {
        "trip": spot.leg.trip,
        "return_trip": BACK,
        "plan": msgspec.to_builtins(stage.timetable),
    }
    names |= trains | dict(_main_line(spot))
    if train := names.get("train"):
        names |= dict(_moments(spot, train))
        names |= dict(_depot(stage, names, set(trains.values())))
        if "arrives" in names:
            names |= dict(_doors(spot, train, names["arrives"]))
    return {name: value for name, value in names.items() if value is not None}


def _first(values: Iterable[Any]) -> Any:
    return next(iter(values), None)


def _main_line(spot: Spot) -> Filled:
    stage, leg, call = spot
    graph, sectors = stage.atlas.graph, stage.atlas.sectors
    legs, places = first_legs(stage.roster), [call.place for call in leg.calls]
    edges = stage.atlas.path(start_edge(stage.atlas, leg), leg.routes).edges
    index = {graph.place_at[edge].id: i for i, edge in enumerate(edges) if edge in graph.place_at}
    platform, here = graph.places[places[call]], index[places[call]]
    assert isinstance(platform, Platform)
    trips = {leg.trip: number for number, leg in enumerate(legs)}
    others = (graph.places[c.place] for c in legs[trips[BACK if leg.trip == OUT else OUT]].calls)
    yield "platform", platform.id
    yield "origin", legs[trips[OUT]].calls[0].place
    yield "opposite", _first(p.id for p in others if getattr(p, "station", "") == platform.station)
    yield "station", sectors.sector_of[graph.section[edges[here]]].id
    if (signal := graph.signal_at.get(edges[here])) is not None:
        yield "starter", graph.line.signals[signal].id
    if call + 1 < len(places):
        yield "ahead", places[call + 1]
        yield "onward", sectors.sector_of[graph.section[edges[here + 1]]].id
        onward = edges[here + 1 : index[places[call + 1]]]
        lies = (lie for edge in onward for lie in graph.legs_of(edge))
        yield "switch", _first(graph.line.switches[lie.switch].id for lie in lies)
    if call:
        yield "behind", places[call - 1]
        yield from _stretch(stage, edges[index[places[call - 1]] + 1 : here])
    turn = (graph.places.get(leg.calls[-1].place) for leg in legs[trips[OUT] : trips[BACK]])
    yield "turnback", _first(place.id for place in turn if isinstance(place, Berth))
    yield "siding", _first(berth.id for berth in graph.line.berths if berth.kind == "siding")
    for role, place in (("out", legs[0].calls[0].place), ("in", legs[-1].calls[-1].place)):
        if getattr(graph.places.get(place), "kind", None) == "transfer":
            yield f"transfer_{role}", place


def _stretch(stage: Stage, edges: Iterable[int]) -> Filled:
    """`section` is the middle one of its long sections."""
    graph, sectors = stage.atlas.graph, stage.atlas.sectors
    lengths_m = {edge: graph.length_m[edge] for edge in edges}
    long = [e for e, m in lengths_m.items() if m >= LONG_SHARE * max(lengths_m.values())]
    if long:
        edge = long[len(long) // 2]
        section = graph.section[edge]
        near = sectors.around(edge // 2, lengths_m[edge] / 2, 0.0)
        yield "section", graph.sections[section]
        others = (graph.sections[other] for other in near if other != section)
        yield "beside_track", _first(sectors.longest(name).id for name in others)
        yield "stretch", sectors.sector_of[section].id
        yield "supply", sectors.supply_of[section]


def _moments(spot: Spot, train: str) -> Filled:
    stage, leg, call = spot

    def times(kind: Kind, **params: object) -> list[float]:
        return [event.t for event in stage.find(kind, train=train, **params)]

    routes, here = times(Kind.ROUTE_LOCKED), leg.calls[call].place
    arrives = _first(times(Kind.ARRIVAL, trip=leg.trip, platform=here))
    yield "prompted", _first(event.t for event in stage.find(Kind.POWER_PROMPT))
    yield "wakes", _first(times(Kind.WAKE_STARTED))
    yield "leaves_depot", _first(routes)
    yield "leaves_behind", _first(times(Kind.DEPARTURE, trip=leg.trip, call=call - 1))
    yield "arrives", arrives
    yield "departs", _first(t for t in times(Kind.DEPARTURE, platform=here) if t > (arrives or 0))
    yield "ends_service", _first(times(Kind.TRIP_COMPLETED, trip=BACK))
    if sleeps := times(Kind.TRAIN_ASLEEP):
        yield "enters_depot", routes[-1]
        yield "sleeps", sleeps[-1]


def _depot(stage: Stage, names: dict[str, Any], on_duty: set[Any]) -> Filled:
    graph, sectors, train = stage.atlas.graph, stage.atlas.sectors, names["train"]
    berths = {unit.id: unit.berth for unit in graph.line.trains}
    shed_of = {
        berth.id: sector.id
        for berth in graph.line.berths
        if (sector := sectors.sector_of[graph.place_section(berth.id)]).kind == "shed"
    }
    supply = sectors.supplies[sectors.supply_of[graph.place_section(berths[train])]]
    depot = [sectors.by_id[name] for name in supply.sectors]
    gate = start_edge(stage.atlas, first_legs(stage.roster)[0])
    navigator = stage.fleet.timers[-1].navigator

    def out_m(berth: str) -> float:
        way = navigator.nearest((edge, gate) for edge in graph.place_edges(berth))
        return way.cost_m if way else float("inf")

    busy = {shed_of.get(berths[name]) for name in on_duty}
    taken = {shed_of.get(berth) for berth in berths.values()}
    idle = (name for name, berth in berths.items() if shed_of.get(berth) not in busy)
    empty = (berth for berth, shed in shed_of.items() if shed not in taken)
    yield "berth", berths[train]
    yield "shed", shed_of.get(berths[train])
    yield "yard", _first(sector.id for sector in depot if sector.kind == "depot")
    yield "wash", _first(sector.id for sector in depot if sector.kind == "wash")
    yield "spare", min(idle, key=lambda name: out_m(berths[name]), default=None)
    yield "free_berth", min(empty, key=out_m, default=None)
    if "sleeps" in names:
        home = Look(stage.at(names["sleeps"]), {}).field("train", train, "sector")
        yield "home_shed", home if home in sectors.sheds else None


def _doors(spot: Spot, train: str, arrives_s: float) -> Filled:
    """`side` is seen from cab 1. `facing[n]` is the platform door opposite the train's door n."""
    atlas, look = spot.stage.atlas, Look(spot.stage.at(arrives_s), {})
    platform, seen = atlas.graph.places[spot.leg.calls[spot.call].place], look.train(train)
    assert isinstance(platform, Platform)
    forward, leading = seen.direction == 1, seen.cab == 1
    yield "side", "left" if (platform.side == "left") == (forward == leading) else "right"
    yield "facing", facing(look, platform, train)


def facing(look: Look, platform: Platform, train: str, skipped: int = 0) -> list[int | None]:
    """For a train that stops so many doors short of the mark."""
    seen, count = look.train(train), look.twin.atlas.sectors.platform_doors(platform)
    from_front = list(range(1, count + 1))[:: -seen.direction][skipped:]
    passed = from_front[: DOORS_PER_CAR * look.field("train", train, "cars")]
    return [None, *passed[:: 1 if seen.cab == 1 else -1]]
