/** What the land is used for: town around the stations, woods on the heights, fields between. */

import { MathUtils, type Vector3 } from "three";
import { PARK_RADIUS_M, type Park } from "./park.ts";
import { noise } from "./random.ts";

/** The town is a grid of square blocks, with a street along each edge. */
export const BLOCK_M = 100;
const TOWN_RADIUS_M = 1050;

export class Land {
  private readonly centres: { x: number; z: number; size: number }[];
  private readonly valley_m: number;
  private readonly park: Park | null;

  /** `share` is the length of a station's platforms against the longest on the line. */
  constructor(stations: { centre: Vector3; share: number }[], park: Park | null) {
    this.park = park;
    const heights = stations.map(({ centre }) => centre.y).sort((a, b) => a - b);
    this.valley_m = heights[heights.length >> 1] ?? 0;
    // A station with short platforms, or high above the others, serves a village.
    this.centres = stations.map(({ centre: { x, y, z }, share }) => ({
      x,
      z,
      size:
        (0.85 + 0.5 * noise(x, z, 3700)) *
        share ** 2 *
        (1 - 0.75 * MathUtils.smoothstep(y - this.valley_m, 15, 60)),
    }));
  }

  inPark(x: number, z: number): boolean {
    const centre = this.park?.centre;
    return centre !== undefined && Math.hypot(x - centre.x, z - centre.z) < PARK_RADIUS_M;
  }

  /** How built-up a block is: 0 for open country or a park, about 1 in a centre. */
  density(column: number, row: number): number {
    const x = (column + 0.5) * BLOCK_M;
    const z = (row + 0.5) * BLOCK_M;
    if (this.inPark(x, z)) return 0;
    let most = -1;
    for (const centre of this.centres) {
      const distance_m = Math.sqrt((x - centre.x) ** 2 + (z - centre.z) ** 2);
      most = Math.max(most, centre.size - distance_m / TOWN_RADIUS_M);
    }
    if (most < -0.3 || noise(x, z, 230) > 0.36) return 0;
    return Math.max(0, most + 0.45 * noise(x, z, 520));
  }

  /** How wooded a spot is, from 0 to 1. Far from the line the ground is too coarse for copses. */
  woods(x: number, z: number, height: number, distance_m: number): number {
    const copses = MathUtils.smoothstep(noise(x, z, 900) + 0.4 * noise(x, z, 310), 0.1, 0.45);
    const upland = MathUtils.smoothstep(height - this.valley_m, 0, 110);
    return Math.max(upland, copses * (1 - MathUtils.smoothstep(distance_m, 600, 2000)));
  }
}
