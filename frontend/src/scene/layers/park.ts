/** The scenic area: a pagoda, pavilions, a big wheel, and sailing boats on the lake. */

import { Group, Matrix4, Vector3 } from "three";
import type { Layer } from "../layer.ts";
import { AIR } from "../models/air.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { Lazy } from "../models/lazy.ts";
import { LAMP, meshOf, ORIGIN, paint, Solid } from "../models/solid.ts";
import { PARK_RADIUS_M } from "../world/park.ts";
import { spread } from "../world/plan.ts";
import { LAKE } from "../world/rivers.ts";
import { axesAt, spotIn, type World } from "../world/world.ts";

const RED = 0xb5382a;
const TILES = 0x3d4a50;
const STONE = 0xc9c3b4;
const GOLD = 0xffc860;
const WHITE = 0xf2f3f1;
const WHEEL = { radius_m: 36, hub_m: 41, cabins: 24, turn_s: 300 };
const CABINS = [0xe04a3a, 0xf0b030, 0x3aa0d8, 0x58b368];
const BOATS = 9;
const REACH_M = 9000;

/** A roof that sweeps out to its eaves, along which lamps run. */
function addRoof(
  solid: Solid,
  axes: Matrix4,
  radius_m: number,
  up_m: number,
  rise_m: number,
  top_m: number,
): void {
  const waist_m = top_m + (radius_m - top_m) * 0.45;
  solid.finish(0.06).turned(
    axes,
    [
      [waist_m, up_m - 0.3],
      [radius_m, up_m + 0.25],
      [waist_m, up_m + rise_m * 0.35],
      [top_m, up_m + rise_m],
    ],
    8,
    TILES,
  );
  solid.finish(LAMP).turned(
    axes,
    [
      [radius_m + 0.05, up_m + 0.02],
      [radius_m + 0.05, up_m + 0.24],
    ],
    8,
    GOLD,
  );
}

function addPagoda(solid: Solid, axes: Matrix4): void {
  solid.finish(0.2).turned(
    axes,
    [
      [17, -6],
      [16, 1.5],
    ],
    8,
    STONE,
  );
  const storeys = 7;
  for (let i = 0; i < storeys; i++) {
    const [radius_m, up_m] = [9 - 0.75 * i, 1.5 + 6.2 * i];
    solid.finish(0.8).turned(
      axes,
      [
        [radius_m, up_m],
        [radius_m, up_m + 5],
      ],
      8,
      0xe9d9b4,
    );
    for (let side = 0; side < 8; side++) {
      const turned = axes.clone().multiply(ORIGIN.clone().makeRotationY((side * Math.PI) / 4));
      solid.box(turned, [radius_m * 0.92, up_m + 2.5, radius_m * 0.383], [0.7, 5, 0.7], RED);
      solid.box(turned, [radius_m * 0.92, up_m + 2.6, 0], [0.2, 2.6, radius_m * 0.3], 0x5a2418);
    }
    const last = i === storeys - 1;
    addRoof(solid, axes, radius_m + 4, up_m + 4.8, last ? 5 : 2.4, last ? 0.4 : radius_m - 0.8);
  }
  solid.turned(
    axes,
    [
      [0.5, 48],
      [1, 50],
      [0.3, 51],
      [0.05, 57],
    ],
    8,
    GOLD,
  );
}

function addPavilion(solid: Solid, axes: Matrix4): void {
  solid.finish(0.3).turned(
    axes,
    [
      [6, -2],
      [6, 0.6],
    ],
    8,
    STONE,
  );
  for (const angle of spread(0, 2 * Math.PI, Math.PI / 4).slice(1)) {
    solid
      .finish(0.7)
      .box(axes, [4.2 * Math.cos(angle), 2.6, 4.2 * Math.sin(angle)], [0.4, 4.2, 0.4], RED);
  }
  addRoof(solid, axes, 6.6, 4.6, 3.6, 0.15);
}

function rimAt(index: number, radius_m: number, z = 0): Vector3 {
  const angle = (2 * Math.PI * index) / WHEEL.cabins;
  return new Vector3(radius_m * Math.cos(angle), radius_m * Math.sin(angle), z);
}

/** About its hub, in the plane of x and y. */
function wheel(): Solid {
  const { radius_m, cabins } = WHEEL;
  const solid = new Solid();
  for (let i = 0; i < cabins; i++) {
    solid.finish(LAMP).strut(rimAt(i, radius_m), rimAt(i + 1, radius_m), 0.7, 0xffe6f2);
    solid.strut(rimAt(i, radius_m - 4), rimAt(i + 1, radius_m - 4), 0.45, 0x9fdcff);
    solid.finish(0.7).strut(rimAt(i, 1, i % 2 ? 2 : -2), rimAt(i, radius_m), 0.3, WHITE);
    const cabin = ORIGIN.clone().setPosition(rimAt(i, radius_m + 1.8));
    solid.turned(
      cabin,
      [
        [0.8, -1.5],
        [1.6, -0.7],
        [1.6, 0.7],
        [0.8, 1.5],
      ],
      6,
      CABINS[i % CABINS.length] as number,
    );
  }
  return solid;
}

function boat(): Solid {
  const solid = new Solid().finish(0.25);
  solid.turned(
    ORIGIN.clone().makeScale(3.2, 1, 1),
    [
      [0.8, -0.2],
      [1.2, 0.7],
    ],
    8,
    WHITE,
  );
  const sail = (z: number) =>
    [new Vector3(1, 9, 0), new Vector3(1, 1.3, 0), new Vector3(-3, 1.3, 0.9)].map((corner) =>
      corner.setZ(corner.z + z),
    );
  return solid.face(sail(0), 0xfff6e6).face(sail(0.02).reverse(), 0xfff6e6);
}

export function park({ park, ground }: World): Layer {
  const object = new Lazy();
  if (!park) return { object };
  const material = paint();
  const standing = (spot: Vector3) => spot.clone().setY(ground.heightAt(spot));
  const base = axesAt(standing(park.wheel), park.river.beam.tangentAt(park.river.offset_m).setY(0));
  const hub = spotIn(base, 0, WHEEL.hub_m);
  const moving = new Group();
  const [rims, boats] = [
    new Batch(wheel().geometry(), PAINT, 1),
    new Batch(boat().geometry(), PAINT, BOATS),
  ];
  const lake = park.river.spot(LAKE.at_m, 0);
  object.plan(park.centre, PARK_RADIUS_M, REACH_M, () => {
    const solid = new Solid();
    addPagoda(solid, ORIGIN.clone().setPosition(standing(park.knoll)));
    for (const spot of park.pavilions)
      addPavilion(solid, ORIGIN.clone().setPosition(standing(spot)));
    solid.finish(0.4).box(base, [0, 0, 0], [38, 3, 20], STONE);
    for (const z of [-1, 1]) {
      for (const x of [-15, 15])
        solid.strut(spotIn(base, x, 0, z * 8), spotIn(base, 0, WHEEL.hub_m, z * 3), 1.1, WHITE);
    }
    solid.box(base, [0, WHEEL.hub_m, 0], [2.6, 2.6, 7.5], RED);
    return moving.add(meshOf(solid, material), rims, boats);
  });
  const solids = [
    new Matrix4().makeScale(22, 110, 22).setPosition(standing(park.knoll)),
    base
      .clone()
      .scale(new Vector3(2 * WHEEL.hub_m, 2 * WHEEL.hub_m, 8))
      .setPosition(hub),
  ];
  const matrix = new Matrix4();
  return {
    object,
    solids: () => solids,
    update(sight) {
      object.update(sight);
      if (!moving.visible) return;
      const time_s = AIR.uTime.value;
      rims.reset();
      matrix.makeRotationZ((2 * Math.PI * time_s) / WHEEL.turn_s).premultiply(base);
      rims.put(matrix.setPosition(hub));
      boats.reset();
      for (let i = 0; i < BOATS; i++) {
        const radius_m = LAKE.radius_m * (0.15 + (0.45 * i) / BOATS);
        const angle = i * 2.4 + (time_s * 1.2) / radius_m;
        matrix.makeRotationY(angle);
        boats.put(
          matrix.setPosition(
            lake.x + radius_m * Math.sin(angle),
            lake.y,
            lake.z + radius_m * Math.cos(angle),
          ),
        );
      }
    },
  };
}
