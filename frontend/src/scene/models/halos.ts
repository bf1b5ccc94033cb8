/** The glare of lamps after dark, and the pools of light under them. */

import { AdditiveBlending, type BufferGeometry, PlaneGeometry, ShaderMaterial } from "three";
import { AIR, AIR_GLSL } from "./air.ts";
import { Batch } from "./batch.ts";

/** Turns to the camera, and stands in front of its lamp. It stays a few pixels wide from afar. */
const FACING = /* glsl */ `
  float radius = length(instanceMatrix[0].xyz);
  seen.xyz -= normalize(seen.xyz) * min(radius, -seen.z * 0.3);
  seen.xy += position.xy * max(radius, -seen.z * 0.004);`;
const LYING = "seen = modelViewMatrix * instanceMatrix * vec4(position.x, 0.0, -position.y, 1.0);";

export function haloShape(): BufferGeometry {
  return new PlaneGeometry(2, 2);
}

/** For instances of `haloShape`, whose scale is their radius. */
export function haloLight(lying = false): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: AIR,
    transparent: true,
    depthWrite: false,
    blending: AdditiveBlending,
    vertexShader: /* glsl */ `${AIR_GLSL}
      varying vec2 vAt; varying vec3 vLight;
      void main() {
        vec4 seen = modelViewMatrix * instanceMatrix[3];
        ${lying ? LYING : FACING}
        vAt = position.xy;
        vLight = instanceColor * uLamps * (1.0 - smoothstep(0.0, uSight, -seen.z));
        gl_Position = projectionMatrix * seen;
      }`,
    fragmentShader: /* glsl */ `
      varying vec2 vAt; varying vec3 vLight;
      void main() {
        float fade = max(0.0, 1.0 - length(vAt));
        gl_FragColor = vec4(vLight * ${lying ? "fade * fade * (3.0 - 2.0 * fade)" : "(0.45 * fade * fade + 1.6 * pow(fade, 7.0))"}, 1.0);
      }`,
  });
}

export function halos(capacity: number, lying = false): Batch {
  const batch = new Batch(haloShape(), haloLight(lying), capacity);
  batch.renderOrder = 3;
  return batch;
}

export function isDark(): boolean {
  return AIR.uLamps.value > 0.01;
}
