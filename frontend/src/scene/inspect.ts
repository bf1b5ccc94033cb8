/** What the last frame really drew, for tests and for measuring: `beamtwinScene()` in the console. */

import { Color, Matrix4, type Mesh, Vector3 } from "three";
import type { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import { Batch } from "./models/batch.ts";
import { Ribbons } from "./ribbons.ts";
import type { Stage } from "./stage.ts";
import { MODEL } from "./world/dimensions.ts";

export function inspect({ renderer, scene, rig, governor, stats, sightlines }: Stage) {
  const canvas = renderer.domElement.getBoundingClientRect();
  const onScreen = (world: Vector3) => {
    const { x, y } = world.clone().project(rig.camera);
    return [canvas.left + ((1 + x) * canvas.width) / 2, canvas.top + ((1 - y) * canvas.height) / 2];
  };
  /** How many strokes of each colour a layer drew. */
  const strokes = (layer: string) => {
    const counts: Record<string, number> = {};
    scene.getObjectByName(layer)?.traverseVisible((object) => {
      const geometry = (object as Mesh).geometry as LineSegmentsGeometry | undefined;
      const colours = geometry?.getAttribute("instanceColorStart");
      for (let i = 0; colours && i < (geometry?.instanceCount ?? 0); i++) {
        const colour = `#${new Color().fromBufferAttribute(colours, i).getHexString()}`;
        counts[colour] = (counts[colour] ?? 0) + 1;
      }
    });
    return counts;
  };
  /** The middle of each half car, read back from the instances sent to the graphics card. */
  const cars: { train: string; world: number[]; screen: number[] }[] = [];
  scene.getObjectByName("trains")?.traverseVisible((batch) => {
    if (!(batch instanceof Batch)) return;
    batch.owners.forEach((train, i) => {
      const matrix = new Matrix4().fromArray(batch.instanceMatrix.array, 16 * i);
      const world = new Vector3(MODEL.length_m / 2, -MODEL.height_m * 0.6, 0).applyMatrix4(matrix);
      cars.push({ train, world: world.toArray(), screen: onScreen(world) });
    });
  });
  const lamps: { site: string; colour: string; screen: number[] }[] = [];
  scene.getObjectByName("masts")?.traverseVisible((batch) => {
    if (!(batch instanceof Batch)) return;
    batch.owners.forEach((site, i) => {
      const colour = new Color().fromArray(batch.instanceColor?.array ?? [], 3 * i);
      const world = new Vector3().fromArray(batch.instanceMatrix.array, 16 * i + 12);
      lamps.push({ site, colour: `#${colour.getHexString()}`, screen: onScreen(world) });
    });
  });
  /** How many pieces of ribbon each layer drew. */
  const ribbons: Record<string, number> = {};
  for (const layer of scene.children) {
    layer.traverseVisible((object) => {
      if (!(object instanceof Ribbons)) return;
      ribbons[layer.name] = (ribbons[layer.name] ?? 0) + object.geometry.instanceCount;
    });
  }
  const { calls, triangles } = renderer.info.render;
  return {
    ...stats,
    calls,
    triangles,
    quality: governor.quality.name,
    range_m: rig.distance_m,
    flying: rig.flying,
    eye: rig.camera.position.toArray(),
    obstructed:
      sightlines.inside(rig.camera.position) || sightlines.hidden(rig.camera.position, rig.target),
    held: { ...renderer.info.memory, programs: renderer.info.programs?.length },
    ribbons,
    cars,
    lamps,
    links: strokes("links"),
    coverage: strokes("coverage"),
    coupling: strokes("coupling"),
  };
}
