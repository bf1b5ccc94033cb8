"""Turns a way that the pathfinder has found into legs."""

from collections.abc import Sequence

from msgspec.structs import replace

from twin.line.graph import Graph, is_forward, opposite
from twin.line.path import Path
from twin.line.routes import Route
from twin.plan.duty import LONG_AGO_S, NO_PLACE, PLAIN_CLEARANCE_M, Call, Leg
from twin.plan.pathfinder import Found


def stop_on(graph: Graph, edge: int, empty: bool = True) -> Call:
    """A stop that is no call of a trip. A train with passengers keeps its doors shut there."""
    place = graph.place_at.get(edge)
    return Call(place.id if place and empty else f"{NO_PLACE}{edge}", LONG_AGO_S, LONG_AGO_S)


def legs_along(
    graph: Graph, start: int, found: Found, trip: Leg | None = None, calls: Sequence[Call] = ()
) -> list[Leg]:
    """Empty legs or, for a trip with a call for each target, those to its start and its own."""
    legs: list[Leg] = []
    carrying = trip is not None and trip.boarded
    first = edge = start
    routes: list[str] = []
    stops = [stop_on(graph, edge, not carrying)]
    here: Call | None = None

    def close() -> None:
        if routes:
            last = [] if here and carrying else [stop_on(graph, edge, not carrying)]
            name = trip.trip if trip and carrying else None
            made = Leg(name, is_forward(first), tuple(routes), (*stops, *last), improvised=True)
            boarded = bool(trip and (trip.boarded or (legs and legs[-1].trip is not None)))
            legs.append(replace(made, ending="continues", boarded=boarded))

    for step in found.steps:
        if isinstance(step, Route):
            routes.append(step.id)
            edge, here = step.exit, None
        elif step is None:
            close()
            first = edge = opposite(edge)
            routes, stops = [], [here or stop_on(graph, edge, not carrying)]
        elif trip:
            call = replace(calls[step], place=graph.place_at[edge].id)
            if not carrying:
                close()
                first, routes, carrying = edge, [], True
            here = call
            stops = [*stops, call] if routes else [call]
    close()
    if trip and legs:
        legs[-1] = replace(legs[-1], ending=trip.ending)
    return legs


def improvised(legs: list[Leg]) -> list[Leg]:
    """Marks legs as not following on from where their train is."""
    return [replace(leg, improvised=True) for leg in legs[:1]] + legs[1:]


def joined(legs: Sequence[Leg]) -> list[Leg]:
    """If the first trip takes several legs, makes them one whose way is still to be found."""
    first, *rest = legs
    while first.trip is not None and first.ending == "continues":
        onward = rest.pop(0)
        calls = (*first.numbered(), *onward.calls[1:])
        first = replace(first, routes=(), calls=calls, improvised=True, ending=onward.ending)
    if not first.routes:
        later = (replace(c, stops=True) for c in first.calls[1:] if c.departure_s != LONG_AGO_S)
        first = replace(first, calls=(first.calls[0], *later))
    return [first, *rest]


def marks_m(path: Path, leg: Leg, front_m: float, train_m: float) -> list[float]:
    """Where on its path each call of a leg is. On plain track a train stops just clear."""
    graph = path.graph
    passed = ((graph.place_at[edge].id, at_m) for edge, at_m in path.marks)
    marks = [
        next(m for at, m in passed if at == call.place) if call.place in graph.places else front_m
        for call in leg.calls[:-1]
    ]
    clear_m = path.last_start_m + train_m + PLAIN_CLEARANCE_M
    return [*marks, path.marks[-1][1] if path.end in graph.place_at else clear_m]
