/** The ground. Fields, streets and water are painted by its shader, so nothing lies on it to flicker. */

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
import { BANK } from "../world/rivers.ts";
import { ROAD } from "../world/roads.ts";
import type { World } from "../world/world.ts";

const MEADOW = new Color(0x6f9a4a);
const DRY = new Color(0x9aa65a);
const FOREST = new Color(0x36603a);
const TOWN_MARGIN_M = 1800;

/** `vData` is the distance to the line, how much is farmed, and the distance to water. */
const FRAGMENT = /* glsl */ `
  float away = vData.x, shore = vData.z;
  vec2 spot = vSpot.xz;
  vec2 pixels = fwidth(spot) + 0.001;
  float pixel = max(pixels.x, pixels.y);
  float awayPixel = fwidth(away) + 0.001, shorePixel = fwidth(shore) + 0.001;
  vec4 fine = grainAt(spot * 1.3), coarse = grainAt(mat2(0.8, 0.6, -0.6, 0.8) * spot / 17.0);
  vec3 colour = diffuseColor.rgb * (0.68 + 0.24 * fine.r + 0.4 * coarse.r);
  colour.r *= 0.85 + 0.3 * coarse.g;
  #ifdef FINE
    // Spurs and gullies on wooded hills, which are too small for the ground's triangles.
    vec2 slope = spot + vSpot.y * 0.7;
    vec2 relief = grainAt(mat2(0.8, 0.6, -0.6, 0.8) * slope / 330.0).rg + 0.7 * grainAt(mat2(0.5, -0.87, 0.87, 0.5) * slope / 120.0).ba - 0.85;
    colour *= 1.0 + 0.9 * dot(relief, uSource.xz + 0.2) * (1.0 - vData.y) * smoothstep(500.0, 1500.0, away);
  #endif
  vec3 asphalt = vec3(0.085, 0.09, 0.105) * (0.85 + 0.3 * coarse.b);
  vec3 paving = vec3(0.43, 0.41, 0.37) * (0.92 + 0.16 * fine.g);
  vec3 marking = vec3(0.72);
  float inland = clamp((shore - ${BANK.width_m}.0) / shorePixel + 0.5, 0.0, 1.0);
  float outside = clamp((away - 21.0) / awayPixel + 0.5, 0.0, 1.0) * inland;
  float built = textureLod(blocks, (spot - extent.xy) / extent.zw, 0.0).r;
  float street = 0.0, lit = 0.0;

  if (built > 0.5) {
    // A town block with its streets. From afar its roofs make it paler.
    vec2 kerb = (0.5 - abs(fract(spot / ${BLOCK_M}.0) - 0.5)) * ${BLOCK_M}.0;
    vec2 ways = vec2(band(kerb.x, -3.8, 3.8, pixels.x), band(kerb.y, -3.8, 3.8, pixels.y));
    float pavement = max(band(kerb.x, -6.5, 6.5, pixels.x), band(kerb.y, -6.5, 6.5, pixels.y));
    float far = smoothstep(2.0, 14.0, pixel);
    float yard = step(0.45, hash(floor(spot / ${BLOCK_M / 2}.0))) * band(kerb.x, 11.0, 46.0, pixels.x) * band(kerb.y, 11.0, 46.0, pixels.y);
    yard *= clamp((min(away, shore) - 34.0) / pixel + 0.5, 0.0, 1.0);
    street = max(ways.x, ways.y) * outside;
    colour = mix(colour, paving, max(max(pavement, 0.7 * yard), 0.55 * far * (1.0 - 0.8 * uLamps)) * outside);
    colour = mix(colour, asphalt, street * (1.0 - smoothstep(25.0, 60.0, pixel)));
    float roof = hash(floor(spot / ${BLOCK_M / 2}.0) + 900.0);
    vec3 roofs = roof > 0.85 ? vec3(0.34, 0.17, 0.12) : vec3(0.08 + 0.5 * roof);
    colour = mix(colour, roofs, 0.6 * smoothstep(4.0, 10.0, pixel) * (1.0 - smoothstep(40.0, 110.0, pixel)) * (1.0 - street) * outside);
    float along = max(kerb.x, kerb.y), across = min(kerb.x, kerb.y);
    #ifdef FINE
    float dashes = band(across, -0.09, 0.09, pixel) * step(12.0, along) * step(fract(along / 6.0), 0.5);
    float zebra = band(along, 6.0, 9.0, pixel) * band(fract(across), 0.25, 0.75, pixel);
    colour = mix(colour, marking, max(dashes, zebra) * street * (1.0 - smoothstep(0.3, 1.0, pixel)));
    #endif
    float busy = 0.25 + 0.75 * hash(floor(spot / ${BLOCK_M}.0 + 0.5));
    vec2 lamp = vec2(across, (fract(along / 25.0 + 0.5) - 0.5) * 25.0);
    lit = outside * mix(0.24 * exp(-dot(lamp, lamp) / 32.0) + 0.002, (0.012 + 0.9 * pavement) * busy * busy, far);
  } else if (vData.y * outside > 0.01) {
    // Fields, in rows that wander a little.
    vec2 farm = mat2(0.94, 0.34, -0.34, 0.94) * spot;
    farm = (farm + 60.0 * sin(farm.yx / 410.0)) / vec2(190.0, 110.0);
    farm.x += floor(farm.y) * 0.37;
    float crop = hash(floor(farm) + 500.0);
    vec3 field = mix(vec3(0.11, 0.24, 0.06), vec3(0.3, 0.38, 0.1), fract(crop * 7.0));
    field = mix(field, crop > 0.92 ? vec3(0.3, 0.21, 0.12) : vec3(0.55, 0.45, 0.1), step(0.8, crop));
    #ifdef FINE
    float furrow = sin(fract(crop * 31.0) > 0.5 ? farm.x * 400.0 : farm.y * 230.0);
    field *= 0.85 + 0.3 * coarse.r + 0.13 * furrow * (1.0 - smoothstep(0.4, 1.5, pixel));
    vec2 hedge = abs(fract(farm) - 0.5) * vec2(190.0, 110.0);
    field *= 1.0 - 0.5 * max(band(hedge.x, 93.5, 96.0, pixel), band(hedge.y, 53.5, 56.0, pixel));
    #endif
    colour = mix(colour, field, vData.y * outside * (0.85 - 0.5 * smoothstep(6.0, 45.0, pixel)));
  }
  if (away < 24.0 + awayPixel) {
    // A road on either side of the line, with a lawn and a footpath under the beams.
    float across = away - ${ROAD.away_m};
    float road = band(across, -${ROAD.halfWidth_m}, ${ROAD.halfWidth_m}, awayPixel) * inland;
    colour = mix(colour, paving, band(across, -4.3, 5.5, awayPixel) * (1.0 - street) * inland);
    colour = mix(colour, vec3(0.36, 0.15, 0.11), band(across, -6.4, -4.3, awayPixel) * inland);
    colour = mix(colour, asphalt, road);
    #ifdef FINE
    colour = mix(colour, vec3(0.75, 0.58, 0.14), band(across, -0.08, 0.08, awayPixel) * inland);
    colour = mix(colour, marking, band(abs(across), 3.1, 3.22, awayPixel) * inland * (1.0 - street));
    #endif
    street = max(street, road);
    lit = max(lit, road * (0.02 + 0.6 * smoothstep(2.0, 8.0, pixel)));
  }
  gloss = 0.7 * uRain * street;
  bare = 0.8 * street + 0.25 * coarse.g;
  if (shore < 20.0 + shorePixel) {
    // A stony edge, a path along the bank, and water whose ripples run with the wind.
    // In town the path is a road, which the streets lead into.
    float quay = step(0.5, built) * band(shore, ${BANK.width_m}.0, 18.0, shorePixel) * step(14.0, away);
    colour = mix(colour, paving, band(shore, 13.0, 16.5, shorePixel) * (1.0 - street));
    colour = mix(colour, paving, step(0.5, built) * band(shore, 10.0, 19.5, shorePixel) * (1.0 - street));
    colour = mix(colour, asphalt, quay * (1.0 - street));
    lit = max(lit, quay * (0.03 + 0.5 * smoothstep(2.0, 8.0, pixel)));
    colour = mix(colour, vec3(0.36, 0.33, 0.25) * (0.6 + 0.7 * fine.b), band(shore, -9.0, 2.4 + 2.0 * coarse.b, shorePixel));
    float water = clamp((0.8 - shore) / shorePixel + 0.5, 0.0, 1.0);
    #ifdef FINE
    vec2 drift = DOWNWIND.xz * uDrift;
    vec2 ripple = grainAt((spot - drift * 0.3) * vec2(0.5, 0.9)).rg + grainAt((spot + drift.yx * 0.2) * 0.23).ba - 1.0;
    facing = normalize(mix(facing, vec3(ripple * (0.055 + 0.007 * uWind), 1.0).xzy, water));
    #endif
    colour = mix(colour, mix(vec3(0.07, 0.2, 0.17), vec3(0.015, 0.1, 0.15), smoothstep(0.0, 14.0, -shore)), water);
    gloss = max(gloss, water);
    bare = max(bare, water);
    lit *= 1.0 - water;
  }
  shine = LAMPLIGHT * vec3(1.0, 0.8, 0.55) * lit * uLamps;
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
  const use = new BufferAttribute(new Float32Array(position.count * 3), 3);
  const colour = new Color();
  ground.distances_m.forEach((distance_m, i) => {
    const { x, y, z } = new Vector3().fromBufferAttribute(position, i);
    const woods = distance_m < 20 ? 0 : land.woods(x, z, y, distance_m);
    const fine = 1 - MathUtils.smoothstep(distance_m, 200, 1500);
    colour.lerpColors(MEADOW, DRY, Math.max(0, 0.25 + noise(x, z, 90) * fine)).lerp(FOREST, woods);
    colour.multiplyScalar(1 + 0.3 * noise(x, z, 470) * fine);
    colours.setXYZ(i, colour.r, colour.g, colour.b);
    const shore_m = ground.shores_m[i] as number;
    use.setXYZ(i, distance_m, land.inPark(x, z) || shore_m < 20 ? 0 : 1 - woods, shore_m);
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
      attributes: "attribute vec3 landUse;",
      vertex: "vData.xyz = landUse;",
      declarations: "uniform sampler2D blocks; uniform vec4 extent;",
      uniforms: { blocks: { value: blocks }, extent: { value: extent } },
      fragment: FRAGMENT,
    },
    { vertexColors: true },
  );
  material.addEventListener("dispose", () => blocks.dispose());
  const object = new Mesh(geometry, material);
  object.receiveShadow = true;
  object.renderOrder = 1;
  return { object };
}
