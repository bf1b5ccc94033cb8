/** The sky, the haze, the sun and its shadows, from the twin's clock and weather. */

import {
  DirectionalLight,
  Fog,
  Group,
  HemisphereLight,
  MathUtils,
  Matrix4,
  type Scene,
  Vector3,
} from "three";
import type { Layer, Sight } from "../layer.ts";
import { AIR } from "../models/air.ts";
import { dome, simplify } from "../models/dome.ts";
import { Daylight, type Elements, sunAt } from "../world/daylight.ts";
import { UP } from "../world/world.ts";

/** Towards the light in the last picture: the sun, or the moon. */
export const SUN = sunAt(8 * 3600);
/** The sun moves in steps, between which the edges of shadows keep still. */
const SUN_STEP_S = 10;
const WEATHER_CHANGE_S = 2;
/** How far one sees beyond what the camera looks at. */
const SIGHT_M = { clear: 9000, rain: 2200, snow: 1100, fog: 300 };
const KINDS = ["rain", "snow", "fog"] as const;
/** Shaders lose precision in large numbers, so their clocks start again after this. */
const WRAP = { time_s: 7200, drift_m: 200_000 };
const CENTRE = new Vector3();
const sunward = new Matrix4();
const inverse = new Matrix4();

function castShadows(sun: DirectionalLight, { target, distance_m, quality }: Sight): void {
  const { shadow } = sun;
  if (shadow.mapSize.x !== quality.shadowPx) {
    shadow.mapSize.setScalar(quality.shadowPx);
    shadow.map?.dispose();
    shadow.map = null;
  }
  // The shadowed square grows in steps and moves by whole texels, or its edges would crawl.
  const wanted_m = MathUtils.clamp((distance_m + 50) * (0.4 + 1.6 * quality.reach), 100, 1500);
  const half_m = 1.5 ** Math.ceil(Math.log(wanted_m) / Math.log(1.5));
  const texel_m = (2 * half_m) / quality.shadowPx;
  inverse.copy(sunward.lookAt(SUN, CENTRE, UP)).invert();
  sun.target.position
    .copy(target)
    .applyMatrix4(inverse)
    .divideScalar(texel_m)
    .round()
    .multiplyScalar(texel_m)
    .applyMatrix4(sunward);
  sun.position.copy(sun.target.position).addScaledVector(SUN, 2 * half_m);
  const { camera } = shadow;
  camera.left = camera.bottom = -half_m;
  camera.right = camera.top = half_m;
  camera.far = 4 * half_m;
  camera.updateProjectionMatrix();
  shadow.normalBias = texel_m * 1.5;
  shadow.bias = -0.0002;
  shadow.intensity = 0.92 * (1 - MathUtils.smoothstep(distance_m, 900, 1800));
  shadow.autoUpdate = shadow.intensity > 0 || !shadow.map;
}

export function sky(): Layer {
  const light = new Daylight();
  const elements: Elements = { rain: 0, snow: 0, fog: 0 };
  const sun = new DirectionalLight(0xffffff, 1);
  const ambient = new HemisphereLight(0xffffff, 0xffffff, 1);
  const vault = dome(light);
  const object = new Group().add(vault, sun, sun.target, ambient);
  const fog = new Fog(0);
  object.addEventListener("added", () => {
    (object.parent as Scene).fog = fog;
  });
  let last_s = -Infinity;
  let [time_s, drift_m, wind_mps] = [0, 0, 0];
  return {
    object,
    update(sight) {
      const { weather } = sight.moment.frame;
      const { calm } = sight;
      const now_s = performance.now() / 1000;
      const change = calm ? 1 : Math.min(1, (now_s - last_s) / WEATHER_CHANGE_S);
      const step_s = calm ? 0 : Math.min(now_s - last_s, 1);
      last_s = now_s;
      let haze = 1 / SIGHT_M.clear;
      for (const kind of KINDS) {
        elements[kind] += MathUtils.clamp(
          +(weather.sky === kind) - elements[kind],
          -change,
          change,
        );
        haze += elements[kind] / SIGHT_M[kind];
      }
      wind_mps += (weather.wind_mps - wind_mps) * change;
      time_s = (time_s + step_s) % WRAP.time_s;
      drift_m = (drift_m + step_s * (1 + wind_mps)) % WRAP.drift_m;

      light.set(Math.floor(sight.moment.t / SUN_STEP_S) * SUN_STEP_S, elements);
      SUN.copy(light.source);
      sun.color.copy(light.direct);
      ambient.color.copy(light.above);
      ambient.groundColor.copy(light.below);
      fog.color.copy(light.horizon);
      fog.near = sight.distance_m * (0.7 - 0.5 * light.overcast) - (0.25 * light.overcast) / haze;
      fog.far = 1 / haze + sight.distance_m * 2.4;

      AIR.uTime.value = time_s;
      AIR.uDrift.value = drift_m;
      AIR.uWind.value = wind_mps;
      AIR.uLamps.value = light.lamps;
      AIR.uRain.value = elements.rain;
      AIR.uSnow.value = elements.snow;
      AIR.uSight.value = fog.far;
      AIR.uSource.value.copy(SUN);
      AIR.uDirect.value.copy(light.direct);
      AIR.uZenith.value.copy(light.zenith);
      AIR.uHorizon.value.copy(light.horizon);
      vault.material.uniforms.uCover?.value.set(light.overcast, light.stars, elements.fog);

      sun.castShadow = sight.quality.shadowPx > 0;
      simplify(vault.material, sun.castShadow, light.stars > 0);
      if (sun.castShadow) castShadows(sun, sight);
      else sun.position.copy(sun.target.position).add(SUN);
      sun.updateMatrixWorld();
      sun.target.updateMatrixWorld();
    },
  };
}
