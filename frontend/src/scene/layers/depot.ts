/** The depot's halls, and its label. */

import { Group, Sphere } from "three";
import { t } from "../../i18n/index.ts";
import type { Berth } from "../../shared/line.ts";
import type { Layer } from "../layer.ts";
import { Lazy } from "../models/lazy.ts";
import { addHall } from "../models/shed.ts";
import { glass, meshOf, Solid } from "../models/solid.ts";
import { Veil } from "../models/veil.ts";
import { planHalls } from "../world/halls.ts";
import { middleOf, type World } from "../world/world.ts";

const REACH_M = 5000;
/** Berths further apart than this belong to different depots. */
const DEPOT_RADIUS_M = 600;

export function depot(world: World): Layer {
  const [veil, clear] = [new Veil(), glass(0.2)];
  const object = new Lazy();
  for (const hall of planHalls(world)) {
    const { center, radius } = hall.box.getBoundingSphere(new Sphere()).applyMatrix4(hall.axes);
    object.plan(center, radius + 15, REACH_M, () => {
      const fabric = { solid: new Solid(), panes: new Solid() };
      addHall(world, hall, fabric);
      return new Group().add(meshOf(fabric.solid, veil.material), meshOf(fabric.panes, clear));
    });
  }
  const depots: Berth[][] = [];
  for (const berth of world.line.berths) {
    if (berth.kind !== "stabling") continue;
    const spot = middleOf(world.track, [berth]);
    const home = depots.find(
      (berths) => middleOf(world.track, berths).distanceTo(spot) < DEPOT_RADIUS_M,
    );
    if (home) home.push(berth);
    else depots.push([berth]);
  }
  const tops = depots.map((berths) => middleOf(world.track, berths));
  for (const top of tops) top.y += 10;
  return {
    object,
    update(sight) {
      veil.update(sight);
      object.update(sight);
    },
    labels: ({ camera, distance_m }) =>
      tops
        .filter((top) => top.distanceTo(camera.position) < 150 + 7 * distance_m)
        .map((position, i) => ({
          key: `depot ${i}`,
          text: t("scene.depot"),
          position,
          look: "place",
          dot: true,
          priority: 4,
        })),
  };
}
