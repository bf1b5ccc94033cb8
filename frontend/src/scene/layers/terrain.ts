/** The ground. Fields and streets are painted by its shader, so nothing lies on it to flicker. */

import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DataTexture,
  MathUtils,
  Mesh,
  RedFormat,
  Vector3,
  Vector4,
} from "three";
import type { Layer } from "../layer.ts";
import { patterned } from "../models/surface.ts";
import { BLOCK_M } from "../world/land.ts";
import { noise } from "../world/random.ts";
import type { World } from "../world/world.ts";

const MEADOW = new Color(0x76a354);
const DRY = new Color(0x9bab60);
const FOREST = new Color(0x3f6b3f);
const TOWN_MARGIN_M = 1800;

const FRAGMENT = /* glsl */ `
  float away = vData.x;
  vec2 spot = vSpot.xz;
  vec2 pixels = fwidth(spot);
  float pixel = max(pixels.x, pixels.y);
  vec3 colour = diffuseColor.rgb;
  vec3 asphalt = vec3(0.135, 0.145, 0.16);
  vec3 paving = vec3(0.48, 0.47, 0.43);
  vec3 marking = vec3(0.75);
  float awayPixel = fwidth(away) + 0.001;
  float outside = clamp((away - 21.0) / awayPixel + 0.5, 0.0, 1.0);
  float built = textureLod(blocks, (spot - extent.xy) / extent.zw, 0.0).r;

  float street = 0.0;
  if (built > 0.5) {
    // A town block with its streets. From afar its roofs make it paler.
    vec2 kerb = (0.5 - abs(fract(spot / ${BLOCK_M}.0) - 0.5)) * ${BLOCK_M}.0;
    float pavement = max(band(kerb.x, -6.0, 6.0, pixels.x), band(kerb.y, -6.0, 6.0, pixels.y));
    street = max(band(kerb.x, -3.8, 3.8, pixels.x), band(kerb.y, -3.8, 3.8, pixels.y)) * outside;
    colour = mix(colour, paving, max(pavement, 0.6 * smoothstep(2.0, 14.0, pixel)) * outside);
    colour = mix(colour, asphalt, street * (1.0 - smoothstep(8.0, 25.0, pixel)));
  } else if (vData.y * outside > 0.01) {
    // Fields, in rows that wander a little.
    vec2 farm = mat2(0.94, 0.34, -0.34, 0.94) * spot;
    farm = (farm + 60.0 * sin(farm.yx / 410.0)) / vec2(190.0, 110.0);
    farm.x += floor(farm.y) * 0.37;
    float crop = hash(floor(farm) + 500.0);
    vec3 field = mix(vec3(0.15, 0.29, 0.075), vec3(0.33, 0.42, 0.12), fract(crop * 7.0));
    field = mix(field, vec3(0.52, 0.45, 0.17), step(0.84, crop));
    vec2 hedge = abs(fract(farm) - 0.5) * vec2(190.0, 110.0);
    field *= 1.0 - 0.4 * max(band(hedge.x, 94.0, 96.0, pixel), band(hedge.y, 54.0, 56.0, pixel));
    colour = mix(colour, field, vData.y * outside * (0.75 - 0.55 * smoothstep(6.0, 45.0, pixel)));
  }
  if (away < 24.0 + awayPixel) {
    // A road on either side of the line, with lawn under the beams.
    colour = mix(colour, paving, band(away, 13.4, 23.0, awayPixel) * (1.0 - street));
    colour = mix(colour, asphalt, band(away, 14.0, 21.0, awayPixel));
    colour = mix(colour, marking, band(away, 17.42, 17.58, awayPixel));
  }
  diffuseColor.rgb = colour;`;

/** One texel for each block, set where the block is built on. */
function townMap({ track, land }: World): { blocks: DataTexture; extent: Vector4 } {
  const bounds = track.bounds.clone().expandByScalar(TOWN_MARGIN_M);
  const first = bounds.min.clone().divideScalar(BLOCK_M).floor();
  const size = bounds.getSize(new Vector3()).divideScalar(BLOCK_M).ceil();
  const texels = Uint8Array.from({ length: size.x * size.z }, (_, i) =>
    land.density(first.x + (i % size.x), first.z + Math.floor(i / size.x)) > 0 ? 255 : 0,
  );
  const blocks = new DataTexture(texels, size.x, size.z, RedFormat);
  blocks.needsUpdate = true;
  return { blocks, extent: new Vector4(first.x, first.z, size.x, size.z).multiplyScalar(BLOCK_M) };
}

export function terrain(world: World): Layer {
  const { ground, land } = world;
  const position = new BufferAttribute(ground.positions, 3);
  const colours = new BufferAttribute(new Float32Array(position.count * 3), 3);
  const use = new BufferAttribute(new Float32Array(position.count * 2), 2);
  const colour = new Color();
  ground.distances_m.forEach((distance_m, i) => {
    const { x, y, z } = new Vector3().fromBufferAttribute(position, i);
    const woods = distance_m < 20 ? 0 : land.woods(x, z, y, distance_m);
    const fine = 1 - MathUtils.smoothstep(distance_m, 200, 1500);
    colour.lerpColors(MEADOW, DRY, Math.max(0, 0.25 + noise(x, z, 90) * fine)).lerp(FOREST, woods);
    colour.multiplyScalar(1 + 0.3 * noise(x, z, 470) * fine);
    colours.setXYZ(i, colour.r, colour.g, colour.b);
    use.setXY(i, distance_m, 1 - woods);
  });
  const geometry = new BufferGeometry()
    .setAttribute("position", position)
    .setAttribute("color", colours)
    .setAttribute("landUse", use)
    .setIndex(new BufferAttribute(ground.triangles, 1));
  geometry.computeVertexNormals();
  const { blocks, extent } = townMap(world);
  const material = patterned(
    {
      attributes: "attribute vec2 landUse;",
      vertex: "vData = landUse;",
      declarations: "uniform sampler2D blocks; uniform vec4 extent;",
      uniforms: { blocks: { value: blocks }, extent: { value: extent } },
      fragment: FRAGMENT,
    },
    true,
  );
  material.addEventListener("dispose", () => blocks.dispose());
  const object = new Mesh(geometry, material);
  object.receiveShadow = true;
  object.renderOrder = 1;
  return { object };
}
