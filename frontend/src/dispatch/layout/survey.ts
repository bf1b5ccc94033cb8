/** What the diagram takes from the real plan: hands of switches, flyovers and what lies abreast. */

import { endOf, isCut, type Piece, type Pieces, planOf } from "./pieces.ts";
import { boxOf, cross, meet, type Point, pairs, type Sign, signOf, turn } from "./plane.ts";

const ABREAST_WITHIN_M = 15;
const ABREAST_SLACK_M = 1;
const HEADROOM_M = 3;

function pointAlong(points: Point[], along_m: number): Point {
  let rest_m = along_m;
  for (const [a, b] of pairs(points)) {
    const share = rest_m / Math.hypot(b[0] - a[0], b[1] - a[1]);
    if (share <= 1) return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
    rest_m -= rest_m / share;
  }
  return points.at(-1) as Point;
}

/** On which side of `other` a leg lies in the diagram. Both leave one switch towards `way`. */
export function sideOfLeg(leg: Piece, other: Piece, way: Sign): Sign {
  const along_m = Math.min(leg.segment.length_m, other.segment.length_m, 50);
  const outward = (piece: Piece) => (way === 1 ? planOf(piece) : planOf(piece).reverse());
  const [a, b] = [outward(other), outward(leg)];
  return signOf(-way * turn(a[0] as Point, pointAlong(a, along_m), pointAlong(b, along_m)));
}

/** `over` climbs or falls past `under`, and its right end lies on `side` of it. */
export interface Crossing {
  over: Piece;
  under: Piece;
  side: Sign;
}

export function crossingsOf(pieces: Pieces): Crossing[] {
  const plans = pieces.all
    .filter((piece) => !isCut(piece))
    .map((piece) => ({
      piece,
      box: boxOf(planOf(piece)),
      steps: pairs(planOf(piece)),
    }));
  const climbs = ({ segment: { points } }: Piece) =>
    Math.abs((points[0]?.[2] ?? 0) - (points.at(-1)?.[2] ?? 0)) > HEADROOM_M;
  return plans
    .filter(({ piece }) => climbs(piece))
    .flatMap((over) =>
      plans.flatMap((under) => {
        if (climbs(under.piece) || !meet(over.box, under.box)) return [];
        const sides = over.steps.flatMap((step) =>
          under.steps.filter((below) => cross(step, below)).map((below) => turn(...below, step[1])),
        );
        if (sides.length !== 1) return [];
        return { over: over.piece, under: under.piece, side: signOf(-(sides[0] as number)) };
      }),
    );
}

/** Pairs of joints and buffer stops that lie side by side, such as the ends of two platforms. */
export function abreast(pieces: Pieces): [string, string][] {
  const spots = [...pieces.nodes]
    .filter((node) => !pieces.isSwitch(node))
    .flatMap((node) => {
      const way = pieces.beside(node, 1).length ? 1 : -1;
      const piece = pieces.beside(node, way)[0] as Piece;
      const plan = endOf(piece, 1) === node ? planOf(piece).reverse() : planOf(piece);
      return isCut(piece) ? [] : { node, at: plan[0] as Point, next: pointAlong(plan, 1) };
    })
    .sort((a, b) => a.at[0] - b.at[0]);
  const found: [string, string][] = [];
  spots.forEach(({ node, at, next }, i) => {
    for (let j = i + 1, other = spots[j]; other; other = spots[++j]) {
      const [east, north] = [other.at[0] - at[0], other.at[1] - at[1]];
      if (east > ABREAST_WITHIN_M) break;
      const along_m = east * (next[0] - at[0]) + north * (next[1] - at[1]);
      if (Math.hypot(east, north) < ABREAST_WITHIN_M && Math.abs(along_m) < ABREAST_SLACK_M) {
        found.push([node, other.node]);
      }
    }
  });
  return found;
}
