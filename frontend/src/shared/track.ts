/** The track graph in scene coordinates: x east, y up, z south, about the middle of the line. */

import { Box3, Vector3 } from "three";
import { byId, type Line, type Segment, type Switch } from "./line.ts";

/** One segment with its shape. */
export class Beam {
  readonly segment: Segment;
  readonly length_m: number;
  readonly points: Vector3[];
  /** The offset of each point. */
  readonly offsets: number[];

  constructor(segment: Segment, origin: Vector3) {
    this.segment = segment;
    this.length_m = segment.length_m;
    this.points = segment.points
      .map(([east, north, height]) => new Vector3(east, height, -north).sub(origin))
      .filter((point, i, all) => !all[i - 1]?.equals(point));
    let run = 0;
    const runs = this.points.map((point, i) => {
      run += point.distanceTo(this.points[i - 1] ?? point);
      return run;
    });
    this.offsets = runs.map((value) => (value / (run || 1)) * segment.length_m);
  }

  /** Beyond either end the beam is taken to run straight on. */
  pointAt(offset_m: number, out = new Vector3()): Vector3 {
    let low = 0;
    let high = this.points.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.offsets[middle] as number) <= offset_m) low = middle;
      else high = middle;
    }
    const from = this.offsets[low] as number;
    const share = (offset_m - from) / ((this.offsets[high] as number) - from || 1);
    return out.lerpVectors(this.points[low] as Vector3, this.points[high] as Vector3, share);
  }

  /** The unit vector in which offsets grow. */
  tangentAt(offset_m: number): Vector3 {
    return this.pointAt(offset_m + 1)
      .sub(this.pointAt(offset_m - 1))
      .normalize();
  }
}

/** A beam, passed in one direction. */
export interface Leg {
  beam: Beam;
  direction: 1 | -1;
}

function exitNode({ beam, direction }: Leg): string {
  return direction === 1 ? beam.segment.end : beam.segment.start;
}

export function leaving(beam: Beam, node: string): Leg {
  return { beam, direction: beam.segment.start === node ? 1 : -1 };
}

export function reversed(path: readonly Leg[]): Leg[] {
  return path
    .map(({ beam, direction }): Leg => ({ beam, direction: direction === 1 ? -1 : 1 }))
    .reverse();
}

export function pathLength(path: readonly Leg[]): number {
  return path.reduce((sum, leg) => sum + leg.beam.length_m, 0);
}

/** The point `along_m` from the start of a path. */
export function pointOn(path: readonly Leg[], along_m: number, out = new Vector3()): Vector3 {
  let rest = along_m;
  for (let i = 0; i < path.length; i++) {
    const { beam, direction } = path[i] as Leg;
    if (rest <= beam.length_m || i === path.length - 1) {
      return beam.pointAt(direction === 1 ? rest : beam.length_m - rest, out);
    }
    rest -= beam.length_m;
  }
  return out;
}

export class Track {
  readonly beams = new Map<string, Beam>();
  readonly bounds = new Box3();
  /** The middle of the line, before it is moved to (0, 0). */
  readonly origin = new Vector3();
  private readonly switches: Map<string, Switch>;
  private readonly nodes = new Map<string, Beam[]>();

  constructor(line: Pick<Line, "segments" | "switches">) {
    const extent = new Box3();
    for (const [east, north] of line.segments.flatMap((segment) => segment.points)) {
      extent.expandByPoint(new Vector3(east, 0, -north));
    }
    extent.getCenter(this.origin);
    for (const segment of line.segments) {
      const beam = new Beam(segment, this.origin);
      this.beams.set(segment.id, beam);
      for (const point of beam.points) this.bounds.expandByPoint(point);
      for (const node of [segment.start, segment.end]) {
        this.nodes.set(node, [...this.beamsAt(node), beam]);
      }
    }
    this.switches = byId(line.switches);
  }

  beam(id: string): Beam {
    const beam = this.beams.get(id);
    if (!beam) throw new Error(`The line has no segment ${id}`);
    return beam;
  }

  beamsAt(node: string): Beam[] {
    return this.nodes.get(node) ?? [];
  }

  /** Where a train can go from the end of a leg. It never turns from one switch leg to the other. */
  onward(leg: Leg): Leg[] {
    const node = exitNode(leg);
    const toe = this.switches.get(node)?.toe;
    return this.beamsAt(node)
      .filter((beam) => beam !== leg.beam)
      .filter((beam) => !toe || toe === leg.beam.segment.id || toe === beam.segment.id)
      .map((beam) => leaving(beam, node));
  }

  /** The path continued over the named segments, as far as they join up. */
  extend(path: readonly Leg[], segments: readonly string[]): Leg[] {
    const longer = [...path];
    for (const id of segments) {
      const next = this.onward(longer.at(-1) as Leg).find((leg) => leg.beam.segment.id === id);
      if (!next) break;
      longer.push(next);
    }
    return longer;
  }
}
