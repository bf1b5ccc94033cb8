/** The trees, which lean and sway in the wind. */

import {
  BufferAttribute,
  type BufferGeometry,
  ConeGeometry,
  CylinderGeometry,
  IcosahedronGeometry,
} from "three";
import { mergeGeometries, mergeVertices } from "three/addons/utils/BufferGeometryUtils.js";
import type { Layer } from "../layer.ts";
import { Scatter } from "../models/scatter.ts";
import { patterned } from "../models/surface.ts";
import { BLOCK_M } from "../world/land.ts";
import { treesOf } from "../world/planting.ts";
import type { World } from "../world/world.ts";

const VERTEX = /* glsl */ `
  float gust = sin(uTime * 1.7 + dot(instanceMatrix[3].xz, vec2(0.05, 0.031))) + 0.4 * sin(uTime * 4.3 + vSpot.x);
  float bend = position.y * position.y * (0.006 + min(uWind, 30.0) * 0.005) * (1.0 + 0.6 * gust);
  transformed += normalize(DOWNWIND * mat3(instanceMatrix)) * bend;
  // Bark keeps its colour, whatever that of the leaves.
  vData.x = step(color.g * 1.2, color.r);
  vColor.rgb = mix(vColor.rgb, color.rgb, vData.x);`;

/** Clumps of leaves, in light and shade. */
const FRAGMENT = /* glsl */ `
  vec4 clump = 0.5 * (grainAt(vSpot.xz * 3.1 + vSpot.y) + grainAt(vec2(vSpot.x - vSpot.z, vSpot.y * 1.5) * 2.3));
  float leaves = clump.r;
  #ifdef FINE
  vec3 sight = cameraPosition - vSpot;
  // Close by, gaps between the leaves fray the outline.
  float fray = (1.0 - vData.x) * (1.0 - smoothstep(60.0, 160.0, length(sight)));
  if (abs(dot(normalize(sight), facing)) < fray * (clump.g * 1.7 - 0.5)) discard;
  #endif
  diffuseColor.rgb *= 0.3 + 1.4 * leaves;
  bare = max(vData.x, 0.7 - leaves);`;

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

function trunk(): BufferGeometry {
  const stem = new CylinderGeometry(0.018, 0.032, 0.6, 5, 1, true).translate(0, 0.2, 0);
  return darkenedBelow(stem, () => [0.11, 0.07, 0.045]);
}

function cone(radius: number, from: number, to: number, sides: number): BufferGeometry {
  const shape = new ConeGeometry(radius, to - from, sides, 1, true).translate(
    0,
    (from + to) / 2,
    0,
  );
  return darkenedBelow(shape, (height) => Array(3).fill(0.65 + (height - from) * 1.2));
}

function broadleaf(): BufferGeometry {
  const boughs = [0, 1, 2, 3, 4, 5].map((i) =>
    crown(
      0.2 - 0.025 * (i % 3),
      0.23 * Math.cos(i * 1.1),
      0.47 + 0.16 * (i % 2),
      0.23 * Math.sin(i * 1.1),
      0,
    ),
  );
  return mergeGeometries([trunk(), crown(0.29, 0, 0.7, 0, 1), ...boughs]);
}

function conifer(): BufferGeometry {
  const tiers = [cone(0.42, 0.14, 0.6, 8), cone(0.33, 0.38, 0.8, 8), cone(0.22, 0.62, 1, 7)];
  return mergeGeometries([trunk(), ...tiers]);
}

export function trees(world: World): Layer {
  const far = [crown(0.47, 0, 0.42, 0, 0).scale(0.85, 1.1, 0.85), cone(0.42, 0.05, 1, 5)];
  const object = new Scatter(world.ground, {
    cell_m: BLOCK_M,
    material: patterned({ vertex: VERTEX, fragment: FRAGMENT }, { vertexColors: true }),
    details: [
      { shapes: [broadleaf(), conifer()], reach_m: 420, capacity: 2000, shadows: true },
      { shapes: far, reach_m: 1700, capacity: 10_000, shadows: false },
    ],
    itemsIn: (column, row) => treesOf(world, column, row),
  });
  return { object, update: (sight) => object.update(sight) };
}
