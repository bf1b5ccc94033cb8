/** Signals, on a bracket beside the beam and above the cars. Aspects: CJJ 8.1.5. */

import { Color, Group, Matrix4, MeshBasicMaterial, SphereGeometry, Vector3 } from "three";
import type { Aspect } from "../../shared/frame.ts";
import { aspectOf } from "../../shared/interlocking.ts";
import type { Layer } from "../layer.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { ORIGIN, Solid } from "../models/solid.ts";
import { axesAt, spotIn, type World } from "../world/world.ts";

/** A lamp's place, counted from the top, and its colour. */
type Lamp = [place: number, colour: Color];

const RED: Lamp = [0, new Color(0xff2b2b)];
const YELLOW: Lamp = [2, new Color(0xffd21f)];
const LIT: Record<Aspect, Lamp[]> = {
  red: [RED],
  green: [[1, new Color(0x1bff7c)]],
  yellow: [YELLOW],
  call_on: [RED, YELLOW],
  white: [[1, new Color(0xf4f8ff)]],
  blue: [[0, new Color(0x2f62ff)]],
  dark: [],
};
const HEIGHTS_M = [1.3, 0.75, 0.2];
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
      places: HEIGHTS_M.map((up_m) => spotIn(axes, -0.12, up_m, RIGHT_M)),
    };
  });
  const housing = new Solid()
    .box(ORIGIN, [0.1, 0.75, RIGHT_M], [0.3, 1.8, 0.6], 0x151a1f)
    .box(ORIGIN, [0.1, 0.9, 0.8], [0.12, 0.12, 0.5], 0x59636e);
  const heads = new Batch(housing.geometry(), PAINT, posts.length);
  const lamps = new Batch(
    new SphereGeometry(0.22, 10, 6),
    new MeshBasicMaterial({ fog: false }),
    2 * posts.length,
  );
  lamps.castShadow = false;
  const matrix = new Matrix4();
  const size = new Vector3();
  return {
    object: new Group().add(heads, lamps),
    update({ camera, moment }) {
      heads.reset();
      lamps.reset();
      for (const { id, axes, places } of posts) {
        const distance_m = camera.position.distanceTo(places[0] as Vector3);
        if (distance_m > REACH_M) continue;
        heads.put(axes);
        // A lamp stays a few pixels across from afar, as its glare would.
        matrix.identity().scale(size.setScalar(Math.max(1, distance_m / 110)));
        for (const [place, colour] of LIT[aspectOf(moment.frame, id)]) {
          lamps.put(matrix.setPosition(places[place] as Vector3), colour);
        }
      }
    },
  };
}
