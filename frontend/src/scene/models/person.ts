import type { Matrix4 } from "three";
import type { Solid } from "./solid.ts";

const SKIN = 0xe2b58f;
const TROUSERS = 0x27354a;

/** A figure that faces along x, with its feet at the origin of the axes. */
export function addPerson(solid: Solid, axes: Matrix4, coat: number, seated = false): Solid {
  const hips = seated ? 0.48 : 0.85;
  const feet = seated ? 0.42 : 0;
  for (const z of [-0.1, 0.1]) {
    solid.box(axes, [feet, hips / 2, z], [0.15, hips, 0.15], TROUSERS);
    if (seated) solid.box(axes, [0.2, hips + 0.05, z], [0.58, 0.15, 0.16], TROUSERS);
    solid.box(axes, [0, hips + 0.3, z * 2.6], [0.12, 0.55, 0.1], coat);
  }
  return solid
    .box(axes, [0, hips + 0.3, 0], [0.23, 0.6, 0.4], coat)
    .box(axes, [0, hips + 0.73, 0], [0.19, 0.22, 0.18], SKIN)
    .box(axes, [-0.02, hips + 0.83, 0], [0.21, 0.09, 0.2], 0x2a211c);
}
