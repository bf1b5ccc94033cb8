/** The doors of the sheds: two leaves under the beam, which swing outwards. */

import { Color, Group, Matrix4, Mesh } from "three";
import { isShed } from "../../shared/line.ts";
import { shedOf } from "../../shared/linked.ts";
import type { Layer } from "../layer.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { DoorSlides } from "../models/doors.ts";
import { ORIGIN, paint, Solid, shaded } from "../models/solid.ts";
import { doorwayAxes } from "../world/spots.ts";
import { spotIn, type World } from "../world/world.ts";

const SWING_S = 12; // DOOR_S in twin/operation/sheds.py
const REACH_M = 900;
const SOUND = new Color(0x3f86c2);
const FAILED = new Color(0xe0452f);

export function shedDoors(world: World): Layer {
  const [leaf_m, height_m] = [world.gauge.halfWidth_m + 0.75, world.gauge.depth_m + 0.6];
  const sheds = world.line.sectors.filter(isShed);
  const doorways = sheds.flatMap((shed) =>
    doorwayAxes(world, shed).map((axes) => ({ shed: shed.id, axes, point: spotIn(axes) })),
  );
  // A leaf reaches from its hinge along z.
  const leaf = new Solid()
    .finish(0.3)
    .box(ORIGIN, [0, -0.15 - height_m / 2, leaf_m / 2], [0.1, height_m, leaf_m - 0.04], 0xffffff)
    .box(ORIGIN, [0, -1.5, leaf_m / 2], [0.14, 0.7, leaf_m - 0.7], 0x33414d);
  const leaves = new Batch(leaf.geometry(), PAINT, 2 * doorways.length);
  const frame = new Solid().finish(0.3);
  for (const { axes } of doorways) {
    for (const side of [-1, 1]) {
      const z = side * (leaf_m + 0.12);
      frame.box(axes, [0, 1.3 - height_m / 2, z], [0.24, height_m + 3.4, 0.24], 0xe8ebed);
    }
  }
  const posts = shaded(new Mesh(frame.geometry(), paint()));
  const swings = new DoorSlides(SWING_S);
  const hinge = new Matrix4();
  return {
    object: new Group().add(leaves, posts),
    update({ camera, moment: { t, frame } }) {
      swings.advance(
        t,
        sheds.map(({ id }) => ({ id, doors: shedOf(frame, id).door })),
      );
      leaves.reset();
      for (const { shed, axes, point } of doorways) {
        if (point.distanceTo(camera.position) > REACH_M) continue;
        const angle = (swings.of(shed) * Math.PI) / 2;
        const colour = shedOf(frame, shed).door === "failed" ? FAILED : SOUND;
        for (const side of [-1, 1]) {
          hinge
            .makeRotationY(side === 1 ? Math.PI - angle : angle)
            .setPosition(0, 0, side * leaf_m);
          leaves.put(hinge.premultiply(axes), colour);
        }
      }
      posts.visible = leaves.visible;
    },
  };
}
