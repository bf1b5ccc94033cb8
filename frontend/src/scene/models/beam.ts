/** The steel box beam, with the slot in its underside through which the cars hang. */

import type { Matrix4 } from "three";
import { BEAM_WIDTH_M, BEAM_HEIGHT_M as HEIGHT } from "../world/dimensions.ts";
import { type Profile, rectangle, type Solid } from "./solid.ts";

const HALF = BEAM_WIDTH_M / 2;
const SLOT = 0.2;
const INSIDE = 0x10151a;

const FLANGE = 0.07;
const LIP = 0.12;

/** Flanges stand out at the top and bottom, and the slot is open up to the bogies. */
const PROFILE: Profile = [
  [-HALF, HEIGHT],
  [HALF, HEIGHT],
  [HALF, LIP],
  [HALF + FLANGE, LIP],
  [HALF + FLANGE, 0],
  [SLOT, 0],
  [SLOT, 0.5],
  [-SLOT, 0.5],
  [-SLOT, 0],
  [-HALF - FLANGE, 0],
  [-HALF - FLANGE, LIP],
  [-HALF, LIP],
];

export function sweepBeam(solid: Solid, row: Matrix4[], colour: number): Solid {
  const colours = PROFILE.map((_, side) => (side >= 5 && side <= 7 ? INSIDE : colour));
  return solid.sweep(row, PROFILE, colours);
}

/** A strip of light along each side, which draws the line at night. */
export function sweepLights(solid: Solid, row: Matrix4[]): Solid {
  for (const side of [-1, 1]) {
    solid.sweep(row, rectangle(side * HALF, side * (HALF + 0.1), 0.27, 0.34), 0x86cdf5);
  }
  return solid;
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
