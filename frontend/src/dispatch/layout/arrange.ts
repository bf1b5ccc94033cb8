/** Draws the whole line as one long band. */

import type { Line, Segment } from "../../shared/line.ts";
import { type Lane, type Lanes, lanesOf } from "./lanes.ts";
import { levelsOf } from "./levels.ts";
import { endOf, isCut, type Piece, type Pieces, piecesOf } from "./pieces.ts";
import { cross, grouped, type Point, type Sign, signOf, slice } from "./plane.ts";
import { type Gap, leads, space } from "./spacing.ts";
import { abreast, crossingsOf } from "./survey.ts";

/** A segment, or a part of one, as it is drawn. Its offsets grow evenly with x, or fall. */
export interface Stroke {
  segment: Segment;
  left_m: number;
  right_m: number;
  points: Point[];
  /** The side with room for labels. */
  outside: Sign;
  /** Level track with no switch or place, where the band may be folded. */
  plain: boolean;
  flyover: boolean;
}

const PLATFORM_LENGTH = 92;
const BERTH_LENGTH = 72;
const SHORTEST = 20;
const LEG_LENGTH = 28;
export const SIGNAL_ROOM = 26;
/** Across for each unit down. */
const SLOPE = 0.6;
const YARD_SLOPE = 0.3;
const CLEARANCE = 24;
/** Levels depend on lengths, and the lengths of slopes on levels. */
const MOST_PASSES = 8;

/** The nodes' columns, and which must lie to the left of which. */
class Columns {
  private readonly merged = new Map<string, string>();
  private readonly onward = new Map<string, string[]>();
  private readonly clearances: Gap<string>[] = [];
  private readonly pieces: Pieces;

  constructor(pieces: Pieces) {
    this.pieces = pieces;
    for (const { left, right } of pieces.all) this.link(left, right);
    for (const pair of abreast(pieces)) {
      const [a, b] = pair.map((node) => this.of(node)) as [string, string];
      if (this.before(a, b) || this.before(b, a)) continue;
      this.merged.set(a, b);
      for (const next of this.onward.get(a) ?? []) this.link(b, next);
    }
  }

  /** Returns whether it was possible, and news. */
  keepApart(from: string, to: string): boolean {
    const known = this.clearances.some((gap) => gap.from === from && gap.to === to);
    if (known || this.before(to, from)) return false;
    this.link(this.of(from), to);
    this.clearances.push({ from, to, least: CLEARANCE });
    return true;
  }

  place(lengthOf: (piece: Piece) => number): (node: string) => number {
    const gaps = this.pieces.all
      .map((piece) => ({ from: piece.left, to: piece.right, least: lengthOf(piece) }))
      .concat(this.clearances)
      .map(({ from, to, least }) => ({ from: this.of(from), to: this.of(to), least }));
    const places = space(new Set(gaps.flatMap(({ from, to }) => [from, to])), gaps);
    return (node) => places.get(this.of(node)) as number;
  }

  private of(node: string): string {
    const other = this.merged.get(node);
    return other === undefined ? node : this.of(other);
  }

  private link(from: string, to: string): void {
    this.onward.set(from, [...(this.onward.get(from) ?? []), to]);
  }

  private before(a: string, b: string): boolean {
    const onward = (node: string) => (this.onward.get(node) ?? []).map((next) => this.of(next));
    return leads(onward, this.of(a), this.of(b));
  }
}

/** The length of each piece when it is level, and whether it is plain line. */
function measure(line: Line, pieces: Pieces) {
  const places = new Map([
    ...line.platforms.map(({ segment }) => [segment, PLATFORM_LENGTH] as const),
    ...line.berths.map(({ segment }) => [segment, BERTH_LENGTH] as const),
  ]);
  const legs = new Set(line.switches.flatMap(({ normal, reverse }) => [normal, reverse]));
  const signals = grouped(line.signals, ({ segment }) => segment);
  return (piece: Piece) => {
    const { id, length_m } = piece.segment;
    const bySwitch = pieces.isSwitch(piece.left) || pieces.isSwitch(piece.right);
    const own = legs.has(id) ? LEG_LENGTH : SHORTEST;
    const length = places.get(id) ?? (length_m < 100 ? own : Math.min(62 + length_m / 70, 100));
    const forSignals = SIGNAL_ROOM * (signals.get(id)?.length ?? 0) + (bySwitch ? own : 0);
    return {
      length: Math.round(Math.max(length, forSignals, isCut(piece) ? BERTH_LENGTH : 0)),
      plain: !places.has(id) && !bySwitch,
    };
  };
}

type Place = (node: string) => number;

/** How far a lane's ramp or flyover runs across, for the height that it has to make up. */
function runOf(lane: Lane, rise: number): number {
  return Math.abs(rise) * (lane.yard ? YARD_SLOPE : SLOPE);
}

function courseOf(lane: Lane, lanes: Lanes, x: Place, levels: Map<Lane, number>): Point[] {
  const [left, right] = [lane.left, lane.right].map(
    (node): Point => [x(node), levels.get(lanes.at.get(node) as Lane) as number],
  ) as [Point, Point];
  if (lane.kind === "crossover") return [left, right];
  if (lane.kind === "flyover") {
    return [left, [left[0] + SIGNAL_ROOM, left[1]], [right[0] - SIGNAL_ROOM, right[1]], right];
  }
  const y = levels.get(lane) as number;
  const run = (end: Sign, from: Point) => {
    const pieces = lane.ramps.get(end)?.pieces ?? [];
    const room = pieces.reduce((sum, piece) => sum + x(piece.right) - x(piece.left), 0);
    const shared = lane.ramps.get(signOf(-end))?.pieces.some((piece) => pieces.includes(piece));
    if (pieces.length > 1 && !shared) return room;
    return Math.min(runOf(lane, y - from[1]), shared ? room / 2 : room);
  };
  return [left, [left[0] + run(-1, left), y], [right[0] - run(1, right), y], right];
}

/** What each sloping piece needs across, given how far it rises. */
function slopeLengths(courses: Map<Lane, Point[]>): Map<Piece, number> {
  const lengths = new Map<Piece, number>();
  for (const [lane, course] of courses) {
    const [first, last] = [course[0], course.at(-1)] as [Point, Point];
    const add = (pieces: Piece[], length: number) => {
      for (const piece of pieces) {
        lengths.set(piece, (lengths.get(piece) ?? 0) + Math.round(length / pieces.length));
      }
    };
    if (lane.kind === "level") {
      for (const [end, { pieces }] of lane.ramps) {
        add(pieces, runOf(lane, (course[1] as Point)[1] - (end === 1 ? last : first)[1]));
      }
    } else {
      const stubs = lane.kind === "flyover" ? 2 * SIGNAL_ROOM : 0;
      add(lane.pieces, runOf(lane, last[1] - first[1]) + stubs);
    }
  }
  return lengths;
}

/** Makes room where a ramp would cross a dead end, such as a tail track between two depot links. */
function clearDeadEnds(courses: Map<Lane, Point[]>, columns: Columns, pieces: Pieces): boolean {
  let changed = false;
  for (const [lane, course] of courses) {
    for (const [end, ramp] of lane.ramps) {
      const slope = (end === 1 ? course.slice(-2) : course.slice(0, 2)) as [Point, Point];
      const [first, last] = end === 1 ? ramp.pieces.toReversed() : ramp.pieces;
      const [left, right] = [(first as Piece).left, ((last ?? first) as Piece).right];
      for (const [other, steps] of courses) {
        if (other.kind !== "level" || other === lane) continue;
        const [[from, y], [to]] = steps.slice(1) as [Point, Point];
        if (
          !cross(
            [
              [from - CLEARANCE, y],
              [to + CLEARANCE, y],
            ],
            slope,
          )
        )
          continue;
        changed =
          (!pieces.beside(other.right, 1).length && columns.keepApart(other.right, left)) ||
          (!pieces.beside(other.left, -1).length && columns.keepApart(right, other.left)) ||
          changed;
      }
    }
  }
  return changed;
}

/** Keeps a siding short of the next platform, beside which the station's name stands. */
function clearStations(lanes: Lanes, columns: Columns, pieces: Pieces): void {
  for (const lane of lanes.all.filter(
    ({ platforms, ramps }) => !platforms.length && ramps.size === 1,
  )) {
    for (const [end, { parent }] of lane.ramps) {
      const root = end === 1 ? lane.right : lane.left;
      const onward = end === 1 ? parent.pieces.toReversed() : parent.pieces;
      const next = onward
        .slice(onward.findIndex((piece) => endOf(piece, end) === root))
        .find(({ segment }) =>
          parent.platforms.some((platform) => platform.segment === segment.id),
        );
      const far = end === 1 ? lane.left : lane.right;
      if (!next || pieces.beside(far, signOf(-end)).length) continue;
      if (end === 1) columns.keepApart(next.right, lane.left);
      else columns.keepApart(lane.right, next.left);
    }
  }
}

function outsideOf(lane: Lane): Sign {
  const [platform] = lane.platforms;
  const piece = lane.pieces.find(({ segment }) => segment.id === platform?.segment);
  if (!platform || !piece) return [...lane.ramps.values()][0]?.side ?? -1;
  return signOf((platform.side === "right" ? 1 : -1) * (piece.right_m - piece.left_m));
}

export function arrange(line: Line): Stroke[] {
  const pieces = piecesOf(line);
  const crossings = crossingsOf(pieces);
  const lanes = lanesOf(line, pieces, crossings);
  const columns = new Columns(pieces);
  for (const { over, under } of crossings) {
    columns.keepApart(under.left, over.left);
    columns.keepApart(over.right, under.right);
  }
  clearStations(lanes, columns, pieces);
  const sizeOf = measure(line, pieces);
  let slopes = new Map<Piece, number>();
  for (let pass = 1; ; pass++) {
    const x = columns.place((piece) => Math.max(sizeOf(piece).length, slopes.get(piece) ?? 0));
    const levels = levelsOf(lanes, crossings, x);
    const courses = new Map(lanes.all.map((lane) => [lane, courseOf(lane, lanes, x, levels)]));
    const needed = slopeLengths(courses);
    const steady = [...needed].every(([piece, length]) => slopes.get(piece) === length);
    slopes = needed;
    if (pass < MOST_PASSES && (clearDeadEnds(courses, columns, pieces) || !steady)) continue;
    return [...courses].flatMap(([lane, course]) =>
      lane.pieces.map((piece) => {
        const { segment, left_m, right_m } = piece;
        const points = slice(course, x(piece.left), x(piece.right));
        const flyover = lane.kind === "flyover";
        const plain = sizeOf(piece).plain && !flyover && !isCut(piece);
        return { segment, left_m, right_m, points, outside: outsideOf(lane), plain, flyover };
      }),
    );
  }
}
