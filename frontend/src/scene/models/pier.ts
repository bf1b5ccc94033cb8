/** A steel pier: tapering columns on plinths, a cross arm with haunches, and a yoke for each beam. */

import type { Matrix4 } from "three";
import { ARM_HEIGHT_M, BEAM_HEIGHT_M, BEAM_WIDTH_M, COLUMN_WIDTH_M } from "../world/dimensions.ts";
import { armEnds, armHeight, columnEnds, FOOTING_M, type Pier } from "../world/piers.ts";
import { spotIn, type World } from "../world/world.ts";
import type { Profile, Solid } from "./solid.ts";

const STEEL = 0xf0f1ee;
const YOKE = 0xd3dade;
const CONCRETE = 0xaaa79e;
const HALF = COLUMN_WIDTH_M / 2;
/** The share of its colour that floodlights give it at night. */
export const FLOODLIT = 0.1;

/** A flat shape in the plane of the pier. */
function plate(solid: Solid, axes: Matrix4, thick_m: number, shape: Profile, colour: number): void {
  const side = (x: number) => shape.map(([right, up]) => spotIn(axes, x, up, right));
  solid.loft([side(-thick_m / 2), side(thick_m / 2)], colour);
}

export function addPier(world: World, solid: Solid, pier: Pier): void {
  const { axes, columns, hangers } = pier;
  const level = spotIn(axes).y;
  const up = armHeight(pier) - level;
  const top = up + ARM_HEIGHT_M;
  const [left, right] = armEnds(pier);
  // An end that overhangs is thinner than one on a column.
  const thin = (end: number) => (columns.some((at) => Math.abs(at - end) < 1) ? 0.1 : 0.45);
  const shoulder_m = Math.min(1.8, (right - left) / 2 - 0.1);
  const arm: Profile = [
    [left, top - thin(left)],
    [left + thin(left) * 2 * shoulder_m, top],
    [right - thin(right) * 2 * shoulder_m, top],
    [right, top - thin(right)],
    [right, up],
    [left, up],
  ];
  plate(solid.finish(FLOODLIT), axes, COLUMN_WIDTH_M, arm, STEEL);
  for (const at of columns) {
    const foot = columnEnds(world, pier, at)[0].y - level;
    const base = axes.clone().setPosition(spotIn(axes, 0, 0, at));
    const plinth = foot + FOOTING_M + 0.45;
    solid.turned(
      base,
      [
        [HALF * 1.5, plinth],
        [HALF * 1.08, -4],
        [HALF * 1.08, up],
      ],
      8,
      STEEL,
    );
    solid.turned(
      base,
      [
        [1.25, foot],
        [1.25, plinth - 0.15],
        [1, plinth],
      ],
      4,
      CONCRETE,
    );
    const [a, b] = [Math.max(left, at - 1.35), Math.min(right, at + 1.35)];
    const haunch: Profile = [
      [a, up],
      [b, up],
      [at + 0.3, up - 1.5],
      [at - 0.3, up - 1.5],
    ];
    plate(solid, axes, COLUMN_WIDTH_M * 0.6, haunch, STEEL);
  }
  let last_m = -Infinity;
  for (const { right_m, point } of hangers) {
    if (right_m - last_m < 0.3) continue;
    last_m = right_m;
    const drop = up + level - point.y - BEAM_HEIGHT_M + 0.85;
    solid.box(axes, [0, up - drop / 2, right_m], [0.6, drop, BEAM_WIDTH_M + 0.4], YOKE);
  }
}
