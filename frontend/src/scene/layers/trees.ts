/** Woods, street trees, and the low planting beside the line. */

import {
  BufferAttribute,
  type BufferGeometry,
  Color,
  CylinderGeometry,
  IcosahedronGeometry,
  Matrix4,
  Vector3,
} from "three";
import { mergeGeometries, mergeVertices } from "three/addons/utils/BufferGeometryUtils.js";
import type { Layer } from "../layer.ts";
import { type Item, Scatter } from "../models/scatter.ts";
import { paint } from "../models/solid.ts";
import { BLOCK_M } from "../world/land.ts";
import { noise, oneOf, randomFor } from "../world/random.ts";
import type { World } from "../world/world.ts";

const GREENS = [0x4f8a3c, 0x5f9a42, 0x3f7a3f, 0x76a544, 0x4a8450].map((hex) => new Color(hex));
const BLOSSOM = [0xeab3c6, 0xe0b84a, 0xf0d3dc].map((hex) => new Color(hex));

/** Darker towards the ground, as if shaded by its own leaves. */
function darkenedBelow(shape: BufferGeometry, shade: (height: number) => number[]): BufferGeometry {
  const geometry = mergeVertices(shape.deleteAttribute("uv").deleteAttribute("normal"));
  const position = geometry.getAttribute("position");
  const colours = Array.from({ length: position.count }, (_, i) => shade(position.getY(i))).flat();
  geometry.computeVertexNormals();
  return geometry.setAttribute("color", new BufferAttribute(new Float32Array(colours), 3));
}

function crown(radius: number, x: number, y: number, z: number, detail: number): BufferGeometry {
  const ball = new IcosahedronGeometry(radius, detail).translate(x, y, z);
  return darkenedBelow(ball, (height) => Array(3).fill(0.35 + height * 0.85));
}

/** Trees of height 1. */
function nearTree(): BufferGeometry {
  const trunk = new CylinderGeometry(0.022, 0.035, 0.6, 5, 1, true).translate(0, 0.2, 0);
  return mergeGeometries([
    darkenedBelow(trunk, () => [0.2, 0.11, 0.09]),
    crown(0.29, 0, 0.7, 0, 1),
    crown(0.24, 0.16, 0.52, 0.07, 0),
    crown(0.22, -0.15, 0.52, 0.15, 0),
    crown(0.22, -0.05, 0.48, -0.19, 0),
  ]);
}

function treesIn({ land, ground, masts }: World, column: number, row: number): Item[] {
  const random = randomFor(column, row, 2);
  const built = land.density(column, row) > 0;
  const items: Item[] = [];
  for (let i = 0; i < 100; i++) {
    const u = ((i % 10) + random()) / 10;
    const v = (Math.floor(i / 10) + random()) / 10;
    const x = (column + u) * BLOCK_M;
    const z = (row + v) * BLOCK_M;
    const { height, distance_m } = ground.at(x, z);
    const fromStreet_m = Math.min(u, 1 - u, v, 1 - v) * BLOCK_M;
    const fromMiddle_m = Math.min(Math.abs(u - 0.5), Math.abs(v - 0.5)) * BLOCK_M;
    let chance =
      0.26 * land.woods(x, z, height, distance_m) + (noise(x, z, 70) > 0.4 ? 0.3 : 0.004);
    if (built) chance = fromStreet_m < 12 || fromMiddle_m < 4 ? 0.4 : 0;
    if (distance_m < 42) chance = 0.6;
    if (distance_m < 27 || (built && fromStreet_m < 7) || random() > chance) continue;
    if (masts.within(x, z, 11)) continue;
    const tall_m = distance_m < 60 ? 5 + random() * 3 : 8 + random() * 6;
    const wide_m = tall_m * (0.95 + random() * 0.4);
    const matrix = new Matrix4()
      .makeRotationY(random() * 6.3)
      .scale(new Vector3(wide_m, tall_m, wide_m))
      .setPosition(x, height, z);
    items.push({
      matrix,
      colour: oneOf(distance_m < 60 && random() < 0.16 ? BLOSSOM : GREENS, random),
    });
  }
  return items;
}

export function trees(world: World): Layer {
  const object = new Scatter(world.ground, {
    cell_m: BLOCK_M,
    material: paint(),
    details: [
      { geometry: nearTree(), reach_m: 420, capacity: 1500, shadows: true },
      {
        geometry: crown(0.47, 0, 0.38, 0, 0).scale(0.85, 1.15, 0.85),
        reach_m: 1700,
        capacity: 9000,
        shadows: false,
      },
    ],
    itemsIn: (column, row) => treesIn(world, column, row),
  });
  return { object, update: (sight) => object.update(sight) };
}
