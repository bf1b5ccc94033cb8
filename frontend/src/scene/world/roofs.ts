/** The spaces that roofs keep dry: under the platforms' canopies, and in the depot's halls. */

import { Box3, Matrix4, Vector3 } from "three";
import { HEADROOM_M } from "./dimensions.ts";
import { planHalls } from "./halls.ts";
import { layoutOf } from "./platforms.ts";
import type { World } from "./world.ts";

/** Above the beam's underside, as both kinds of roof are. */
const CEILING_M = 3.1;

export interface Shelter {
  centre: Vector3;
  /** Takes the space into the unit cube about 0. */
  inverse: Matrix4;
}

function shelter(axes: Matrix4, plan: Box3): Shelter {
  const box = plan.clone();
  box.min.y = -2 * HEADROOM_M;
  box.max.y = CEILING_M;
  const centre = box.getCenter(new Vector3()).applyMatrix4(axes);
  const cube = new Matrix4().copy(axes).scale(box.getSize(new Vector3())).setPosition(centre);
  return { centre, inverse: cube.invert() };
}

export function sheltersOf(world: World): Shelter[] {
  const canopies = world.line.platforms.map((platform) => {
    const { middle, across, back_m, length_m } = layoutOf(world, platform);
    const corners = [
      new Vector3(-length_m / 2 - 2, 0, across(-1)),
      new Vector3(length_m / 2 + 2, 0, across(back_m + 0.5)),
    ];
    return shelter(middle, new Box3().setFromPoints(corners));
  });
  return [...canopies, ...planHalls(world).map(({ axes, box }) => shelter(axes, box))];
}
