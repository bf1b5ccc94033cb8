"""The fixed tables that a workstation needs beside the line: areas, routes and mode changes."""

from functools import lru_cache

from msgspec import Struct, field

from backend.lines.store import pinned_line
from twin.commands.signalling import Position
from twin.line.areas import Area, areas_of
from twin.line.graph import REVERSE, Graph
from twin.line.model import Line
from twin.line.routes import Route, RouteTable
from twin.modes import TRANSITIONS, Mode


class RouteEntry(Struct):
    """`exit` is a signal, or the node of a buffer stop. `segments` are in running order."""

    id: str
    signal: str
    exit: str
    segments: list[str]
    switches: dict[str, Position]


class ModeChange(Struct):
    """With `at_rest`, a moving train is braked first."""

    before: Mode = field(name="from")
    after: Mode = field(name="to")
    at_rest: bool


class Interlocking(Struct):
    areas: list[Area]
    routes: list[RouteEntry]
    transitions: list[ModeChange]


@lru_cache(maxsize=8)
def interlocking_of(revision_id: int) -> Interlocking:
    return interlocking_for(pinned_line(revision_id))


def interlocking_for(line: Line) -> Interlocking:
    graph = Graph(line)
    return Interlocking(
        areas_of(graph),
        [_entry(graph, route) for route in RouteTable(graph).routes.values()],
        [ModeChange(*modes, rule.at_rest) for modes, rule in TRANSITIONS.items()],
    )


def _entry(graph: Graph, route: Route) -> RouteEntry:
    line, exit_signal = graph.line, graph.signal_at.get(route.exit)
    return RouteEntry(
        id=route.id,
        signal=line.signals[route.signal].id,
        exit=graph.end_node(route.exit) if exit_signal is None else line.signals[exit_signal].id,
        segments=[graph.segment(edge).id for edge in route.edges],
        switches={
            line.switches[lie.switch].id: "reverse" if lie.position == REVERSE else "normal"
            for passage in route.passages
            for lie in passage.lies
        },
    )
