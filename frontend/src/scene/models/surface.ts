/** Lit materials that know the time and the weather: they glow at night, reflect, and gather snow. */

import { type IUniform, MeshLambertMaterial, type MeshLambertMaterialParameters } from "three";
import { AIR, AIR_GLSL, HEADLAMPS } from "./air.ts";

export interface Pattern {
  /**
   * GLSL that may read `vSpot` and `vData`, and change `diffuseColor`, `facing`, `shine` (light
   * given off), `gloss` (how much sky is mirrored) and `bare` (1 where no snow lies).
   */
  fragment: string;
  /** GLSL that may set the vec4 `vData`, and move `transformed`. */
  vertex?: string;
  /** Declarations for the vertex and for the fragment shader. */
  attributes?: string;
  declarations?: string;
  uniforms?: Record<string, IUniform>;
}

const SHARED = `varying vec3 vSpot; varying vec3 vFacing; varying vec4 vData; ${AIR_GLSL}`;

const HELPERS = /* glsl */ `
  uniform vec4 uHeadlamps[${HEADLAMPS}];
  uniform vec3 uAims[${HEADLAMPS}];
  // 1 between the limits and 0 outside, blurred over the width of a pixel.
  float band(float value, float low, float high, float pixel) {
    return clamp((min(high, value + pixel * 0.5) - max(low, value - pixel * 0.5)) / pixel, 0.0, 1.0);
  }`;

/** Geometry is in the scene's own axes, or placed in them by its instances. */
const PLACE = /* glsl */ `
  vSpot = position;
  #ifdef USE_INSTANCING
    vSpot = (instanceMatrix * vec4(position, 1.0)).xyz;
  #endif
  vFacing = transformedNormal * mat3(viewMatrix);
  vData = vec4(0.0);`;

const BEFORE = /* glsl */ `
  vec3 facing = normalize(vFacing), shine = vec3(0.0);
  float gloss = 0.0, bare = 0.0;`;

const AFTER = /* glsl */ `
  float lying = uSnow * smoothstep(0.35, 0.75, facing.y) * (1.0 - bare);
  diffuseColor.rgb = mix(diffuseColor.rgb * (1.0 - 0.2 * uRain), vec3(0.82, 0.86, 0.92), lying);
  for (int i = 0; i < ${HEADLAMPS}; i++) {
    if (uHeadlamps[i].w <= 0.0) break;
    vec3 ray = vSpot - uHeadlamps[i].xyz;
    float away = length(ray) + 0.01;
    float cone = smoothstep(0.86, 0.985, dot(ray, uAims[i]) / away);
    float slant = 0.3 + 0.7 * max(0.0, -dot(ray, facing) / away);
    float reach = 0.95 / (1.0 + away * away / 2500.0) * (1.0 - smoothstep(90.0, 170.0, away));
    shine += diffuseColor.rgb * vec3(1.0, 0.95, 0.8) * uHeadlamps[i].w * cone * slant * reach;
  }
  totalEmissiveRadiance += shine;`;

const MIRROR = /* glsl */ `
  #ifndef FINE
    outgoingLight = mix(outgoingLight, mix(uZenith, uHorizon, 0.4) + shine, gloss * 0.25);
  #else
  if (gloss > 0.0) {
    vec3 ray = normalize(vSpot - cameraPosition);
    vec3 bounce = reflect(ray, facing);
    float grazing = 1.0 - abs(dot(ray, facing));
    vec3 mirrored = skyAt(bounce.y) * mix(0.3, 1.0, smoothstep(-0.25, 0.02, bounce.y));
    outgoingLight = mix(outgoingLight, mirrored + shine, gloss * (0.2 + 0.7 * grazing * grazing * grazing));
    outgoingLight += uDirect * gloss * 0.45 * pow(max(dot(bounce, uSource), 0.0), 160.0);
  }
  #endif`;

export function patterned(
  pattern: Pattern,
  parameters: MeshLambertMaterialParameters = {},
): MeshLambertMaterial {
  const material = new MeshLambertMaterial(parameters);
  const { vertex = "", fragment, attributes = "", declarations = "" } = pattern;
  material.customProgramCacheKey = () => vertex + fragment;
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, AIR, pattern.uniforms);
    shader.vertexShader = `${SHARED}\n${attributes}\n${shader.vertexShader}`.replace(
      "#include <begin_vertex>",
      `$&\n${PLACE}\n${vertex}`,
    );
    shader.fragmentShader = `${SHARED}\n${declarations}\n${HELPERS}\n${shader.fragmentShader}`
      .replace("#include <color_fragment>", `$&\n${BEFORE}\n{${fragment}}\n${AFTER}`)
      .replace("#include <envmap_fragment>", MIRROR);
  };
  return material;
}
