/** The line by kilometre: the ways from its first station to each terminus, and what lies on them. */

import type { Line, Segment, Station } from "../shared/line.ts";
import type { SegmentSignal } from "../shared/radio.ts";

export interface Way {
  stations: Station[];
  /** One beam all the way, from the first station on. */
  segments: Segment[];
}

/** Against its traffic a beam counts as this much longer, so that a way keeps to one side. */
const WRONG_WAY = 5;

/** The longest first. A line without branches has one. */
function waysOf(line: Line): Way[] {
  const platformsOn = (segment: Segment) => line.platforms.filter((p) => p.segment === segment.id);
  const touching = new Map<string, Segment[]>();
  for (const segment of line.segments) {
    for (const node of [segment.start, segment.end]) {
      touching.set(node, [...(touching.get(node) ?? []), segment]);
    }
  }
  const step = (before: Segment[], cost: number, segment: Segment, forward: boolean) => ({
    path: [...before, segment],
    node: forward ? segment.end : segment.start,
    cost:
      cost +
      segment.length_m * (segment.traffic === (forward ? "backward" : "forward") ? WRONG_WAY : 1),
  });
  const open = line.segments
    .filter((segment) => platformsOn(segment).some((p) => p.station === line.stations[0]?.id))
    .flatMap((segment) => [step([], 0, segment, true), step([], 0, segment, false)]);
  const reached = new Set<string>();
  const paths = new Map<string, Segment[]>();
  for (;;) {
    const next = open.sort((a, b) => b.cost - a.cost).pop();
    if (!next) break;
    for (const { station } of platformsOn(next.path.at(-1) as Segment)) {
      if (!paths.has(station)) paths.set(station, next.path);
    }
    if (reached.has(next.node)) continue;
    reached.add(next.node);
    for (const segment of touching.get(next.node) ?? []) {
      open.push(step(next.path, next.cost, segment, segment.start === next.node));
    }
  }
  const ways = [...paths.values()].map((segments) => {
    const ids = new Set(segments.flatMap(platformsOn).map(({ station }) => station));
    return {
      segments,
      stations: [...ids].flatMap((id) => line.stations.filter((s) => s.id === id)),
    };
  });
  const length_m = ({ segments }: Way) => segments.reduce((sum, s) => sum + s.length_m, 0);
  const kept: Way[] = [];
  for (const way of ways.sort((a, b) => length_m(b) - length_m(a))) {
    const end = way.stations.at(-1) as Station;
    if (!kept.some(({ stations }) => stations.includes(end))) kept.push(way);
  }
  return kept;
}

/** The place on any of the segments that is nearest in plan. */
export function nearestOn(segments: readonly Segment[], east_m: number, north_m: number) {
  let best = { segment: "", offset_m: 0, distance_m: Infinity };
  for (const { id, points } of segments) {
    let run_m = 0;
    points.forEach(([x, y], i) => {
      const [x0, y0] = points[i - 1] ?? [x, y];
      const [dx, dy] = [x - x0, y - y0];
      const chord_m = Math.sqrt(dx * dx + dy * dy);
      const along = ((east_m - x0) * dx + (north_m - y0) * dy) / (chord_m ** 2 || 1);
      const share = Math.min(1, Math.max(0, along));
      const distance_m = Math.sqrt(
        (x0 + share * dx - east_m) ** 2 + (y0 + share * dy - north_m) ** 2,
      );
      if (distance_m < best.distance_m) {
        best = { segment: id, offset_m: run_m + share * chord_m, distance_m };
      }
      run_m += chord_m;
    });
  }
  return best;
}

/** Places on the track as a kilometre and a branch. */
export class Chainage {
  readonly ways: Way[];
  readonly from_km: number;
  readonly to_km: number;
  private readonly signals: Map<string, SegmentSignal>;
  private readonly branches = new Map<string, number>();

  constructor(line: Line, signals: readonly SegmentSignal[]) {
    this.ways = waysOf(line);
    this.signals = new Map(signals.map((signal) => [signal.segment, signal]));
    const ends = signals.flatMap(({ km }) => [Math.min(...km), Math.max(...km)]);
    ends.push(...line.stations.map(({ km }) => km));
    [this.from_km, this.to_km] = [Math.min(...ends), Math.max(...ends)];
    this.ways.forEach(({ segments }, branch) => {
      for (const { id } of segments) if (!this.branches.has(id)) this.branches.set(id, branch);
    });
    // The other direction's beams and the sidings go with the way that they are nearest to.
    const onWays = line.segments.filter(({ id }) => this.branches.has(id));
    for (const { id, points } of line.segments.filter(({ id }) => !this.branches.has(id))) {
      const [east_m, north_m] = points[points.length >> 1] ?? [0, 0];
      this.branches.set(id, this.branchOf(nearestOn(onWays, east_m, north_m).segment));
    }
  }

  /** An index into `ways`: the first that passes there. */
  branchOf(segment: string): number {
    return this.branches.get(segment) ?? 0;
  }

  km(segment: string, offset_m: number): number {
    const { offsets_m = [], km = [] } = this.signals.get(segment) ?? {};
    if (km.length < 2) return km[0] ?? this.from_km;
    const after = offsets_m.findIndex((offset) => offset > offset_m);
    const i = after < 0 ? km.length - 1 : Math.max(1, after);
    const [m0 = 0, m1 = 1] = offsets_m.slice(i - 1);
    const [km0 = 0, km1 = 0] = km.slice(i - 1);
    return km0 + ((km1 - km0) * (offset_m - m0)) / (m1 - m0);
  }
}
