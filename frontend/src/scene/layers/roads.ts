/** The lamps of the road beside the line, and the bridges of that road and of the streets. */

import { type BufferGeometry, Color, Group, type Material, type Matrix4, Vector3 } from "three";
import type { Layer } from "../layer.ts";
import { haloLight, haloShape, isDark } from "../models/halos.ts";
import { Lazy } from "../models/lazy.ts";
import { type Item, Scatter } from "../models/scatter.ts";
import { LAMP, meshOf, ORIGIN, paint, rectangle, Solid } from "../models/solid.ts";
import { crossingsOf, STREETS_REACH_M } from "../world/crossings.ts";
import { Grid, planDistance } from "../world/plan.ts";
import { BANK, type River } from "../world/rivers.ts";
import { ROAD, type Road, roadPoint } from "../world/roads.ts";
import { axesAt, spotIn, type World } from "../world/world.ts";

const CELL_M = 120;
const LAMP_EVERY = 4;
const POST = { right_m: ROAD.halfWidth_m + 0.7, height_m: 6.5, arm_m: 2.2 };
const GLARE = new Color(1, 0.72, 0.38);
const POOL = new Color(0.34, 0.25, 0.13);
const CONCRETE = 0xc4c0b6;

function axesOf(road: Road, index: number): Matrix4 {
  const along = roadPoint(road, index + 1)
    .clone()
    .sub(roadPoint(road, index - 1));
  return axesAt(roadPoint(road, index), along.setY(0));
}

function lampPost(): Solid {
  const { right_m, height_m, arm_m } = POST;
  return new Solid()
    .box(ORIGIN, [0, height_m / 2 - 0.5, right_m], [0.14, height_m + 1, 0.14], 0x70787f)
    .box(ORIGIN, [0, height_m, right_m - arm_m / 2], [0.12, 0.1, arm_m], 0x70787f)
    .finish(LAMP)
    .box(ORIGIN, [0, height_m - 0.06, right_m - arm_m], [0.3, 0.1, 0.8], 0xffe9c4);
}

/** A deck on a pair of shallow arches. */
function addDeck(solid: Solid, row: Matrix4[]): void {
  const half_m = ROAD.halfWidth_m;
  solid.finish(0.1).sweep(row, rectangle(-half_m, half_m, -0.5, 0.08), 0x53555b);
  solid.sweep(row, rectangle(-0.08, 0.08, 0, 0.12), 0xe0c869);
  for (const side of [-1, 1]) {
    solid.sweep(row, rectangle(side * half_m, side * (half_m + 1.4), -0.6, 0.22), CONCRETE);
    solid.sweep(row, rectangle(side * (half_m + 1.2), side * (half_m + 1.35), 1.1, 1.22), 0xf0f1ee);
    for (const axes of row)
      solid.box(axes, [0, 0.7, side * (half_m + 1.28)], [0.3, 1.2, 0.3], CONCRETE);
    const girder = row.map((axes, i) => {
      const deep_m = 0.9 + 3.2 * ((2 * i) / (row.length - 1) - 1) ** 2;
      const shape = rectangle(side * (half_m - 0.5), side * (half_m + 0.9), -deep_m, -0.5);
      return shape.map(([right, up]) => spotIn(axes, 0, up, right));
    });
    solid.loft(girder, CONCRETE);
  }
}

/** One for each time that the road passes over the river. */
function addBridges(solid: Solid, road: Road, river: River): void {
  const over = (index: number) => {
    const point = roadPoint(road, index);
    const near = planDistance(point, river.crossing) < 200;
    return near && river.shore(point.x, point.z) < BANK.width_m + ROAD.step_m + 2;
  };
  for (let first = 0; first < road.length; first++) {
    if (!over(first) || over(first - 1)) continue;
    const row: Matrix4[] = [];
    while (over(first + row.length)) row.push(axesOf(road, first + row.length));
    if (row.length > 1) addDeck(solid, row);
  }
}

export function roads(world: World): Layer {
  const { roads, rivers, ground } = world;
  const material = paint();
  const bridges = new Lazy();
  for (const river of rivers) {
    bridges.plan(river.crossing, STREETS_REACH_M, 3000, () => {
      const solid = new Solid();
      for (const points of crossingsOf(world, river)) {
        const along = (points.at(-1) as Vector3).clone().sub(points[0] as Vector3);
        addDeck(
          solid,
          points.map((point) => axesAt(point, along)),
        );
      }
      for (const road of roads) addBridges(solid, road, river);
      return meshOf(solid, material);
    });
  }
  const posts = new Grid<[Road, number]>(CELL_M);
  for (const road of roads) {
    for (let i = 0; i < road.length; i += LAMP_EVERY) posts.add(roadPoint(road, i), [road, i]);
  }
  const scatter = (
    shape: BufferGeometry,
    look: Material,
    reach_m: number,
    item: (axes: Matrix4) => Item,
  ) =>
    new Scatter(ground, {
      cell_m: CELL_M,
      material: look,
      details: [{ shapes: [shape], reach_m, capacity: 800, shadows: false }],
      itemsIn: (column, row) => posts.cell(column, row).map(([road, i]) => item(axesOf(road, i))),
    });
  const light = (axes: Matrix4, up_m: number, radius_m: number) =>
    axes
      .setPosition(spotIn(axes, 0, up_m, POST.right_m - POST.arm_m))
      .scale(new Vector3().setScalar(radius_m));
  const lamps = scatter(lampPost().geometry(), paint(), 700, (matrix) => ({ matrix }));
  const lights = [
    scatter(haloShape(), haloLight(), 2600, (axes) => ({
      matrix: light(axes, POST.height_m - 0.1, 1.9),
      colour: GLARE,
    })),
    scatter(haloShape(), haloLight(true), 1000, (axes) => ({
      matrix: light(axes, 0.45, 14),
      colour: POOL,
    })),
  ];
  return {
    object: new Group().add(bridges, lamps, ...lights),
    update(sight) {
      bridges.update(sight);
      lamps.update(sight);
      for (const each of lights) {
        each.visible = isDark();
        if (each.visible) each.update(sight);
      }
    },
  };
}
