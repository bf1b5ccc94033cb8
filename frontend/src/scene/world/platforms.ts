/** Where a platform lies across the track. */

import type { Matrix4 } from "three";
import type { Platform } from "../../shared/line.ts";
import { axesOn, spotIn, type World } from "./world.ts";

const WIDTH_M = 4.6;
const GAP_M = 0.1;

export interface Layout {
  platform: Platform;
  /** Turns a distance from the beam into a z. */
  across(distance_m: number): number;
  edge_m: number;
  back_m: number;
  /** It shares its back with the platform of another track. */
  island: boolean;
  /** A platform is straight and level, so these axes hold all along it. */
  middle: Matrix4;
  length_m: number;
}

export function layoutOf({ track, plan, gauge }: World, platform: Platform): Layout {
  const beam = track.beam(platform.segment);
  const middle = axesOn(beam, (platform.from_m + platform.to_m) / 2);
  const side = platform.side === "right" ? 1 : -1;
  const edge_m = gauge.halfWidth_m + GAP_M;
  const inverse = middle.clone().invert();
  const neighbour_m = Math.min(
    ...plan
      .near(spotIn(middle), 2 * (edge_m + WIDTH_M) + 5)
      .map(({ point }) => point.clone().applyMatrix4(inverse).z * side)
      .filter((distance_m) => distance_m > 2 * edge_m),
  );
  const back_m = Math.min(edge_m + WIDTH_M, neighbour_m / 2);
  return {
    platform,
    across: (m) => m * side,
    edge_m,
    back_m,
    island: neighbour_m < Infinity,
    middle,
    length_m: platform.to_m - platform.from_m,
  };
}
