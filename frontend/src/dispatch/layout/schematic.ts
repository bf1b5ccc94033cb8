/** A line's track diagram: where each metre of each segment is drawn. */

import type { Line } from "../../shared/line.ts";
import { arrange, type Stroke } from "./arrange.ts";
import { extentOf, fold, leftOf, rightOf } from "./fold.ts";
import { type Box, grouped, type Point, pointAtX, type Sign, signOf, slice } from "./plane.ts";

export interface Spot {
  x: number;
  y: number;
  /** The way in which offsets grow there. */
  forward: Sign;
  /** The side with room for labels. */
  outside: Sign;
}

/** An end of a stroke, which lies towards `way` of it. */
export interface End {
  at: Point;
  way: Sign;
  stroke: Stroke;
}

function xOf(stroke: Stroke, offset_m: number): number {
  const share = (offset_m - stroke.left_m) / (stroke.right_m - stroke.left_m);
  return leftOf(stroke) + Math.min(Math.max(share, 0), 1) * (rightOf(stroke) - leftOf(stroke));
}

export class Schematic {
  readonly strokes: Stroke[];
  readonly extent: Box;
  /** The ends of the strokes at each node. */
  readonly nodes: Map<string, End[]>;
  /** Pairs of ends that are drawn apart, though the track runs on from one to the other. */
  readonly breaks: [End, End][];
  private readonly bySegment: Map<string, Stroke[]>;

  constructor(line: Line) {
    this.strokes = fold(arrange(line));
    this.extent = extentOf(this.strokes);
    this.bySegment = grouped(this.strokes, ({ segment }) => segment.id);
    const ends = this.strokes.flatMap((stroke): End[] => [
      { stroke, way: -1, at: stroke.points[0] as Point },
      { stroke, way: 1, at: stroke.points.at(-1) as Point },
    ]);
    this.nodes = grouped(ends, ({ stroke: { segment, left_m, right_m }, way }) => {
      const offset_m = way === 1 ? right_m : left_m;
      if (offset_m < 1e-6) return segment.start;
      return offset_m > segment.length_m - 1e-6 ? segment.end : `${segment.id}\n${offset_m}`;
    });
    this.breaks = [...this.nodes.values()]
      .flatMap(([a, b]): [End, End][] =>
        a && b && Math.hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]) > 1 ? [[a, b]] : [],
      )
      .sort(([a], [b]) => a.at[1] - b.at[1]);
  }

  strokesOf(segment: string): Stroke[] {
    return this.bySegment.get(segment) ?? [];
  }

  spot(segment: string, offset_m: number): Spot {
    const strokes = this.strokesOf(segment);
    const off_m = ({ left_m, right_m }: Stroke) =>
      Math.abs(offset_m - left_m) + Math.abs(offset_m - right_m) - Math.abs(right_m - left_m);
    const stroke = strokes.reduce((best, each) => (off_m(each) < off_m(best) ? each : best));
    const [x, y] = pointAtX(stroke.points, xOf(stroke, offset_m));
    return { x, y, forward: signOf(stroke.right_m - stroke.left_m), outside: stroke.outside };
  }

  /** What is drawn of a segment between two offsets. */
  trace(segment: string, a_m = 0, b_m = Infinity): Point[][] {
    return this.strokesOf(segment).flatMap((stroke) => {
      const [a, b] = [xOf(stroke, a_m), xOf(stroke, b_m)];
      return a === b ? [] : [slice(stroke.points, Math.min(a, b), Math.max(a, b))];
    });
  }
}
