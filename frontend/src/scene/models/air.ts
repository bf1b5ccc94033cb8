/** The light and weather that every shader of the scene reads. The sky sets them before a picture. */

import {
  Color,
  DataTexture,
  LinearFilter,
  LinearMipmapLinearFilter,
  RepeatWrapping,
  Vector3,
  Vector4,
} from "three";
import { randomFor } from "../world/random.ts";

const GRAIN_PX = 128;
/** So many trains light their way. */
export const HEADLAMPS = 3;

/** Four kinds of random number that tile, and that blend from one texel to the next. */
function grain(): DataTexture {
  const random = randomFor(7);
  const texels = Uint8Array.from({ length: 4 * GRAIN_PX ** 2 }, () => random() * 256);
  return Object.assign(new DataTexture(texels, GRAIN_PX, GRAIN_PX), {
    wrapS: RepeatWrapping,
    wrapT: RepeatWrapping,
    magFilter: LinearFilter,
    minFilter: LinearMipmapLinearFilter,
    generateMipmaps: true,
    needsUpdate: true,
  });
}

export const AIR = {
  /** Seconds for what only decorates. It stops when the user asks for reduced motion. */
  uTime: { value: 0 },
  /** How far the wind has carried things, in metres. */
  uDrift: { value: 0 },
  uWind: { value: 0 },
  uLamps: { value: 0 },
  uRain: { value: 0 },
  uSnow: { value: 0 },
  /** Where the haze hides everything, in metres. */
  uSight: { value: 1 },
  uSource: { value: new Vector3(0, 1, 0) },
  uDirect: { value: new Color() },
  uZenith: { value: new Color() },
  uHorizon: { value: new Color() },
  uGrain: { value: grain() },
  /** Set by the trains: where each lamp is and how bright, with the dark ones last, and its aim. */
  uHeadlamps: { value: Array.from({ length: HEADLAMPS }, () => new Vector4(0, 0, 0, 0)) },
  uAims: { value: Array.from({ length: HEADLAMPS }, () => new Vector3()) },
};

/**
 * The wind blows from the west-south-west. `FINE` guards costly detail: the one quality without
 * shadows is for the slowest devices, and three.js compiles its lit shaders separately anyway.
 */
export const AIR_GLSL = /* glsl */ `
  uniform float uTime, uDrift, uWind, uLamps, uRain, uSnow, uSight;
  uniform vec3 uSource, uDirect, uZenith, uHorizon;
  uniform sampler2D uGrain;
  const vec3 DOWNWIND = vec3(0.92, 0.0, -0.39);
  const vec3 LAMPLIGHT = vec3(1.0, 0.72, 0.4);
  vec3 skyAt(float up) { return mix(uZenith, uHorizon, exp(-max(up, 0.0) * 5.5)); }
  #ifdef USE_SHADOWMAP
    #define FINE
    vec4 grainAt(vec2 cell) { return texture2D(uGrain, cell / ${GRAIN_PX}.0); }
  #else
    #define grainAt(cell) vec4(0.5)
  #endif
  float hash(vec2 cell) {
    vec3 mixed = fract(cell.xyx * 0.1031);
    mixed += dot(mixed, mixed.yzx + 33.33);
    return fract((mixed.x + mixed.y) * mixed.z);
  }`;
