/** Rivers, each of which crosses the line once, squarely, where the track is plain and level. */

import { MathUtils, Vector3 } from "three";
import type { Line } from "../../shared/line.ts";
import type { Beam, Track } from "../../shared/track.ts";
import { HEADROOM_M } from "./dimensions.ts";
import { planDistance, spread } from "./plan.ts";
import { randomFor } from "./random.ts";

/** From the water's edge to the top of the bank, across and up. */
export const BANK = { width_m: 12, height_m: 3 };
export const LAKE = { at_m: 470, radius_m: 190 };
const HALF_WIDTH_M = 30;
const LONGEST_M = 16_000;
const SHORTEST_M = 900;
/** Within this of the crossing there is no switch, platform or berth. */
const PLAIN_M = 130;
const APART_M = 5500;
const MOST = 3;
/** A station named after water gets it. */
const WATERSIDE = /lake|sagar|湖/i;

/** A place is given by how far `down` the valley it is from the crossing, and how far `across`. */
export class River {
  readonly beam: Beam;
  readonly offset_m: number;
  readonly crossing: Vector3;
  readonly level: number;
  readonly lake: boolean;
  from_m = -LONGEST_M;
  to_m = LONGEST_M;
  private readonly along: Vector3;
  private readonly bends: { size_m: number; length_m: number }[];

  constructor(beam: Beam, offset_m: number, lake: boolean) {
    this.beam = beam;
    this.offset_m = offset_m;
    this.lake = lake;
    this.crossing = beam.pointAt(offset_m);
    this.level = this.crossing.y - HEADROOM_M - BANK.height_m;
    this.along = beam.tangentAt(offset_m).setY(0).normalize();
    // The lake lies on the northern side, where the sun lights it for those on the line.
    if (this.along.x > 0) this.along.negate();
    const random = randomFor(Math.round(this.crossing.x), Math.round(this.crossing.z));
    this.bends = [210, 560, 1900].map((length_m) => ({
      length_m: length_m * (0.8 + 0.4 * random()),
      size_m: length_m * (0.2 + 0.15 * random()) * (random() < 0.5 ? -1 : 1),
    }));
  }

  down(x: number, z: number): number {
    return (z - this.crossing.z) * this.along.x - (x - this.crossing.x) * this.along.z;
  }

  /** From a spot to the water's edge; negative in the water. */
  shore(x: number, z: number): number {
    const down_m = this.down(x, z);
    const within_m = MathUtils.clamp(down_m, this.from_m, this.to_m);
    const across_m = (x - this.crossing.x) * this.along.x + (z - this.crossing.z) * this.along.z;
    const off_m = (across_m - this.middle(within_m)) / this.slant(within_m);
    return Math.sqrt(off_m ** 2 + (down_m - within_m) ** 2) - this.halfWidth(within_m);
  }

  /** The spot `shore_m` from the water's edge on one side (1 or -1), or the middle for side 0. */
  spot(down_m: number, side: number, shore_m = 0): Vector3 {
    const off_m = side * (this.halfWidth(down_m) + shore_m) * this.slant(down_m);
    const across_m = this.middle(down_m) + off_m;
    const { x, z } = this.along;
    return new Vector3(across_m * x - down_m * z, 0, across_m * z + down_m * x)
      .add(this.crossing)
      .setY(this.level);
  }

  halfWidth(down_m: number): number {
    const ends = MathUtils.smoothstep(Math.min(down_m - this.from_m, this.to_m - down_m), 0, 500);
    const lake = this.lake ? Math.exp(-(((down_m - LAKE.at_m) / LAKE.radius_m) ** 2)) : 0;
    return ends * (HALF_WIDTH_M * (1.3 - 0.3 * Math.cos(down_m / 330)) + LAKE.radius_m * lake);
  }

  private middle(down_m: number): number {
    let across_m = 0;
    for (const { size_m, length_m } of this.bends) {
      across_m += size_m * (1 - Math.cos(down_m / length_m));
    }
    return across_m;
  }

  private slant(down_m: number): number {
    return Math.sqrt(1 + (this.middle(down_m + 1) - this.middle(down_m)) ** 2);
  }
}

/** Ends the river short of anything else in its way. False if too little of it would be left. */
function fit(river: River, beams: Vector3[], masts: Vector3[], others: Vector3[]): boolean {
  const stopBefore = (down_m: number) => {
    if (down_m > 0) river.to_m = Math.min(river.to_m, down_m - 300);
    else river.from_m = Math.max(river.from_m, down_m + 300);
  };
  for (const { x, y, z } of beams) {
    const [down_m, shore_m] = [river.down(x, z), river.shore(x, z)];
    const bridged = Math.abs(down_m) < 10 && Math.abs(y - river.crossing.y) < 1;
    if (!bridged && shore_m < (Math.abs(down_m) < 250 ? 45 : 200)) stopBefore(down_m);
  }
  for (const { x, z } of masts) if (river.shore(x, z) < 20) stopBefore(river.down(x, z));
  for (const { x, z } of others) if (river.shore(x, z) < 1500) stopBefore(river.down(x, z));
  return river.from_m < -SHORTEST_M && river.to_m > SHORTEST_M;
}

/** The first has a lake. A line with no room for a bridge gets none. */
export function planRivers(line: Line, track: Track, stations: Map<string, Vector3>): River[] {
  const beams = [...track.beams.values()];
  const points = beams.flatMap((beam) => spread(0, beam.length_m, 40).map((m) => beam.pointAt(m)));
  const masts = line.sites.map((site) =>
    new Vector3(site.east_m, 0, -site.north_m).sub(track.origin),
  );
  const busy = [
    ...[...line.platforms, ...line.berths].flatMap(({ segment, from_m, to_m }) =>
      [from_m, to_m].map((offset_m) => track.beam(segment).pointAt(offset_m)),
    ),
    ...line.switches.flatMap(({ id, toe }) => {
      const beam = track.beam(toe);
      return beam.pointAt(beam.segment.start === id ? 0 : beam.length_m);
    }),
  ];
  const towns = line.stations.flatMap(({ id, name, name_zh }) => {
    const centre = stations.get(id);
    return centre ? [{ centre, bonus_m: WATERSIDE.test(name + name_zh) ? 1500 : 0 }] : [];
  });
  // Best near a station, where it will be seen, and towards the middle of the line.
  const cost = (point: Vector3) =>
    Math.min(5000, ...towns.map(({ centre, bonus_m }) => planDistance(centre, point) - bonus_m)) +
    Math.hypot(point.x, point.z) / 20;
  const sites = beams
    .filter(({ length_m }) => length_m > 160)
    .flatMap((beam) =>
      spread(80, beam.length_m - 80, 45).map((m) => ({ beam, m, point: beam.pointAt(m) })),
    )
    .filter(({ point }) => busy.every((spot) => planDistance(spot, point) > PLAIN_M))
    .map((site) => ({ ...site, cost: cost(site.point) }))
    .sort((a, b) => a.cost - b.cost);
  const rivers: River[] = [];
  const taken: Vector3[] = [];
  for (const { beam, m, point } of sites) {
    if (rivers.length === MOST) break;
    if (rivers.some(({ crossing }) => planDistance(crossing, point) < APART_M)) continue;
    const river = new River(beam, m, rivers.length === 0);
    if (!fit(river, points, masts, taken)) continue;
    rivers.push(river);
    taken.push(...spread(river.from_m, river.to_m, 300).map((down_m) => river.spot(down_m, 0)));
  }
  return rivers;
}
