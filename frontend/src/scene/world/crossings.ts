/** Where the town's streets are carried over a river. */

import { Vector3 } from "three";
import { BLOCK_M } from "./land.ts";
import { spread } from "./plan.ts";
import { BANK, type River } from "./rivers.ts";
import type { World } from "./world.ts";

const STEP_M = 6;
const LONGEST_M = 170;
/** From another bridge, and from the line with its own. */
const APART_M = 180;
/** How far up and down a river there may be town. */
export const STREETS_REACH_M = 2500;

/** Points from one bank to the other, at the height of the deck. */
export type Crossing = Vector3[];

/** Along a street through a spot in the river, if there is town on both sides of both its ends. */
function across(
  { ground, land }: World,
  river: River,
  spot: Vector3,
  way: Vector3,
): Crossing | null {
  const at = (along_m: number) => spot.clone().addScaledVector(way, along_m);
  const ends_m = [-1, 1].map((side) =>
    spread(0, LONGEST_M, 2)
      .map((m) => side * m)
      .find((m) => river.shore(at(m).x, at(m).z) > BANK.width_m + 1),
  );
  const [from_m, to_m] = ends_m;
  if (from_m === undefined || to_m === undefined || to_m - from_m > LONGEST_M) return null;
  const [from, to] = [at(from_m), at(to_m)];
  for (const end of [from, to]) {
    const { height, distance_m } = ground.at(end.x, end.z);
    const built = (side: number) =>
      land.density(
        Math.floor((end.x + side * way.z) / BLOCK_M),
        Math.floor((end.z + side * way.x) / BLOCK_M),
      ) > 0;
    if (distance_m < APART_M / 2 || !built(-1) || !built(1)) return null;
    end.y = height;
  }
  return spread(0, 1, STEP_M / (to_m - from_m)).map((share) => {
    const point = from.clone().lerp(to, share);
    return point.setY(point.y + 1.5 * Math.sin(Math.PI * share));
  });
}

export function crossingsOf(world: World, river: River): Crossing[] {
  const crossings: Crossing[] = [];
  const street = (value: number) => Math.round(value / BLOCK_M) * BLOCK_M;
  const downs_m = spread(
    Math.max(river.from_m, -STREETS_REACH_M),
    Math.min(river.to_m, STREETS_REACH_M),
    10,
  );
  let last_m = -Infinity;
  for (const down_m of downs_m) {
    if (down_m - last_m < APART_M) continue;
    const { x, y, z } = river.spot(down_m, 0);
    const crossing =
      (Math.abs(x - street(x)) < 6 &&
        across(world, river, new Vector3(street(x), y, z), new Vector3(0, 0, 1))) ||
      (Math.abs(z - street(z)) < 6 &&
        across(world, river, new Vector3(x, y, street(z)), new Vector3(1, 0, 0)));
    if (!crossing) continue;
    crossings.push(crossing);
    last_m = down_m;
  }
  return crossings;
}
