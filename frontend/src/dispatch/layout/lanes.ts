/** Joins pieces into lanes: runs of track that the diagram draws at one level. */

import { byId, type Line, type Platform } from "../../shared/line.ts";
import { endOf, type Piece, type Pieces } from "./pieces.ts";
import { grouped, type Sign, signOf } from "./plane.ts";
import { type Crossing, sideOfLeg } from "./survey.ts";

/** Where a lane leaves another at a switch, towards `side`, and slopes over `pieces`. */
export interface Ramp {
  parent: Lane;
  side: Sign;
  pieces: Piece[];
}

export interface Lane {
  /** A crossover and a flyover have no level of their own: they join those of their ends. */
  kind: "level" | "crossover" | "flyover";
  pieces: Piece[];
  left: string;
  right: string;
  ramps: Map<Sign, Ramp>;
  platforms: Platform[];
  /** It lies in a depot's fan. */
  yard: boolean;
}

export interface Lanes {
  all: Lane[];
  /** The level lane that a node lies on. */
  at: Map<string, Lane>;
  of: Map<Piece, Lane>;
}

const WAYS = [-1, 1] as const;

/** The legs that do not carry their toe's level on, each with its switch and its side. */
function divergingLegs(line: Line, pieces: Pieces) {
  const stabling = new Set(line.berths.filter((b) => b.kind === "stabling").map((b) => b.segment));
  const fansOut = (piece: Piece, way: Sign): boolean => {
    const node = endOf(piece, way);
    const onward = pieces.beside(node, way);
    if (pieces.beside(node, signOf(-way)).length > 1) return false;
    if (line.platforms.some(({ segment }) => segment === piece.segment.id)) return false;
    return onward.every((next) => fansOut(next, way));
  };
  const stables = (piece: Piece, way: Sign): boolean =>
    stabling.has(piece.segment.id) ||
    pieces.beside(endOf(piece, way), way).some((next) => stables(next, way));
  const legs = new Map<string, { leg: Piece; side: Sign; yard: boolean }>();
  for (const { id, normal } of line.switches) {
    const way = pieces.beside(id, 1).length === 2 ? 1 : -1;
    const both = pieces.beside(id, way) as [Piece, Piece];
    const [straight, leg] = both[0].segment.id === normal ? both : [both[1], both[0]];
    const side = sideOfLeg(leg, straight, way);
    // A fan hangs below its neck, whichever legs are the normal ones.
    const yard = both.every((p) => fansOut(p, way)) && both.some((p) => stables(p, way));
    legs.set(id, yard ? { leg: side === 1 ? leg : straight, side: 1, yard } : { leg, side, yard });
  }
  return legs;
}

/** A flyover is drawn as one where it has plain track at both ends. */
function flyoversOf(line: Line, pieces: Pieces, crossings: Crossing[]): Set<Piece> {
  const places = byId([...line.platforms, ...line.berths].map(({ segment }) => ({ id: segment })));
  const flyovers = new Set<Piece>();
  for (const { over } of crossings) {
    const joined = WAYS.every((way) => {
      const [next] = pieces.beside(endOf(over, way), way);
      return next && !flyovers.has(next) && !pieces.isSwitch(endOf(over, way));
    });
    if (joined && !places.has(over.segment.id)) flyovers.add(over);
  }
  return flyovers;
}

export function lanesOf(line: Line, pieces: Pieces, crossings: Crossing[]): Lanes {
  const legs = divergingLegs(line, pieces);
  const flyovers = flyoversOf(line, pieces, crossings);
  const platforms = grouped(line.platforms, ({ segment }) => segment);
  const diverges = (piece: Piece, node: string) => legs.get(node)?.leg === piece;
  const next = (piece: Piece, way: Sign) => {
    const node = endOf(piece, way);
    if (diverges(piece, node) || flyovers.has(piece)) return undefined;
    return pieces.beside(node, way).find((other) => !diverges(other, node) && !flyovers.has(other));
  };

  const lanes: Lanes = { all: [], at: new Map(), of: new Map() };
  for (const first of pieces.all.filter((piece) => !next(piece, -1))) {
    const run = [first];
    for (let piece = next(first, 1); piece; piece = next(piece, 1)) run.push(piece);
    const lane: Lane = {
      kind: flyovers.has(first) ? "flyover" : "level",
      pieces: run,
      left: first.left,
      right: (run.at(-1) as Piece).right,
      ramps: new Map(),
      platforms: run.flatMap(({ segment }) => platforms.get(segment.id) ?? []),
      yard: false,
    };
    lanes.all.push(lane);
    for (const piece of run) {
      lanes.of.set(piece, lane);
      for (const node of [piece.left, piece.right]) {
        if (lane.kind === "level" && !diverges(piece, node)) lanes.at.set(node, lane);
      }
    }
  }

  for (const [node, { leg, side, yard }] of legs) {
    const [lane, parent] = [lanes.of.get(leg), lanes.at.get(node)] as [Lane, Lane];
    const way = leg.left === node ? 1 : -1;
    // Two legs that meet end to end, as into a centre siding, make one slope.
    const second = pieces.isSwitch(endOf(leg, way)) ? undefined : next(leg, way);
    const trailing = second && pieces.beside(endOf(second, way), signOf(-way)).length > 1;
    lane.ramps.set(signOf(-way), { parent, side, pieces: trailing ? [leg, second] : [leg] });
    lane.yard ||= yard;
  }
  for (const lane of lanes.all) {
    const [left, right] = WAYS.map((way) => lane.ramps.get(way));
    const direct = left?.pieces.length === lane.pieces.length && left.parent !== right?.parent;
    if (direct && right && left.side !== right.side) lane.kind = "crossover";
  }
  return lanes;
}
