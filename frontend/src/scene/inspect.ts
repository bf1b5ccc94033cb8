/** What the last frame really drew, for tests and for measuring: `beamtwinScene()` in the console. */

import { Matrix4, Vector3 } from "three";
import { Batch } from "./models/batch.ts";
import type { Stage } from "./stage.ts";
import { MODEL } from "./world/dimensions.ts";

export function inspect({ renderer, scene, rig, governor, stats }: Stage) {
  const canvas = renderer.domElement.getBoundingClientRect();
  /** The middle of each half car, read back from the instances sent to the graphics card. */
  const cars: { train: string; world: number[]; screen: number[] }[] = [];
  scene.getObjectByName("trains")?.traverseVisible((batch) => {
    if (!(batch instanceof Batch)) return;
    batch.owners.forEach((train, i) => {
      const matrix = new Matrix4().fromArray(batch.instanceMatrix.array, 16 * i);
      const world = new Vector3(MODEL.length_m / 2, -MODEL.height_m * 0.6, 0).applyMatrix4(matrix);
      const { x, y } = world.clone().project(rig.camera);
      const screen = [
        canvas.left + ((1 + x) * canvas.width) / 2,
        canvas.top + ((1 - y) * canvas.height) / 2,
      ];
      cars.push({ train, world: world.toArray(), screen });
    });
  });
  const { calls, triangles } = renderer.info.render;
  return {
    ...stats,
    calls,
    triangles,
    quality: governor.quality.name,
    range_m: rig.distance_m,
    cars,
  };
}
