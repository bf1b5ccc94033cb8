/** Stacks the lanes, so that a slope passes no other track where the real one does not. */

import type { Lane, Lanes } from "./lanes.ts";
import { grouped, type Sign, signOf } from "./plane.ts";
import { type Gap, space } from "./spacing.ts";
import type { Crossing } from "./survey.ts";

const YARD_GAP = 25;
const GAP = 38;
/** Between the two tracks of a line, with room for a siding or a station's name. */
const DOUBLE_TRACK_GAP = 2 * GAP;
/** Between a line and its branch, with room for the platforms and train labels of both. */
const BRANCH_GAP = 140;
/** Lanes whose ends come closer than this are not put on one level. */
const END_ROOM = 16;

/** Two lanes that a switch at `at` joins. */
interface Slope {
  upper: Lane;
  lower: Lane;
  at: number;
}

/** Which lanes lie above which. It ignores what would contradict what it knows. */
class Stack {
  private readonly bits: Map<Lane, bigint>;
  private readonly under: Map<Lane, bigint>;

  constructor(lanes: Lane[]) {
    this.bits = new Map(lanes.map((lane, i) => [lane, 1n << BigInt(i)]));
    this.under = new Map(lanes.map((lane) => [lane, 0n]));
  }

  above(upper: Lane, lower: Lane): boolean {
    return ((this.under.get(upper) ?? 0n) & (this.bits.get(lower) ?? 0n)) !== 0n;
  }

  /** Returns whether that was news. */
  put(upper: Lane, lower: Lane): boolean {
    if (upper === lower || !this.bits.has(upper) || !this.bits.has(lower)) return false;
    if (this.above(upper, lower) || this.above(lower, upper)) return false;
    const added = (this.under.get(lower) as bigint) | (this.bits.get(lower) as bigint);
    for (const [lane, under] of this.under) {
      if (lane === upper || this.above(lane, upper)) this.under.set(lane, under | added);
    }
    return true;
  }

  fromTop(): Lane[] {
    const depth = (lane: Lane) => this.under.get(lane)?.toString(2).replaceAll("0", "").length ?? 0;
    return [...this.bits.keys()].sort((a, b) => depth(b) - depth(a));
  }
}

function ordered(lane: Lane, side: Sign, of: Lane): [upper: Lane, lower: Lane] {
  return side === 1 ? [of, lane] : [lane, of];
}

function slopesOf({ all }: Lanes, x: (node: string) => number): Slope[] {
  return all.flatMap((lane) =>
    [...lane.ramps].map(([end, { parent, side }]) => {
      const far = lane.kind === "crossover" ? (lane.ramps.get(signOf(-end))?.parent as Lane) : lane;
      const [upper, lower] = ordered(far, side, parent);
      return { upper, lower, at: x(end === 1 ? lane.right : lane.left) };
    }),
  );
}

function gapBetween(a: Lane, b: Lane): number {
  if (!a.platforms.length && !b.platforms.length) return a.yard || b.yard ? YARD_GAP : GAP;
  const [main, other] = a.platforms.length ? [a, b] : [b, a];
  if (!other.platforms.length) {
    const parents = [...other.ramps.values()].map(({ parent }) => parent);
    const own = parents.some(
      (lane) => lane.platforms.length && gapBetween(lane, main) < BRANCH_GAP,
    );
    return own ? GAP : DOUBLE_TRACK_GAP;
  }
  const stations = new Set(a.platforms.map(({ station }) => station));
  return b.platforms.some(({ station }) => stations.has(station)) ? DOUBLE_TRACK_GAP : BRANCH_GAP;
}

/** Moves each side track as near to the one that it leaves as its neighbours allow. */
function drawnIn(levels: Map<Lane, number>, gaps: Gap<Lane>[]): Map<Lane, number> {
  const at = (lane: Lane) => levels.get(lane) as number;
  const leaves = (side: Sign) => (lane: Lane) =>
    lane.ramps.size > 0 && [...lane.ramps.values()].every((ramp) => ramp.side === side);
  const [above, below] = [grouped(gaps, ({ to }) => to), grouped(gaps, ({ from }) => from)];
  for (const lane of [...levels.keys()].filter(leaves(1))) {
    const bounds = above.get(lane)?.map(({ from, least }) => at(from) + least);
    if (bounds) levels.set(lane, Math.max(...bounds));
  }
  for (const lane of [...levels.keys()].filter(leaves(-1)).reverse()) {
    const bounds = below.get(lane)?.map(({ to, least }) => at(to) - least);
    if (bounds) levels.set(lane, Math.min(...bounds));
  }
  return levels;
}

export function levelsOf(
  lanes: Lanes,
  crossings: Crossing[],
  x: (node: string) => number,
): Map<Lane, number> {
  const level = lanes.all.filter(({ kind }) => kind === "level");
  const stack = new Stack(level);
  const slopes = slopesOf(lanes, x);
  for (const { upper, lower } of slopes) stack.put(upper, lower);
  for (const { over, under, side } of crossings) {
    if (lanes.of.get(over)?.kind !== "flyover") continue;
    const passed = lanes.of.get(under) as Lane;
    stack.put(...ordered(lanes.at.get(over.right) as Lane, side, passed));
    stack.put(...ordered(passed, side, lanes.at.get(over.left) as Lane));
  }
  const beside = slopes.map(({ at }) =>
    level.filter((lane) => x(lane.left) < at && x(lane.right) > at),
  );
  for (let news = true; news; ) {
    news = false;
    slopes.forEach(({ upper, lower }, i) => {
      for (const other of beside[i] as Lane[]) {
        if (stack.above(other, lower) && stack.put(other, upper)) news = true;
        if (stack.above(upper, other) && stack.put(lower, other)) news = true;
      }
    });
  }
  const order = stack.fromTop();
  const near = (a: Lane, b: Lane) =>
    x(a.left) < x(b.right) + END_ROOM && x(b.left) < x(a.right) + END_ROOM;
  const gaps = order.flatMap((from, i): Gap<Lane>[] =>
    order
      .slice(i + 1)
      .filter((to) => near(from, to))
      .map((to) => ({ from, to, least: gapBetween(from, to) })),
  );
  return drawnIn(space(order, gaps), gaps);
}
