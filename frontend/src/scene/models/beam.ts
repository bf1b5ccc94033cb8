/** The steel box beam, with the slot in its underside through which the cars hang. */

import { Matrix4, Mesh, type MeshLambertMaterial } from "three";
import { BEAM_WIDTH_M, BEAM_HEIGHT_M as HEIGHT } from "../world/dimensions.ts";
import { FLOODLIT } from "./pier.ts";
import { type Profile, paint, Solid, shaded } from "./solid.ts";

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

/** With a strip of light along each side. As a shape of its own, that would be too thin to draw. */
export function litSteel(): MeshLambertMaterial {
  return paint({
    attributes: "attribute vec3 section;",
    vertex: "vData.zw = section.yz;",
    fragment: /* glsl */ `
      float web = 1.0 - smoothstep(0.3, 0.6, abs(facing.y)), pixel = 1.5 * fwidth(vData.z) + 0.001;
      web *= step(${SLOT + 0.1}, abs(vData.w));
      // From afar it is brighter than its width deserves, and so still draws the line.
      float strip = web * min(1.0, band(vData.z, 0.42, 0.5, pixel) * (1.0 + 3.0 * pixel * uLamps));
      vec3 tint = vec3(0.24, 0.61, 0.91);
      diffuseColor.rgb = mix(diffuseColor.rgb, tint, strip);
      shine += tint * (strip * (0.15 + 1.6 * uLamps) + 0.16 * web * uLamps * exp(-4.0 * abs(vData.z - 0.46)));`,
  });
}

/** A beam through each row of axes, for `litSteel`. */
export function litBeams(rows: Matrix4[][], colour: number, material: MeshLambertMaterial): Mesh {
  // The same beams laid straight tell where each corner is in the cross-section.
  const [solid, straight] = [new Solid().finish(2 * FLOODLIT, 0.15), new Solid()];
  for (const row of rows) {
    sweepBeam(solid, row, colour);
    sweepBeam(
      straight,
      row.map((_, i) => new Matrix4().setPosition(i, 0, 0)),
      colour,
    );
  }
  const section = straight.geometry().getAttribute("position");
  return shaded(new Mesh(solid.geometry().setAttribute("section", section), material));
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
