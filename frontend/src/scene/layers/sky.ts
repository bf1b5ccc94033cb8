/** The sky, the haze, the sun and its shadows. */

import {
  BackSide,
  Color,
  DirectionalLight,
  Fog,
  Group,
  HemisphereLight,
  MathUtils,
  Matrix4,
  Mesh,
  NoColorSpace,
  RepeatWrapping,
  type Scene,
  ShaderMaterial,
  SphereGeometry,
  Vector3,
} from "three";
import type { Layer } from "../layer.ts";
import { drawnTexture } from "../models/canvas.ts";
import { randomFor } from "../world/random.ts";
import { UP } from "../world/world.ts";

export const SUN = new Vector3(0.42, 0.6, 0.66).normalize();
const HORIZON = new Color(0xcfe0ee);
const ZENITH = new Color(0x2a7fd4);

/** Heaps of soft discs, in a square that tiles. */
function clouds() {
  const size = 512;
  const random = randomFor(7);
  const texture = drawnTexture(size, size, (pen) => {
    pen.fillRect(0, 0, size, size);
    for (let heap = 0; heap < 26; heap++) {
      const [x, y, spread] = [random() * size, random() * size, 14 + random() * 50];
      for (let puff = 0; puff < spread; puff++) {
        const px = x + (random() - random()) * spread;
        const py = y + (random() - random()) * spread * 0.6;
        const radius = 4 + random() * 13;
        const fade = pen.createRadialGradient(0, 0, 0, 0, 0, radius);
        fade.addColorStop(0, "#ffffff70");
        fade.addColorStop(1, "#ffffff00");
        pen.fillStyle = fade;
        for (const dx of [-size, 0, size]) {
          for (const dy of [-size, 0, size]) {
            pen.setTransform(1, 0, 0, 1, px + dx, py + dy);
            pen.fillRect(-radius, -radius, 2 * radius, 2 * radius);
          }
        }
      }
    }
  });
  texture.wrapS = RepeatWrapping;
  texture.wrapT = RepeatWrapping;
  texture.colorSpace = NoColorSpace;
  return texture;
}

function dome(): Mesh {
  const material = new ShaderMaterial({
    side: BackSide,
    depthWrite: false,
    uniforms: {
      horizon: { value: HORIZON },
      zenith: { value: ZENITH },
      clouds: { value: clouds() },
    },
    vertexShader: /* glsl */ `
      varying vec3 vRay;
      void main() {
        vRay = position;
        gl_Position = (projectionMatrix * vec4(mat3(viewMatrix) * position, 0.0)).xyww;
        gl_Position.z *= 0.999999;
      }`,
    fragmentShader: /* glsl */ `
      uniform vec3 horizon, zenith;
      uniform sampler2D clouds;
      varying vec3 vRay;
      void main() {
        vec3 ray = normalize(vRay);
        float up = max(ray.y, 0.0);
        vec3 colour = mix(zenith, horizon, exp(-up * 6.5));
        float cloud = texture2D(clouds, ray.xz / (up + 0.16) * 0.17).r;
        colour = mix(colour, vec3(1.0), smoothstep(0.1, 0.95, cloud) * smoothstep(0.02, 0.14, up) * 0.9);
        gl_FragColor = vec4(colour, 1.0);
        #include <colorspace_fragment>
      }`,
  });
  const mesh = new Mesh(new SphereGeometry(1, 16, 8), material);
  mesh.frustumCulled = false;
  // After everything solid, so that only the pixels left over are shaded.
  mesh.renderOrder = 2;
  return mesh;
}

export function sky(): Layer {
  const sun = new DirectionalLight(0xfff3e0, 2.5);
  const object = new Group().add(
    dome(),
    sun,
    sun.target,
    new HemisphereLight(0xd6e6ff, 0xbfc0b0, 1.5),
  );
  const fog = new Fog(HORIZON);
  const sunward = new Matrix4().lookAt(SUN, new Vector3(), UP);
  const inverse = sunward.clone().invert();
  object.addEventListener("added", () => {
    (object.parent as Scene).fog = fog;
  });
  return {
    object,
    update({ target, distance_m, quality }) {
      fog.near = distance_m * 0.7;
      fog.far = 7500 + distance_m * 2.2;
      sun.castShadow = quality.shadowPx > 0;
      if (!sun.castShadow) return;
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
      sun.target.position
        .copy(target)
        .applyMatrix4(inverse)
        .divideScalar(texel_m)
        .round()
        .multiplyScalar(texel_m)
        .applyMatrix4(sunward);
      sun.position.copy(sun.target.position).addScaledVector(SUN, 2 * half_m);
      Object.assign(shadow.camera, {
        left: -half_m,
        right: half_m,
        top: half_m,
        bottom: -half_m,
        far: 4 * half_m,
      });
      shadow.camera.updateProjectionMatrix();
      shadow.normalBias = texel_m * 1.5;
      shadow.bias = -0.0002;
      shadow.intensity = 0.85 * (1 - MathUtils.smoothstep(distance_m, 900, 1800));
      shadow.autoUpdate = shadow.intensity > 0 || !shadow.map;
    },
  };
}
