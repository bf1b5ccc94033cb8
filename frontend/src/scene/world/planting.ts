/** The trees of one block: woods, street trees, the river's banks, the park and shrubs under the line. */

import { Color, Matrix4, Vector3 } from "three";
import { buildingsOf, type Part } from "./buildings.ts";
import { BLOCK_M } from "./land.ts";
import { isTaken } from "./park.ts";
import { noise, oneOf, randomFor } from "./random.ts";
import type { World } from "./world.ts";

const SPECIES = { broadleaf: 0, conifer: 1 };

const colours = (...hexes: number[]) => hexes.map((hex) => new Color(hex));
const GREENS = colours(0x56883a, 0x679a40, 0x447a3c, 0x7fa544, 0x4f844c, 0x8fac48);
const NEEDLES = colours(0x2f5f3c, 0x3a6b40, 0x2c5a45);
const BLOSSOM = colours(0xe9b9c6, 0xf0d9de, 0xdfa3b6, 0xf0d9de, 0xc9ac4c, 0xb5703f);

function isUnder({ matrix: { elements: e } }: Part, x: number, z: number): boolean {
  const half = (a: number, b: number) => Math.abs((e[a] as number) + (e[b] as number)) / 2 + 2;
  return (
    Math.abs(x - (e[12] as number)) < half(0, 8) && Math.abs(z - (e[14] as number)) < half(2, 10)
  );
}

/** Round a platform or a berth, where a forecourt or a hall may be. */
function isPaved({ line, plan }: World, x: number, z: number): boolean {
  const places = [...line.platforms, ...line.berths];
  return plan
    .near(new Vector3(x, 0, z), 22)
    .some(({ beam }) => places.some(({ segment }) => segment === beam.segment.id));
}

/** Each is 1 high and about 1 wide before its matrix, with its foot at the origin. */
export function treesOf(world: World, column: number, row: number): Part[] {
  const { land, ground, masts, park } = world;
  const random = randomFor(column, row, 2);
  const built = land.density(column, row) > 0;
  const buildings = buildingsOf(world, column, row);
  const trees: Part[] = [];
  for (let i = 0; i < 100; i++) {
    const u = ((i % 10) + random()) / 10;
    const v = (Math.floor(i / 10) + random()) / 10;
    const x = (column + u) * BLOCK_M;
    const z = (row + v) * BLOCK_M;
    const { height, distance_m, shore_m } = ground.at(x, z);
    if (distance_m > 3 && distance_m < 9.5 && shore_m > 25 && !isPaved(world, x, z)) {
      const size_m = 2 + 1.2 * random();
      const matrix = new Matrix4()
        .makeScale(size_m * 1.4, size_m, size_m * 1.4)
        .setPosition(x, height - 0.45 * size_m, z);
      trees.push({
        matrix,
        shape: SPECIES.broadleaf,
        colour: oneOf(random() < 0.25 ? BLOSSOM : GREENS, random),
      });
      continue;
    }
    const fromStreet_m = Math.min(u, 1 - u, v, 1 - v) * BLOCK_M;
    const parkland = land.inPark(x, z);
    const woods = built ? 0 : land.woods(x, z, height, distance_m);
    let chance = 0.36 * woods + (noise(x, z, 70) > (parkland ? 0 : 0.4) ? 0.34 : 0.004);
    if (built) chance = fromStreet_m < 12 ? 0.55 : 0.16;
    if (distance_m < 42 || shore_m < 30) chance = 0.55;
    if (
      distance_m < 27 ||
      shore_m < (built ? 21 : 18) ||
      (built && fromStreet_m < 7) ||
      random() > chance
    )
      continue;
    if (masts.within(x, z, 11) || isTaken(park, x, z)) continue;
    if (buildings.some((building) => isUnder(building, x, z))) continue;
    // Low beside the line, where they would hide the trains.
    const verge = distance_m < 60;
    const conifer = !verge && !parkland && random() < woods * (0.4 + noise(x, z, 260));
    const tall_m = (verge ? 5 + random() * 3 : 8 + random() * 6) * (conifer ? 1.3 : 1);
    const wide_m = tall_m * (conifer ? 0.6 : 0.95 + random() * 0.4);
    const blossom =
      random() < (parkland ? 0.3 + noise(x, z, 130) : verge || shore_m < 30 ? 0.14 : 0.015);
    trees.push({
      matrix: new Matrix4()
        .makeRotationY(random() * 6.3)
        .scale(new Vector3(wide_m, tall_m, wide_m))
        .setPosition(x, height, z),
      shape: conifer ? SPECIES.conifer : SPECIES.broadleaf,
      colour: oneOf(conifer ? NEEDLES : blossom ? BLOSSOM : GREENS, random),
    });
  }
  return trees;
}
