import type { Matrix4 } from "three";
import { ORIGIN, type Profile, type Solid } from "./solid.ts";

const SKIN = 0xe2b58f;
const TROUSERS = 0x33445e;
const HAIR = 0x2a211c;

/** A profile from its radii and heights, given in turn. */
function outline(...numbers: number[]): Profile {
  return numbers.flatMap((radius, i) =>
    i % 2 ? [] : [[radius, numbers[i + 1] as number] as const],
  );
}

const LEG = outline(0.055, -0.8, 0.075, -0.4, 0.1, 0.05);
const ARM = outline(0.04, -0.52, 0.06, -0.05, 0.03, 0.02);
const TRUNK = outline(0.2, -0.05, 0.18, 0.2, 0.23, 0.53, 0.07, 0.62);
const HEAD = outline(0.04, 0.58, 0.05, 0.65, 0.095, 0.71, 0.095, 0.8);
const CAP = outline(0.09, 0.7, 0.112, 0.79, 0.095, 0.85, 0.04, 0.88);

/** A figure that faces along x, with its feet at the origin of the axes. */
export function addPerson(solid: Solid, axes: Matrix4, coat: number, seated = false): Solid {
  const hips = seated ? 0.48 : 0.85;
  const at = (x: number, up: number, z: number, lean = 0) =>
    ORIGIN.clone()
      .makeRotationZ(lean)
      .setPosition(x, hips + up, z)
      .premultiply(axes);
  for (const z of [-0.095, 0.095]) {
    if (seated) {
      solid.box(axes, [0.42, hips / 2, z], [0.13, hips, 0.13], TROUSERS);
      solid.box(axes, [0.2, hips + 0.05, z], [0.58, 0.15, 0.16], TROUSERS);
    } else {
      solid.turned(at(0, 0, z, z * 0.6), LEG, 5, TROUSERS);
      solid.box(axes, [0.04 + z * 0.5, 0.04, z], [0.25, 0.08, 0.1], HAIR);
    }
    solid.turned(at(0, 0.53, z * 2.6, 0.12 - z), ARM, 5, coat);
  }
  return solid
    .turned(at(0, 0, 0).multiply(ORIGIN.clone().makeScale(0.62, 1, 1)), TRUNK, 8, coat)
    .turned(at(0.01, 0, 0), HEAD, 8, SKIN)
    .turned(at(-0.015, 0, 0), CAP, 8, HAIR);
}
