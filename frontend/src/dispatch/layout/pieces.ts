/** Lays every segment from left to right, so that a train that runs on keeps its way. */

import { byId, type Line, type Segment } from "../../shared/line.ts";
import { grouped, type Point, type Sign, signOf } from "./plane.ts";
import { leads, space } from "./spacing.ts";

/** A segment between two nodes, or half of one that had to be cut. */
export interface Piece {
  segment: Segment;
  left: string;
  right: string;
  /** The offsets on the segment at those nodes. */
  left_m: number;
  right_m: number;
}

/** East and north of a piece, from left to right. */
export function planOf({ segment, left_m, right_m }: Piece): Point[] {
  const points = segment.points.map(([east, north]): Point => [east, north]);
  return left_m < right_m ? points : points.reverse();
}

export function isCut({ segment, left_m, right_m }: Piece): boolean {
  return Math.abs(right_m - left_m) < segment.length_m;
}

function between(segment: Segment, way: Sign, [a, b]: [string, string], a_m: number, b_m: number) {
  return way === 1
    ? { segment, left: a, right: b, left_m: a_m, right_m: b_m }
    : { segment, left: b, right: a, left_m: b_m, right_m: a_m };
}

/** Short segments are laid first, so that a ring or a reversing loop is cut in its longest. */
function lay(line: Line, firstWay: Sign): Piece[] {
  const switches = byId(line.switches);
  const ends = grouped(
    line.segments.flatMap((segment) => [segment.start, segment.end].map((at) => ({ at, segment }))),
    ({ at }) => at,
  );
  /** The side of each node on which its toe lies, or its first segment. */
  const sides = new Map<string, Sign>();
  const hand = (node: string, { id }: Segment) =>
    (switches.get(node)?.toe ?? ends.get(node)?.[0]?.segment.id) === id ? 1 : -1;
  const pieces: Piece[] = [];
  const onward = new Map<string, string[]>();
  const unlaid = new Set(line.segments);
  const front: Segment[] = [];
  const reach = (node: string, side: number) => {
    if (sides.has(node)) return;
    sides.set(node, signOf(side));
    front.push(...(ends.get(node) ?? []).map(({ segment }) => segment));
    front.sort((a, b) => b.length_m - a.length_m);
  };
  for (const seed of unlaid) {
    reach(seed.start, firstWay);
    for (let segment = front.pop(); segment; segment = front.pop()) {
      if (!unlaid.delete(segment)) continue;
      const { id, start, end, length_m } = segment;
      const closes = sides.has(start) && sides.has(end);
      const hands = hand(start, segment) * hand(end, segment);
      reach(start, -(sides.get(end) ?? 1) * hands);
      reach(end, -(sides.get(start) ?? 1) * hands);
      const out = signOf((sides.get(start) as Sign) * hand(start, segment));
      const into = signOf(-(sides.get(end) as Sign) * hand(end, segment));
      const whole = between(segment, out, [start, end], 0, length_m);
      if (closes && (out !== into || leads((n) => onward.get(n) ?? [], whole.right, whole.left))) {
        pieces.push(
          between(segment, out, [start, `${id}\nstart`], 0, length_m / 2),
          between(segment, into, [`${id}\nend`, end], length_m / 2, length_m),
        );
      } else {
        pieces.push(whole);
        onward.set(whole.left, [...(onward.get(whole.left) ?? []), whole.right]);
      }
    }
  }
  return pieces;
}

export class Pieces {
  readonly all: Piece[];
  readonly nodes: Set<string>;
  private readonly starting: Map<string, Piece[]>;
  private readonly ending: Map<string, Piece[]>;

  constructor(all: Piece[]) {
    this.all = all;
    this.nodes = new Set(all.flatMap(({ left, right }) => [left, right]));
    this.starting = grouped(all, ({ left }) => left);
    this.ending = grouped(all, ({ right }) => right);
  }

  /** Those on the left (-1) or on the right (1) of a node. */
  beside(node: string, way: Sign): Piece[] {
    return (way === 1 ? this.starting : this.ending).get(node) ?? [];
  }

  isSwitch(node: string): boolean {
    return this.beside(node, 1).length + this.beside(node, -1).length > 2;
  }
}

export function endOf(piece: Piece, way: Sign): string {
  return way === 1 ? piece.right : piece.left;
}

/** With the line's first stations on the left. */
export function piecesOf(line: Line): Pieces {
  const pieces = new Pieces(lay(line, 1));
  const gaps = pieces.all.map(({ left, right }) => ({ from: left, to: right, least: 1 }));
  const ranks = space(pieces.nodes, gaps);
  const [first = 0, last = 0] = [line.stations[0], line.stations.at(-1)].map((station) => {
    const platform = line.platforms.find((platform) => platform.station === station?.id);
    return ranks.get(pieces.all.find((p) => p.segment.id === platform?.segment)?.left ?? "");
  });
  return first > last ? new Pieces(lay(line, -1)) : pieces;
}
