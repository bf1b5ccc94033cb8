"""Blocking times: for how long each train of a test keeps each piece of track from the others.

A section with switches is blocked while it is locked for the train. Plain track is blocked from
when it comes within the train's safe stopping distance, until the tail has left it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from msgspec import Struct

from twin.engine import Twin
from twin.kernel.authority import TRAIN_GAP_M
from twin.kernel.state import TICKS_PER_S, Records
from twin.line.graph import Graph, is_forward, opposite
from twin.line.vehicle import REACTION_S, Vehicle
from twin.proving.bench import Passage

PIECE_M = 70.0  # at most, of plain track
APPROACH_M = 800.0  # shown before the timed platform

PieceKind = Literal["plain", "switch", "place"]
Span = tuple[float, float]


class Piece(NamedTuple):
    name: str  # its section's
    kind: PieceKind
    part: tuple[int, int] = (0, 0)  # of plain track: the segment, and the number along it


class Block(Struct):
    train: int  # from 1
    piece: int
    blocked_s: Span
    occupied_s: Span


class Chart(Struct):
    pieces: list[tuple[str, PieceKind]]  # in the order in which the trains reach them
    blocks: list[Block]


class LockLog:
    """When each section was locked for each train, to the second."""

    def __init__(self) -> None:
        self.spans: dict[tuple[int, str], list[list[float]]] = defaultdict(list)

    def look(self, twin: Twin) -> None:
        for section, holders in zip(twin.atlas.graph.sections, twin.locks.holders, strict=True):
            for train, _ in holders:
                spans = self.spans[train, section]
                if spans and twin.t - spans[-1][1] < 1.5:
                    spans[-1][1] = twin.t
                else:
                    spans.append([twin.t, twin.t])

    def around(self, train: int, section: str, occupied_s: Span) -> Span:
        spans = self.spans[train, section]
        touching = [t for s in spans if s[0] <= occupied_s[1] and s[1] >= occupied_s[0] for t in s]
        return min(*occupied_s, *touching), max(*occupied_s, *touching)


def stopping_m(vehicle: Vehicle, speed_mps: np.ndarray) -> np.ndarray:
    """ATP's worst case on level track, with the gap that an authority leaves."""
    delay_s = REACTION_S + vehicle.traction_cut_off_s + vehicle.emergency_build_up_s
    braking_mps = speed_mps + vehicle.runaway_mps(0.0)
    run_m = braking_mps * delay_s + braking_mps**2 / (2 * vehicle.emergency_brake_mps2)
    return np.where(speed_mps > 0, run_m + TRAIN_GAP_M, 0.0)


def chart_of(graph: Graph, passages: Sequence[Passage], log: LockLog) -> Chart:
    vehicles = {vehicle.id: vehicle for vehicle in graph.line.vehicles}
    order: list[Piece] = []
    found: list[tuple[int, Piece, Span, Span]] = []
    for number, passage in enumerate(passages, 1):
        vehicle = vehicles[graph.line.trains[passage.train].vehicle]
        visits = list(_joined(_visits(graph, vehicle, passage)))
        _merge(order, [piece for piece, _, _ in visits])
        for piece, blocked_s, occupied_s in visits:
            if piece.kind == "switch":
                blocked_s = log.around(passage.train, piece.name, occupied_s)
            found.append((number, piece, blocked_s, occupied_s))
    return Chart(
        [(piece.name, piece.kind) for piece in order],
        [Block(number, order.index(piece), *spans) for number, piece, *spans in found],
    )


def _visits(graph: Graph, vehicle: Vehicle, passage: Passage) -> Iterator[tuple[Piece, Span, Span]]:
    times_s = passage.rows["tick"] / TICKS_PER_S
    run_m = np.cumsum(passage.rows["speed_mps"]) / TICKS_PER_S
    shown_m = run_m[min(times_s.searchsorted(passage.timed_s), len(run_m) - 1)] - APPROACH_M
    edges = passage.rows["edge"]
    turns = np.flatnonzero(edges[1:] == [opposite(edge) for edge in edges[:-1].tolist()]) + 1
    for first, end in pairwise([0, *turns.tolist(), len(edges)]):
        rows, front_m, at_s = passage.rows[first:end], run_m[first:end], times_s[first:end]
        needed_m = np.maximum.accumulate(front_m + stopping_m(vehicle, rows["speed_mps"]))
        for piece, from_m, to_m in _pieces(graph, rows, front_m):
            if to_m > shown_m and from_m < front_m[-1]:
                need, enter, leave = (
                    float(at_s[min(curve.searchsorted(limit_m), len(at_s) - 1)])
                    for curve, limit_m in (
                        (needed_m, from_m),
                        (front_m, from_m),
                        (front_m, to_m + vehicle.length_m),
                    )
                )
                yield piece, (need, leave), (enter, leave)


def _pieces(
    graph: Graph, rows: Records, front_m: np.ndarray
) -> Iterator[tuple[Piece, float, float]]:
    """Of a run in one direction, each with where it begins and ends on the train's odometer."""
    switched = {graph.section[edge] for edge in graph.edges if graph.legs_of(edge)}
    for row in [0, *(np.flatnonzero(np.diff(rows["edge"])) + 1).tolist()]:
        edge, start_m = int(rows["edge"][row]), float(front_m[row] - rows["along_m"][row])
        name, length_m = graph.segment(edge).section, graph.length_m[edge]
        if edge in graph.place_at or graph.section[edge] in switched:
            kind: PieceKind = "place" if edge in graph.place_at else "switch"
            yield Piece(name, kind), start_m, start_m + length_m
            continue
        count = math.ceil(length_m / PIECE_M)
        for n in range(count):
            part = edge // 2, n if is_forward(edge) else count - 1 - n
            from_m = start_m + n * length_m / count
            yield Piece(name, "plain", part), from_m, from_m + length_m / count


def _joined(visits: Iterator[tuple[Piece, Span, Span]]) -> Iterator[tuple[Piece, Span, Span]]:
    """A train that turns in a place, or takes two switches of a section, visits it once."""
    last = next(visits)
    for visit in visits:
        if visit[0] == last[0]:
            last = last[0], (last[1][0], visit[1][1]), (last[2][0], visit[2][1])
        else:
            yield last
            last = visit
    yield last


def _merge(order: list[Piece], pieces: Sequence[Piece]) -> None:
    """Puts each new piece before the next one of the train's that is known, or else last."""
    for index, piece in enumerate(pieces):
        if piece not in order:
            known = (order.index(later) for later in pieces[index:] if later in order)
            order.insert(next(known, len(order)), piece)
