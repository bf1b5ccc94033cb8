/** The inside of the car that a camera is in. The line shows through its windows and doors. */

import { type BufferGeometry, Color, Group, Matrix4 } from "three";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { DOOR_AT_M } from "../models/car.ts";
import { addPerson } from "../models/person.ts";
import { dyed, ORIGIN, paint, Solid } from "../models/solid.ts";
import { halvesOf } from "../world/consist.ts";
import { DOOR_WIDTH_M, MODEL, SALOON_M } from "../world/dimensions.ts";
import { burningCars } from "./fires.ts";

const FLOOR = MODEL.floor_m;
const [SILL, LINTEL, CEILING] = [-2.38, -1.42, -1];
const WALL_M = MODEL.width_m / 2 - 0.1;
const DOORWAY = [DOOR_AT_M - DOOR_WIDTH_M / 2, DOOR_AT_M + DOOR_WIDTH_M / 2] as const;
const PANEL = 0xe9ecee;
const UNLIT = new Color(0x80868f);
/** In the order in which they fill: along the half car, and its side. */
const SEATS = [
  [1.5, 1],
  [0.4, -1],
  [2.5, -1],
  [0.3, 1],
  [1.4, -1],
  [2.6, 1],
] as const;
const COATS = [0xd9534f, 0x4f86c6, 0xe8c14a, 0x59a77a, 0xf2f2f2].map((hex) => new Color(hex));

function halfSaloon(end_m: number): BufferGeometry {
  const solid = new Solid().finish(0.6);
  const slab = (x: readonly number[], y: number[], z: number, width_m: number, colour: number) => {
    const [x0 = 0, x1 = 0, y0 = 0, y1 = 0] = [...x, ...y];
    solid.box(ORIGIN, [(x0 + x1) / 2, (y0 + y1) / 2, z], [x1 - x0, y1 - y0, width_m], colour);
  };
  const whole = [0, end_m];
  slab(whole, [FLOOR - 0.05, FLOOR], 0, 2 * WALL_M, 0x5d6770);
  slab(whole, [CEILING, CEILING + 0.05], 0, 2 * WALL_M, PANEL);
  slab([end_m - 0.04, end_m], [FLOOR, CEILING], 0, 2 * WALL_M, PANEL);
  slab([end_m - 0.07, end_m], [FLOOR, LINTEL], 0, 0.75, 0x44525f);
  slab([DOOR_AT_M - 0.02, DOOR_AT_M + 0.02], [FLOOR, CEILING], 0, 0.04, 0xf2c018);
  for (const side of [-1, 1]) {
    const z = side * WALL_M;
    slab(whole, [LINTEL, CEILING], z, 0.04, PANEL);
    slab(whole, [CEILING - 0.03, CEILING], side * 0.45, 0.14, 0xffffff);
    for (const [from, to] of [
      [0, DOORWAY[0]],
      [DOORWAY[1], end_m],
    ] as const) {
      slab([from, to], [FLOOR, SILL], z, 0.04, PANEL);
      for (const x of [from || 0.8, to - 0.15]) slab([x, x + 0.15], [SILL, LINTEL], z, 0.06, PANEL);
      if (to - from < 1) continue;
      slab([from, to], [FLOOR + 0.3, FLOOR + 0.44], z - side * 0.24, 0.46, 0x2c6fa8);
      slab([from, to], [FLOOR + 0.44, SILL - 0.04], z - side * 0.06, 0.08, 0x2c6fa8);
    }
  }
  return solid.geometry();
}

export function saloon(): Layer {
  // Lit from within, as the sky's light would leave the ceiling dark.
  const lit = () => Object.assign(paint(), { emissive: new Color(0x303030) });
  const nose = new Batch(halfSaloon(SALOON_M.nose), lit(), 2);
  const gangway = new Batch(halfSaloon(SALOON_M.gangway), lit(), 2);
  const figure = addPerson(new Solid().finish(0.6), ORIGIN, 0xffffff, true).geometry();
  const passengers = new Batch(figure, dyed(), 2 * SEATS.length);
  const seat = new Matrix4();
  return {
    object: new Group().add(nose, gangway, passengers),
    update({ inside, moment }) {
      for (const batch of [nose, gangway, passengers]) batch.reset();
      const train = inside && moment.trains.get(inside.train);
      if (!train) return;
      const { id, lights, load } = train.view;
      const burns = burningCars(moment.frame).some((c) => c.train === id && c.car === inside.car);
      const taken = SEATS.slice(0, burns ? 0 : Math.ceil(load * SEATS.length));
      for (const { axes, car, door, outermost } of halvesOf(train)) {
        if (car !== inside.car) continue;
        (outermost ? nose : gangway).put(axes, lights ? undefined : UNLIT);
        taken.forEach(([x, side], i) => {
          seat.makeRotationY((side * Math.PI) / 2).setPosition(x, FLOOR, side * (WALL_M - 0.24));
          passengers.put(seat.premultiply(axes), COATS[(i + door) % COATS.length]);
        });
      }
    },
  };
}
