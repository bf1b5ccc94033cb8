/** Signals, on a bracket beside the beam and above the cars: red on top, green below. */

import { Color, Group, Matrix4, MeshBasicMaterial, SphereGeometry, Vector3 } from "three";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { ORIGIN, paint, Solid } from "../models/solid.ts";
import { axesAt, spotIn, type World } from "../world/world.ts";

const RED = new Color(0xff2b2b);
const GREEN = new Color(0x1bff7c);
const REACH_M = 900;
const RIGHT_M = 1.25;
/** Before the end of the segment, where a pier often stands. */
const SET_BACK_M = 1.5;

export function signals({ line, track }: World): Layer {
  const posts = line.signals.map(({ id, segment, direction }) => {
    const beam = track.beam(segment);
    const forward = direction === "forward";
    const offset_m = forward ? beam.length_m - SET_BACK_M : SET_BACK_M;
    const facing = beam
      .tangentAt(offset_m)
      .setY(0)
      .multiplyScalar(forward ? 1 : -1);
    const axes = axesAt(beam.pointAt(offset_m), facing);
    return {
      id,
      axes,
      stop: spotIn(axes, -0.12, 0.75, RIGHT_M),
      go: spotIn(axes, -0.12, 0.2, RIGHT_M),
    };
  });
  const housing = new Solid()
    .box(ORIGIN, [0.1, 0.48, RIGHT_M], [0.3, 1.25, 0.6], 0x151a1f)
    .box(ORIGIN, [0.1, 0.9, 0.8], [0.12, 0.12, 0.5], 0x59636e);
  const heads = new Batch(housing.geometry(), paint(), posts.length);
  const lamps = new Batch(
    new SphereGeometry(0.22, 10, 6),
    new MeshBasicMaterial({ fog: false }),
    posts.length,
  );
  lamps.castShadow = false;
  const matrix = new Matrix4();
  const size = new Vector3();
  return {
    object: new Group().add(heads, lamps),
    update({ camera, moment }) {
      const proceed = new Set(moment.frame.proceed);
      heads.reset();
      lamps.reset();
      for (const { id, axes, stop, go } of posts) {
        const distance_m = stop.distanceTo(camera.position);
        if (distance_m > REACH_M) continue;
        heads.put(axes);
        // A lamp stays a few pixels across from afar, as its glare would.
        matrix.identity().scale(size.setScalar(Math.max(1, distance_m / 110)));
        if (proceed.has(id)) lamps.put(matrix.setPosition(go), GREEN);
        else lamps.put(matrix.setPosition(stop), RED);
      }
    },
  };
}
