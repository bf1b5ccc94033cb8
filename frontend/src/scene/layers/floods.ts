/** Water on the ground under the middle of a flooded sector: pools that follow its slope. */

import { CircleGeometry, Matrix4, MeshLambertMaterial } from "three";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { spread } from "../world/plan.ts";
import { spotOf } from "../world/spots.ts";
import type { World } from "../world/world.ts";

const RADIUS_M = 60;
const DEPTH_M = 1.2;
const POOLS_M = spread(-100, 100, 25);

export function floods(world: World): Layer {
  const pools = new Batch(
    new CircleGeometry(RADIUS_M, 24).rotateX(-Math.PI / 2),
    new MeshLambertMaterial({ color: 0x52788a }),
    world.line.sectors.length * POOLS_M.length,
  );
  const matrix = new Matrix4();
  return {
    object: pools,
    update({ moment }) {
      pools.reset();
      for (const { id, flood } of moment.frame.sectors) {
        const spot = flood && spotOf(world, { kind: "sector", id });
        if (!spot) continue;
        for (const along_m of POOLS_M) {
          const point = spot.point.clone().addScaledVector(spot.along, along_m);
          pools.put(matrix.setPosition(point.setY(world.ground.heightAt(point) + DEPTH_M)));
        }
      }
    },
  };
}
