/** The buildings. Their windows, shops and roofs are painted by the shader, and light up at night. */

import {
  BoxGeometry,
  type BufferGeometry,
  Float32BufferAttribute,
  type Matrix4,
  Vector3,
} from "three";
import type { Layer } from "../layer.ts";
import { Scatter } from "../models/scatter.ts";
import { ORIGIN, Solid } from "../models/solid.ts";
import { patterned } from "../models/surface.ts";
import { buildingsOf, SHAPE, STOREY_M, SUNK_M } from "../world/buildings.ts";
import { BLOCK_M } from "../world/land.ts";
import { cellKey } from "../world/plan.ts";
import type { World } from "../world/world.ts";

const BLOCKS_PER_CELL = 3;
const KEPT_BLOCKS = 600;

/**
 * `vData` is the place on a wall (in bays along it, and metres above the street), the distance
 * below the eaves, and its shape.
 */
const VERTEX = /* glsl */ `
  vec3 size = vec3(length(instanceMatrix[0].xyz), instanceMatrix[1].y, length(instanceMatrix[2].xyz));
  vSeed = hash(floor(instanceMatrix[3].xz));
  vec2 wall = abs(normal.x) > 0.5 ? vec2(position.z, size.z) : vec2(position.x, size.x);
  float bays = floor(wall.y / (2.6 + vSeed * 1.2));
  vData = vec4((wall.x + 0.5) * bays, (position.y + 0.5) * size.y - ${SUNK_M}, (0.5 - position.y) * size.y, shape);
  vTall = size.y;`;

const FRAGMENT = /* glsl */ `
  vec2 wall = vec2(vData.x, vData.y / ${STOREY_M});
  vec2 pixel = fwidth(wall) + 0.001;
  vec3 colour = diffuseColor.rgb;
  bool house = abs(vData.w - ${SHAPE.house}.0) < 0.5;
  if (facing.y > 0.3) {
    vec3 tiles = fract(vSeed * 5.0) < 0.55 ? vec3(0.1, 0.11, 0.13) : vec3(0.36, 0.13, 0.08);
    vec3 felt = fract(vSeed * 9.0) < 0.15 ? vec3(0.16, 0.26, 0.11) : vec3(0.2 + 0.14 * vSeed);
    colour = house ? tiles : mix(felt, colour, 0.2);
  } else if (vData.w < 1.5) {
    float far = smoothstep(0.3, 0.8, max(pixel.x, pixel.y));
    float curtain = step(55.0, vTall) * step(0.35, vSeed);
    float shop = house ? 0.0 : step(wall.y, 1.0);
    float width = max(curtain, shop) > 0.5 ? 0.45 : house ? 0.2 : vSeed > 0.75 ? 0.5 : 0.3;
    float sill = max(curtain, shop) > 0.5 ? 0.1 : 0.32;
    float below = step(house ? 0.0 : 0.9, vData.z);
    vec2 part = fract(wall);
    float pane = band(part.x, 0.5 - width, 0.5 + width, pixel.x) * band(part.y, sill, 0.82, pixel.y);
    pane = mix(pane, 2.0 * width * (0.82 - sill), far) * below;
    float room = hash(floor(wall) + floor(vSeed * 90.0) * 7.0 + floor(facing.x * 2.5 + 0.25) * 13.0);
    vec3 glazing = mix(vec3(0.03, 0.055, 0.085), colour * 0.4, curtain) * mix(0.7 + 0.9 * room, 1.1, far);
    // The lintel shades the top of the pane; the walls darken towards the street.
    glazing *= 1.0 - 0.5 * band(part.y, 0.74, 0.82, pixel.y);
    colour *= (0.72 + 0.28 * smoothstep(-1.0, 9.0, vData.y)) * (1.0 - 0.16 * band(part.y, 0.0, 0.07, pixel.y));
    vec3 board = 0.35 + 0.33 * cos(6.28 * (hash(vec2(floor(wall.x / 3.0), floor(vSeed * 90.0))) + vec3(0.0, 0.33, 0.67)));
    float fascia = shop * band(wall.y, 0.84, 1.0, pixel.y);
    colour = mix(mix(colour, glazing, pane), board * board * 1.5, fascia);
    gloss = pane * (0.55 + 0.45 * curtain);
    float share = uLamps * (0.22 + 0.3 * fract(vSeed * 13.0) + 0.4 * shop);
    vec3 light = mix(LAMPLIGHT, vec3(0.75, 0.88, 1.0), step(0.78 - 0.5 * curtain, fract(room * 17.0)));
    // Where single windows are too small to draw, groups of them are lit instead.
    float group = step(0.6, hash(floor(wall / vec2(3.0, 2.0)) + floor(vSeed * 90.0) * 7.0));
    float blur = mix(1.1 * group, 0.26, smoothstep(1.0, 2.2, max(pixel.x, pixel.y)));
    shine = pane * mix(step(room, share) * light * (0.35 + 0.65 * fract(room * 53.0)), LAMPLIGHT * share * blur, far);
    shine += uLamps * (fascia * board + colour * LAMPLIGHT * 0.12 * exp(-max(vData.y, 0.0) / 6.0));
    shine += uLamps * curtain * band(vData.z, 0.0, 0.9, pixel.y * ${STOREY_M}) * vec3(0.3, 0.7, 1.0);
  }
  diffuseColor.rgb = colour;`;

function marked(geometry: BufferGeometry, shape: number): BufferGeometry {
  const marks = new Float32Array(geometry.getAttribute("position").count).fill(shape);
  return geometry.setAttribute("shape", new Float32BufferAttribute(marks, 1));
}

/** The roof stands on top of the unit cube. */
function house(): BufferGeometry {
  const gable = (x: number) => [
    new Vector3(x, 0.72, 0),
    new Vector3(x, 0.5, 0.6),
    new Vector3(x, 0.5, -0.6),
  ];
  return new Solid()
    .box(ORIGIN, [0, 0, 0], [1, 1, 1], 0xffffff)
    .loft([gable(-0.53), gable(0.53)], 0xffffff)
    .geometry();
}

/** Keeps the blocks that were last asked for. */
function solidsOf(world: World): Layer["solids"] {
  const blocks = new Map<number, Matrix4[]>();
  const index = (value: number) => Math.floor(value / BLOCK_M);
  return ({ x, z }, radius_m) => {
    if (blocks.size > KEPT_BLOCKS) blocks.clear();
    const found: Matrix4[] = [];
    for (let column = index(x - radius_m); column <= index(x + radius_m); column++) {
      for (let row = index(z - radius_m); row <= index(z + radius_m); row++) {
        const solids =
          blocks.get(cellKey(column, row)) ??
          buildingsOf(world, column, row).flatMap(({ shape, matrix }) =>
            shape === SHAPE.fitting ? [] : matrix,
          );
        blocks.set(cellKey(column, row), solids);
        found.push(...solids);
      }
    }
    return found;
  };
}

export function town(world: World): Layer {
  const shapes = [new BoxGeometry(), house(), new BoxGeometry()].map(marked);
  const varyings = "flat varying float vSeed; flat varying float vTall;";
  const object = new Scatter(world.ground, {
    cell_m: BLOCK_M * BLOCKS_PER_CELL,
    material: patterned({
      attributes: `attribute float shape; ${varyings}`,
      declarations: varyings,
      vertex: VERTEX,
      fragment: FRAGMENT,
    }),
    details: [
      { shapes, reach_m: 900, capacity: 2500, shadows: true },
      { shapes: shapes.slice(0, SHAPE.fitting), reach_m: 5000, capacity: 7000, shadows: false },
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
  return { object, update: (sight) => object.update(sight), solids: solidsOf(world) };
}
