/** The buildings. */

import { BoxGeometry, Color, Matrix4 } from "three";
import type { Layer } from "../layer.ts";
import { type Item, Scatter } from "../models/scatter.ts";
import { patterned } from "../models/surface.ts";
import { BLOCK_M } from "../world/land.ts";
import { oneOf, randomFor } from "../world/random.ts";
import type { World } from "../world/world.ts";

const WALLS = [0xf1ece2, 0xe9dfcc, 0xdfe3e6, 0xf5f3ee, 0xd9b99b, 0xc7d1d9, 0xe6d3bb].map(
  (hex) => new Color(hex),
);
const TOWERS = [0x9fbdd3, 0xb9cbd8, 0xe8ebee, 0x8fb0c2].map((hex) => new Color(hex));
const STOREY_M = 3.2;
const FOOTING_M = STOREY_M * 2;
const SET_BACK_M = 34;
const BLOCKS_PER_CELL = 3;

/** `vData` is the distance below the roof, and a number that is the same all over one building. */
const VERTEX = /* glsl */ `
  vData = vec2((0.5 - position.y) * instanceMatrix[1].y, fract(instanceMatrix[0].x * 3.7));`;

const FRAGMENT = /* glsl */ `
  vec2 wall = vec2((vSpot.x + vSpot.z) / (2.6 + vData.y * 1.6), vData.x / ${STOREY_M});
  vec2 pixel = fwidth(wall) + 0.001;
  float width = vData.y > 0.72 ? 0.47 : 0.3;
  float pane = band(fract(wall.x), 0.5 - width, 0.5 + width, pixel.x) * band(fract(wall.y), 0.36, 0.84, pixel.y);
  pane = mix(pane, width * 0.96, smoothstep(0.25, 0.6, max(pixel.x, pixel.y)));
  vec3 walls = mix(diffuseColor.rgb, vec3(0.11, 0.19, 0.28), pane * 0.85);
  vec3 roof = mix(vec3(0.3, 0.32, 0.35), vec3(0.42, 0.2, 0.14), step(vData.y, 0.22));
  diffuseColor.rgb = mix(walls, mix(roof, diffuseColor.rgb, 0.25), step(0.5, vFacing.y));`;

/** Up to four buildings, one in each quarter of the block, and lower beside the line. */
function buildingsOf({ land, ground, masts }: World, column: number, row: number): Item[] {
  const density = land.density(column, row);
  if (density === 0) return [];
  const random = randomFor(column, row, 1);
  const walls = oneOf(WALLS, random);
  const items: Item[] = [];
  for (const quarter of [0, 1, 2, 3]) {
    const x = (column + 0.29 + 0.42 * (quarter % 2)) * BLOCK_M;
    const z = (row + 0.29 + 0.42 * (quarter >> 1)) * BLOCK_M;
    const { height, distance_m } = ground.at(x, z);
    const tower = distance_m > 130 && random() < density ** 3 * 0.55;
    const width = 19 + random() * 12;
    const depth = tower ? 18 + random() * 9 : 12 + random() * 8;
    if (random() > 0.45 + density || distance_m < SET_BACK_M + width * 0.7) continue;
    if (masts.within(x, z, Math.hypot(width, depth) / 2 + 5)) continue;
    const usual = 2 + density * Math.min(11, distance_m / 18) * (0.3 + random());
    const tall_m = Math.round(tower ? 14 + random() * 22 * density : usual) * STOREY_M + FOOTING_M;
    const matrix = new Matrix4()
      .makeScale(width, tall_m, depth)
      .setPosition(x, height - FOOTING_M + tall_m / 2, z);
    items.push({ matrix, colour: tower ? oneOf(TOWERS, random) : walls });
  }
  return items;
}

export function town(world: World): Layer {
  const geometry = new BoxGeometry();
  const object = new Scatter(world.ground, {
    cell_m: BLOCK_M * BLOCKS_PER_CELL,
    material: patterned({ vertex: VERTEX, fragment: FRAGMENT }, false),
    details: [
      { geometry, reach_m: 900, capacity: 1500, shadows: true },
      { geometry, reach_m: 5000, capacity: 6000, shadows: false },
    ],
    itemsIn: (column, row) =>
      Array.from({ length: BLOCKS_PER_CELL ** 2 }, (_, i) =>
        buildingsOf(
          world,
          column * BLOCKS_PER_CELL + (i % BLOCKS_PER_CELL),
          row * BLOCKS_PER_CELL + Math.floor(i / BLOCKS_PER_CELL),
        ),
      ).flat(),
  });
  return { object, update: (sight) => object.update(sight) };
}
