/** Cars and vans on the road beside the line. They keep the twin's time, and stop when it does. */

import { Color, Group, Matrix4, Sphere, Vector3 } from "three";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { halos, isDark } from "../models/halos.ts";
import { dyed, LAMP, ORIGIN, rectangle, Solid } from "../models/solid.ts";
import { busyness } from "../world/crowds.ts";
import { chance } from "../world/random.ts";
import { ROAD, type Road, roadPoint } from "../world/roads.ts";
import { axesAt, type World } from "../world/world.ts";

const SPEED_MPS = 12;
/** In points of the road: the room for one car, and the stretch that is in sight or not as a whole. */
const SLOT = 4;
const STRETCH = 16;
const LANE_M = 1.7;
const REACH_M = 800;
const CAPACITY = 200;
const PAINTS = [0xf4f4f4, 0xf4f4f4, 0x2a2e34, 0xaab2ba, 0xb8302c, 0x2f5f9e, 0xe0b030, 0x3f8a78].map(
  (hex) => new Color(hex),
);
const HEAD = new Color(1, 0.93, 0.75);
const TAIL = new Color(0.8, 0.05, 0.03);
const VAN = new Vector3(1.25, 1.5, 1.1);

function motorCar(): Solid {
  const solid = new Solid().finish(0.08, 0.5);
  // Each cut is a place along the car, its half width, and the heights of its bottom and top.
  const shell = (colour: number, ...cuts: [number, number, number, number][]) =>
    solid.loft(
      cuts.map(([x, half, low, high]) =>
        rectangle(-half, half, low, high).map(([z, y]) => new Vector3(x, y, z)),
      ),
      colour,
    );
  shell(
    0xffffff,
    [-2.15, 0.8, 0.4, 0.92],
    [-1.6, 0.9, 0.28, 1],
    [1.2, 0.9, 0.28, 0.98],
    [2.15, 0.78, 0.35, 0.74],
  );
  shell(
    0x1c2833,
    [-1.8, 0.76, 0.9, 0.98],
    [-1.15, 0.74, 0.9, 1.44],
    [0.35, 0.74, 0.9, 1.44],
    [1.2, 0.78, 0.9, 0.98],
  );
  solid.box(ORIGIN, [-0.4, 1.46, 0], [1.55, 0.06, 1.5], 0xffffff).finish(0);
  for (const x of [-1.35, 1.35]) solid.box(ORIGIN, [x, 0.33, 0], [0.62, 0.62, 1.86], 0x15181b);
  return solid
    .finish(LAMP)
    .box(ORIGIN, [2.14, 0.62, 0], [0.06, 0.12, 1.4], 0xfff4d8)
    .box(ORIGIN, [-2.15, 0.78, 0], [0.06, 0.12, 1.4], 0xc01818);
}

export function traffic({ roads }: World): Layer {
  const cars = new Batch(motorCar().geometry(), dyed(), CAPACITY);
  const lights = halos(2 * CAPACITY);
  const stretches = roads.flatMap((road) =>
    Array.from({ length: Math.ceil(road.length / STRETCH) }, (_, i) => ({
      road,
      from: i * STRETCH,
      to: Math.min(road.length, (i + 1) * STRETCH),
      bounds: new Sphere(roadPoint(road, i * STRETCH + STRETCH / 2), STRETCH * ROAD.step_m * 0.6),
    })),
  );
  const [matrix, glare] = [new Matrix4(), new Matrix4()];
  const [spot, ahead, behind] = [new Vector3(), new Vector3(), new Vector3()];
  const along = (road: Road, at: number, out: Vector3) =>
    out.lerpVectors(
      roadPoint(road, Math.floor(at)),
      roadPoint(road, Math.floor(at) + 1),
      at - Math.floor(at),
    );

  function draw(road: Road, at: number, way: number, look: number, eye: Vector3): void {
    along(road, at + 0.6 * way, ahead).sub(along(road, at - 0.6 * way, behind));
    axesAt(along(road, at, spot), ahead, matrix);
    matrix.setPosition(spot.set(0, 0.06, LANE_M).applyMatrix4(matrix));
    if (look < 0.14) matrix.scale(VAN);
    cars.put(matrix, PAINTS[Math.floor(look * 97) % PAINTS.length]);
    if (!isDark()) return;
    const oncoming = ahead.dot(behind.subVectors(eye, spot)) > 0;
    for (let z = -0.6; z < 1; z += 1.2) {
      spot.set(oncoming ? 2.2 : -2.2, 0.7, z).applyMatrix4(matrix);
      lights.put(glare.makeScale(0.7, 0.7, 0.7).setPosition(spot), oncoming ? HEAD : TAIL);
    }
  }

  return {
    object: new Group().add(cars, lights),
    update({ camera, frustum, quality, moment, calm }) {
      cars.reset();
      lights.reset();
      const run = calm ? 0 : (moment.t * SPEED_MPS) / ROAD.step_m;
      // It changes by the hour, so that cars seldom come and go in mid-road.
      const share = 0.15 + 0.4 * busyness(Math.round(moment.t / 3600) * 3600);
      for (const { road, from, to, bounds } of stretches) {
        if (bounds.distanceToPoint(camera.position) > REACH_M * quality.reach) continue;
        if (!frustum.intersectsSphere(bounds)) continue;
        for (let way = -1; way <= 1; way += 2) {
          for (
            let slot = Math.ceil((from - way * run) / SLOT);
            slot * SLOT + way * run < to;
            slot++
          ) {
            if (chance(slot, way) > share) continue;
            const look = chance(slot, way + 5);
            draw(road, (slot + 0.6 * look) * SLOT + way * run, way, look, camera.position);
          }
        }
      }
    },
  };
}
