/** A lit material whose colour is worked out for each pixel from its place in the world. */

import { type IUniform, MeshLambertMaterial } from "three";

interface Pattern {
  /** GLSL that changes `diffuseColor.rgb`. It may read `vSpot`, `vFacing` and `vData`. */
  fragment: string;
  /** GLSL that sets the vec2 `vData`. */
  vertex: string;
  /** Declarations for the vertex and for the fragment shader. */
  attributes?: string;
  declarations?: string;
  uniforms?: Record<string, IUniform>;
}

const VARYINGS = "varying vec3 vSpot; varying vec3 vFacing; varying vec2 vData;";

const HELPERS = /* glsl */ `
  // 1 between the limits and 0 outside, blurred over the width of a pixel.
  float band(float value, float low, float high, float pixel) {
    return clamp((min(high, value + pixel * 0.5) - max(low, value - pixel * 0.5)) / pixel, 0.0, 1.0);
  }
  float hash(vec2 cell) {
    vec3 mixed = fract(cell.xyx * 0.1031);
    mixed += dot(mixed, mixed.yzx + 33.33);
    return fract((mixed.x + mixed.y) * mixed.z);
  }`;

export function patterned(pattern: Pattern, vertexColors: boolean): MeshLambertMaterial {
  const material = new MeshLambertMaterial({ vertexColors });
  material.customProgramCacheKey = () => pattern.fragment;
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, pattern.uniforms);
    shader.vertexShader =
      `${VARYINGS}\n${pattern.attributes ?? ""}\n${shader.vertexShader}`.replace(
        "#include <begin_vertex>",
        `$&
      vSpot = position;
      #ifdef USE_INSTANCING
        vSpot = (instanceMatrix * vec4(position, 1.0)).xyz;
      #endif
      vFacing = normal;
      ${pattern.vertex}`,
      );
    shader.fragmentShader =
      `${VARYINGS}\n${pattern.declarations ?? ""}\n${HELPERS}\n${shader.fragmentShader}`.replace(
        "#include <color_fragment>",
        `$&\n{${pattern.fragment}}`,
      );
  };
  return material;
}
