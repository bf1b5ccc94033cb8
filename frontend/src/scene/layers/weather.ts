/** Rain and snow, which fall through a box that goes with the camera and slant with the wind. */

import {
  DoubleSide,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  Matrix4,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
} from "three";
import type { Layer } from "../layer.ts";
import { AIR, AIR_GLSL } from "../models/air.ts";
import { randomFor } from "../world/random.ts";
import { sheltersOf } from "../world/roofs.ts";
import type { World } from "../world/world.ts";

const DROPS = 9000;
/** From further off, the haze and the ground show the weather. */
const REACH_M = 2500;
/** So many roofs, the nearest, keep them out. */
const ROOFS = 6;
const NO_ROOF = new Matrix4().makeScale(0, 0, 0).setPosition(1, 1, 1);

const VERTEX = /* glsl */ `${AIR_GLSL}
  attribute vec4 seed;
  uniform mat4 uRoofs[${ROOFS}];
  varying vec2 vAt; varying float vAlpha;
  const float BOX = 56.0;
  void main() {
    float snow = step(seed.w, uSnow / (uSnow + uRain));
    float fall = mix(11.0, 1.6, snow) * (0.8 + 0.4 * fract(seed.w * 37.0));
    vec3 spot = seed.xyz * BOX + DOWNWIND * uDrift * 0.6;
    spot.y -= fall * uTime;
    spot.xz += snow * 0.4 * sin(uTime * 1.3 + seed.zx * 60.0);
    vec3 ahead = -vec3(viewMatrix[0].z, viewMatrix[1].z, viewMatrix[2].z) * BOX * 0.4;
    spot = mod(spot - cameraPosition - ahead, BOX) - BOX / 2.0 + ahead;
    vec3 seen = mat3(viewMatrix) * spot;
    vec3 way = mat3(viewMatrix) * normalize(DOWNWIND * (1.0 + uWind) * 0.6 - vec3(0.0, fall, 0.0));
    vec3 side = normalize(cross(way, seen));
    float width = max(mix(0.006, 0.035, snow), -seen.z * mix(0.0007, 0.0015, snow));
    vec3 streak = mix(way * 0.5, normalize(cross(seen, side)) * width * (1.0 + uWind / 12.0), snow);
    vAt = position.xy;
    vAlpha = mix(0.42 * uRain, 0.95 * uSnow, snow) * smoothstep(1.5, 5.0, -seen.z);
    for (int i = 0; i < ${ROOFS}; i++) {
      vec3 within = abs((uRoofs[i] * vec4(spot + cameraPosition, 1.0)).xyz);
      vAlpha *= step(0.5, max(within.x, max(within.y, within.z)));
    }
    gl_Position = projectionMatrix * vec4(seen + side * width * position.x + streak * position.y, 1.0);
  }`;

const FRAGMENT = /* glsl */ `
  uniform float uLamps;
  varying vec2 vAt; varying float vAlpha;
  void main() {
    gl_FragColor = vec4(vec3(0.92, 0.95, 1.0) * (1.0 - 0.35 * uLamps), vAlpha * smoothstep(1.0, 0.4, length(vAt)));
  }`;

export function weather(world: World): Layer {
  const shelters = sheltersOf(world);
  const roofs = Array.from({ length: ROOFS }, () => NO_ROOF);
  const random = randomFor(11);
  const drop = new PlaneGeometry(2, 2);
  const seeds = Float32Array.from({ length: 4 * DROPS }, random);
  const geometry = new InstancedBufferGeometry()
    .setIndex(drop.index)
    .setAttribute("position", drop.getAttribute("position"))
    .setAttribute("seed", new InstancedBufferAttribute(seeds, 4));
  const material = new ShaderMaterial({
    uniforms: { ...AIR, uRoofs: { value: roofs } },
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    side: DoubleSide,
    forceSinglePass: true,
    transparent: true,
    depthWrite: false,
  });
  const object = new Mesh(geometry, material);
  object.frustumCulled = false;
  object.renderOrder = 4;
  return {
    object,
    update({ camera: { position }, quality, distance_m, inside, calm }) {
      const falling = AIR.uRain.value + AIR.uSnow.value > 0;
      object.visible = falling && !inside && !calm && distance_m < REACH_M;
      geometry.instanceCount = Math.round(DROPS * quality.reach);
      if (!object.visible) return;
      shelters.sort(
        (a, b) => a.centre.distanceToSquared(position) - b.centre.distanceToSquared(position),
      );
      for (let i = 0; i < ROOFS; i++) roofs[i] = shelters[i]?.inverse ?? NO_ROOF;
    },
  };
}
