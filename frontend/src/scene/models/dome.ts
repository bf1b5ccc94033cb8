/** The sky itself: its colours, the sun, the moon and stars, and clouds that go with the wind. */

import { BackSide, Mesh, ShaderMaterial, SphereGeometry, Vector3 } from "three";
import type { Daylight } from "../world/daylight.ts";
import { AIR, AIR_GLSL } from "./air.ts";

const VERTEX = /* glsl */ `
  varying vec3 vRay;
  void main() {
    vRay = position;
    gl_Position = (projectionMatrix * vec4(mat3(viewMatrix) * position, 0.0)).xyww;
    gl_Position.z *= 0.999999;
  }`;

/** `uCover` is how much there is of cloud, of stars and of fog. */
const FRAGMENT = /* glsl */ `${AIR_GLSL}
  uniform vec3 uSun, uGlow, uCover;
  varying vec3 vRay;
  float puff(vec2 cell) {
    vec2 part = fract(cell);
    return textureLod(uGrain, (floor(cell) + part * part * (3.0 - 2.0 * part) + 0.5) / 128.0, 0.0).r;
  }
  void main() {
    vec3 ray = normalize(vRay);
    float up = max(ray.y, 0.0), lifted = smoothstep(0.0, 0.04, up);
    float sunward = max(dot(ray, uSun), 0.0);
    float glare = 0.55 * pow(sunward, 5.0) * exp(-up * 4.0) + 0.5 * pow(sunward, 90.0);
    vec3 colour = skyAt(up) + uGlow * glare * lifted;
    colour += vec3(3.0, 2.4, 1.6) * smoothstep(0.99972, 0.99984, sunward) * lifted * (1.0 - uCover.x);
    #if STARRY
      vec2 chart = ray.xz / (1.0 + up) * 150.0;
      float star = hash(floor(chart) + 300.0), moonward = max(dot(ray, uSource), 0.0);
      float stars = smoothstep(0.975, 1.0, star) * smoothstep(0.24, 0.0, length(fract(chart) - 0.5)) * min(1.0, up * 5.0);
      float moon = smoothstep(0.99978, 0.99984, moonward) + 0.05 * pow(moonward, 200.0);
      colour += vec3(0.85, 0.9, 1.0) * (stars + moon) * uCover.y;
    #endif
    vec2 at = ray.xz / (up + 0.14) * 1.7 - DOWNWIND.xz * uDrift / 500.0;
    mat2 finer = mat2(1.8, 1.3, -1.3, 1.8);
    float heap = 0.52 * puff(at) + 0.27 * puff(finer * at) + 0.105;
    #if DETAILED
      heap += 0.14 * puff(finer * finer * at) + 0.07 * puff(at * 11.3) - 0.105;
    #endif
    float thick = heap - 0.54 + 0.42 * uCover.x;
    vec3 bright = uHorizon * (1.0 - 0.15 * uCover.x) + uDirect * 0.11 * (1.0 - uCover.y) + uGlow * (0.12 + glare);
    vec3 cloud = mix(bright, mix(uHorizon, uZenith, 0.35) * 0.8, smoothstep(0.06, 0.42, thick));
    colour = mix(colour, cloud, smoothstep(0.0, 0.13, thick) * smoothstep(0.01, 0.13, up) * 0.92 * (1.0 - uCover.z));
    gl_FragColor = vec4(colour, 1.0);
    #include <colorspace_fragment>
    gl_FragColor.rgb += (hash(gl_FragCoord.xy) - 0.5) / 255.0;
  }`;

/** Software rendering pays for every line of a shader, so those not needed are compiled out. */
export function simplify(material: ShaderMaterial, detailed: boolean, starry: boolean): void {
  const { defines } = material;
  if (defines.DETAILED === +detailed && defines.STARRY === +starry) return;
  material.setValues({ defines: { DETAILED: +detailed, STARRY: +starry } });
  material.needsUpdate = true;
}

export function dome(light: Daylight): Mesh<SphereGeometry, ShaderMaterial> {
  const material = new ShaderMaterial({
    defines: { DETAILED: 1, STARRY: 0 },
    side: BackSide,
    depthWrite: false,
    uniforms: {
      ...AIR,
      uSun: { value: light.sun },
      uGlow: { value: light.glow },
      uCover: { value: new Vector3() },
    },
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
  });
  const mesh = new Mesh(new SphereGeometry(1, 16, 8), material);
  mesh.frustumCulled = false;
  // After everything solid, so that only the pixels left over are shaded.
  mesh.renderOrder = 2;
  return mesh;
}
