/** The steel arches from which the beams hang over a river. */

import type { Vector3 } from "three";
import { ARM_HEIGHT_M } from "../world/dimensions.ts";
import { armEnds, armHeight, bridgeArms } from "../world/piers.ts";
import { spread } from "../world/plan.ts";
import { BANK, type River } from "../world/rivers.ts";
import { axesAt, axesOn, spotIn, type World } from "../world/world.ts";
import { LAMP, rectangle, type Solid } from "./solid.ts";

const ARCH = 0xd8402c;
const WHITE = 0xf0f1ee;
const RISE_M = 36;
/** From the ends of the arms out to an arch, and from the top of the bank back to its feet. */
const OUT_M = 2.2;
const BACK_M = 14;

export function addBridge(world: World, solid: Solid, river: River): void {
  const arms = bridgeArms(world, river);
  const ends = arms.flatMap(armEnds);
  const sides = [Math.min(...ends) - OUT_M, Math.max(...ends) + OUT_M] as const;
  const bank_m = river.halfWidth(0) + BANK.width_m;
  const half_m = bank_m + BACK_M;
  const archAt = (along_m: number, right_m: number): Vector3 =>
    spotIn(axesOn(river.beam, river.offset_m + along_m), 0, 0, right_m).setY(
      river.level + BANK.height_m - 1 + RISE_M * (1 - (along_m / half_m) ** 2),
    );
  for (const right_m of sides) {
    const row = spread(-half_m, half_m, 4).map((along_m) =>
      axesAt(
        archAt(along_m, right_m),
        archAt(along_m + 1, right_m).sub(archAt(along_m - 1, right_m)),
      ),
    );
    solid.finish(0.34, 0.2).sweep(row, rectangle(-0.55, 0.55, -0.75, 0.75), ARCH);
    solid.finish(LAMP).sweep(row, rectangle(-0.6, 0.6, -0.07, 0.07), 0xffd9a0);
    for (const along_m of [-half_m, half_m]) {
      const foot = axesOn(river.beam, river.offset_m + along_m).setPosition(
        archAt(along_m, right_m),
      );
      solid.finish(0.1).box(foot, [0, 0.5, 0], [5.5, 4.5, 2.4], 0xaaa79e);
    }
  }
  solid.finish(0.3);
  arms.forEach((arm, i) => {
    const along_m = bank_m * ((2 * i) / (arms.length - 1) - 1);
    const height = armHeight(arm) + ARM_HEIGHT_M * 0.6;
    const [a, b] = sides.map((right_m) => {
      const end = spotIn(arm.axes, 0, 0, right_m).setY(height);
      solid.strut(end, archAt(along_m, right_m), 0.16, WHITE);
      return end;
    }) as [Vector3, Vector3];
    solid.strut(a, b, 0.55, WHITE);
    const [left, right] = [archAt(along_m, sides[0]), archAt(along_m, sides[1])];
    if (left.y > height + 5) solid.strut(left, right, 0.6, ARCH);
  });
}
