/** Paint that turns to a ghost where it would hide the train that the camera follows. */

import { CustomBlending, type MeshLambertMaterial, OneFactor, Vector3, ZeroFactor } from "three";
import { pointOn } from "../../shared/track.ts";
import type { Sight } from "../layer.ts";
import { paint } from "./solid.ts";

const FADE_S = 0.5;
/** Round the train's axis: all within the first is a ghost, and nothing beyond the second. */
const CLEAR_M = ["1.7", "2.8"];

const FRAGMENT = /* glsl */ `
  if (uVeil > 0.0) {
    // Where the line of sight through this spot comes nearest to the train's axis.
    vec3 sight = vSpot - cameraPosition, axis = uNose - uTail, tail = uTail - cameraPosition;
    float depth = length(sight);
    sight /= depth;
    vec3 across = axis - sight * dot(axis, sight);
    vec3 nearest = tail + axis * clamp(-dot(tail, across) / max(dot(across, across), 0.01), 0.0, 1.0);
    float behind = dot(nearest, sight);
    float hides = 1.0 - smoothstep(${CLEAR_M}, distance(nearest, sight * behind));
    hides *= uVeil * smoothstep(0.0, 1.5, behind - depth);
    diffuseColor.a = 1.0 - 0.6 * hides;
    #ifndef FINE
      if (hides > 0.5 && mod(gl_FragCoord.x + gl_FragCoord.y, 2.0) < 1.0) discard;
    #endif
  }`;

export class Veil {
  readonly material: MeshLambertMaterial;
  private readonly uniforms = {
    uVeil: { value: 0 },
    uNose: { value: new Vector3() },
    uTail: { value: new Vector3() },
  };
  private last_s = -Infinity;

  constructor() {
    const declarations = "uniform float uVeil; uniform vec3 uNose, uTail;";
    // Coverage needs no sorting, as blending would. The picture's own alpha must stay as it is.
    this.material = Object.assign(
      paint({ declarations, uniforms: this.uniforms, fragment: FRAGMENT }),
      {
        alphaToCoverage: true,
        blending: CustomBlending,
        blendSrc: OneFactor,
        blendDst: ZeroFactor,
        blendSrcAlpha: OneFactor,
        blendDstAlpha: OneFactor,
      },
    );
  }

  update({ moment, followed, calm }: Sight): void {
    const { uVeil, uNose, uTail } = this.uniforms;
    const train = moment.trains.get(followed ?? "");
    const now_s = performance.now() / 1000;
    const change = calm ? 1 : (now_s - this.last_s) / FADE_S;
    this.last_s = now_s;
    uVeil.value = train ? Math.min(1, uVeil.value + change) : Math.max(0, uVeil.value - change);
    if (!train) return;
    const half_m = train.vehicle.length_m / 2 - 2;
    pointOn(train.path, train.middle_m + half_m, uNose.value).y -= 2.2;
    pointOn(train.path, train.middle_m - half_m, uTail.value).y -= 2.2;
  }
}
