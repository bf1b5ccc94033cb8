/** The steel box beam, with the slot in its underside through which the cars hang. */

import type { Matrix4 } from "three";
import { BEAM_WIDTH_M, BEAM_HEIGHT_M as HEIGHT } from "../world/dimensions.ts";
import type { Profile, Solid } from "./solid.ts";

const HALF = BEAM_WIDTH_M / 2;
const SLOT = 0.2;
const INSIDE = 0x10151a;

const PROFILE: Profile = [
  [-HALF, HEIGHT],
  [HALF, HEIGHT],
  [HALF, 0],
  [SLOT, 0],
  [-SLOT, 0],
  [-HALF, 0],
];

export function sweepBeam(solid: Solid, row: Matrix4[], colour: number): Solid {
  return solid.sweep(row, PROFILE, [colour, colour, colour, INSIDE, colour, colour]);
}

/** A stiffening rib, which goes over the top and leaves the slot open. */
export function addRib(
  solid: Solid,
  axes: Matrix4,
  length_m: number,
  proud_m: number,
  colour: number,
): Solid {
  for (const side of [-1, 1]) {
    solid.box(
      axes,
      [0, HEIGHT / 2, side * (HALF + proud_m / 2)],
      [length_m, HEIGHT, proud_m],
      colour,
    );
  }
  return solid.box(
    axes,
    [0, HEIGHT + proud_m / 2, 0],
    [length_m, proud_m, 2 * (HALF + proud_m)],
    colour,
  );
}
