/** The buildings of one block of the town: towers in the centres, flats round them, then houses. */

import { Color, Matrix4, Vector3 } from "three";
import { BLOCK_M } from "./land.ts";
import { oneOf, randomFor } from "./random.ts";
import type { World } from "./world.ts";

export const STOREY_M = 3.2;
/** Walls go this far into the ground, so that none stands clear of a slope. */
export const SUNK_M = 2 * STOREY_M;
export const SHAPE = { block: 0, house: 1, fitting: 2 };
const SET_BACK_M = 28;
const QUAY_M = 20;

const colours = (...hexes: number[]) => hexes.map((hex) => new Color(hex));
const WALLS = colours(
  0xeee6d8,
  0xe2d2b8,
  0xd8dde0,
  0xf2efe8,
  0xc99878,
  0xb9c4cc,
  0xdcc3a2,
  0xb5705a,
);
const TOWERS = colours(0x7fa3bd, 0xa9bccb, 0xe4e7ea, 0x6f97a3, 0xcfc6b8);
const HOUSES = colours(0xf5f2ea, 0xefe6d2, 0xf2f2f2, 0xe8d8c0);
const PLANT = new Color(0xb8bcc0);

/** A shape that fills the unit cube about the origin, and where it is put. */
export interface Part {
  matrix: Matrix4;
  colour: Color;
  shape: number;
}

function part(shape: number, colour: Color, foot: Vector3, size: Vector3, turned = false): Part {
  const matrix = new Matrix4().makeRotationY(turned ? Math.PI / 2 : 0).scale(size);
  return { shape, colour, matrix: matrix.setPosition(foot.x, foot.y + size.y / 2, foot.z) };
}

/** Where the walls start, if there is room for a building of this radius. */
function plot({ ground, masts }: World, x: number, z: number, radius_m: number): Vector3 | null {
  const { height, distance_m, shore_m } = ground.at(x, z);
  if (distance_m < SET_BACK_M + radius_m || shore_m < QUAY_M + radius_m) return null;
  return masts.within(x, z, radius_m + 5) ? null : new Vector3(x, height - SUNK_M, z);
}

function houses(world: World, x: number, z: number, share: number, random: () => number): Part[] {
  return [0, 1, 2, 3].flatMap((i) => {
    const size = new Vector3(11 + random() * 5, SUNK_M + STOREY_M * oneOf([2, 2, 3], random), 8.5);
    const foot = plot(world, x + (i % 2 ? 9 : -9), z + (i < 2 ? 9 : -9), 9.5);
    if (!foot || random() > share) return [];
    return part(SHAPE.house, oneOf(HOUSES, random), foot, size, random() < 0.3);
  });
}

/** Storeys on a footprint, each stage narrower than the one below, with plant on the roof. */
function stages(
  foot: Vector3,
  size: Vector3,
  storeys: number[],
  colour: Color,
  random: () => number,
): Part[] {
  const parts = storeys.map((count, i) => {
    if (i > 0) size.multiplyScalar(0.76);
    return part(SHAPE.block, colour, foot, size.setY(SUNK_M + count * STOREY_M + 0.9));
  });
  const roof = foot.clone().setY(foot.y + size.y);
  for (const side of [-1, 1]) {
    const at = new Vector3(
      side * size.x * (0.12 + 0.14 * random()),
      0,
      size.z * (random() - 0.5) * 0.4,
    );
    const bulk = new Vector3(size.x * 0.2, 1.2 + 2.2 * random(), size.z * (0.2 + 0.2 * random()));
    parts.push(part(SHAPE.fitting, side > 0 ? PLANT : colour, at.add(roof), bulk));
  }
  return parts;
}

export function buildingsOf(world: World, column: number, row: number): Part[] {
  const density = world.land.density(column, row);
  const random = randomFor(column, row, 1);
  const walls = oneOf(WALLS, random);
  if (density === 0) {
    const [x, z] = [(column + 0.5) * BLOCK_M, (row + 0.5) * BLOCK_M];
    const farm =
      random() < 0.035 && !world.land.inPark(x, z) && world.ground.at(x, z).distance_m < 900;
    return farm ? houses(world, x, z, 0.7, random) : [];
  }
  return [0, 1, 2, 3].flatMap((quarter) => {
    const x = (column + 0.29 + 0.42 * (quarter % 2)) * BLOCK_M;
    const z = (row + 0.29 + 0.42 * (quarter >> 1)) * BLOCK_M;
    if (density < 0.22) return houses(world, x, z, 0.45 + 2 * density, random);
    const { distance_m } = world.ground.at(x, z);
    const tower = distance_m > 130 && random() < density ** 3 * 0.6;
    const size = new Vector3(23 + random() * 10, 0, tower ? 24 + random() * 8 : 13 + random() * 9);
    if (random() < 0.35) size.set(size.z, 0, size.x);
    const foot = plot(world, x, z, size.length() / 2);
    if (!foot || random() > 0.6 + density) return [];
    if (tower) {
      const tall = Math.round(15 + random() * 26 * density);
      const storeys = random() < 0.5 ? [3, tall] : [Math.round(tall * 0.8), tall];
      return stages(foot, size, storeys, oneOf(TOWERS, random), random);
    }
    // Lower beside the line, so that it can be seen.
    const usual = Math.round(2 + density * Math.min(11, distance_m / 18) * (0.3 + random()));
    return stages(foot, size, random() < 0.3 ? [usual, usual + 1] : [usual], walls, random);
  });
}
