/** Coloured bands along the beams, in one draw call. From afar they keep a width in pixels. */

import {
  type Color,
  DoubleSide,
  DynamicDrawUsage,
  Float32BufferAttribute,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  MathUtils,
  Mesh,
  type PerspectiveCamera,
  ShaderMaterial,
  Vector2,
  Vector3,
} from "three";
import type { Line } from "../shared/line.ts";
import { type Beam, type Leg, pointOn } from "../shared/track.ts";
import type { Sight } from "./layer.ts";
import { BEAM_HEIGHT_M, BEAM_WIDTH_M } from "./world/dimensions.ts";

/** A rectangle of the cross-section, in metres from the middle of the beam's underside. */
export type Band = readonly [left: number, right: number, bottom: number, top: number];

export interface Style {
  /** The first is the one that widens from afar. */
  bands: Band[];
  /** Its width in the overview. Wider ones are drawn first, so that all show. */
  far_px: number;
  order: number;
}

const NEAR_PX = 2.5;
const STRIDE = 9;
const FIXED_STEP_M = 12;
/** From here on the town no longer hides a ribbon. */
const THROUGH_M = 900;

/** A band round the beam, between two shares of its height. */
export function girdle(bottom: number, top: number, proud_m: number): Band {
  const out = BEAM_WIDTH_M / 2 + proud_m;
  return [-out, out, bottom * BEAM_HEIGHT_M, top * BEAM_HEIGHT_M];
}

/** Over the top of the beam, and beside its slot for those who look from below. */
export const SADDLE: Band[] = [
  girdle(0.72, 1.1, 0.14),
  [-BEAM_WIDTH_M / 2, 0.16 - BEAM_WIDTH_M / 2, -0.1, -0.06],
  [BEAM_WIDTH_M / 2 - 0.16, BEAM_WIDTH_M / 2, -0.1, -0.06],
];

/** The part of a beam that is not in a switch, and so never bends. */
export function rigidPart({ switches }: Line, { segment, length_m }: Beam): [number, number] {
  const bent_m = (node: string) =>
    switches.find(({ id, toe }) => id === node && toe !== segment.id)?.length_m ?? 0;
  return [bent_m(segment.start), length_m - bent_m(segment.end)];
}

const VERTEX = /* glsl */ `
  attribute vec3 start, end, ink;
  attribute vec2 growth;
  uniform float least;
  varying vec3 vInk;
  void main() {
    vec3 along = normalize(end - start);
    vec3 right = normalize(cross(along, vec3(0.0, 1.0, 0.0)));
    vec3 spot = mix(start, end, position.x);
    // The least width in metres here, and by how much the band falls short of it.
    float width = least * -(viewMatrix * vec4(spot, 1.0)).z;
    vec2 extra = growth * max(vec2(0.0), width * vec2(0.5, 0.2) - abs(growth));
    extra /= max(abs(growth), 1e-6);
    spot += right * (position.z + extra.x) + along * (position.x - 0.5) * (0.1 + 0.2 * abs(extra.x));
    spot.y += position.y + extra.y;
    vInk = ink;
    gl_Position = projectionMatrix * viewMatrix * vec4(spot, 1.0);
  }`;

const FRAGMENT = /* glsl */ `
  varying vec3 vInk;
  void main() {
    gl_FragColor = vec4(vInk, 1.0);
    #include <colorspace_fragment>
  }`;

/** A tube for each band, from x = 0 to 1. `growth` leads from the band's middle to the corner. */
function tubes(bands: Band[]): InstancedBufferGeometry {
  const [positions, growth, indices]: [number[], number[], number[]] = [[], [], []];
  bands.forEach(([left, right, bottom, top], band) => {
    const corners = [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ] as const;
    corners.forEach(([z, y], corner) => {
      for (const x of [0, 1]) {
        positions.push(x, y, z);
        growth.push(...(band ? [0, 0] : [z - (left + right) / 2, y - (bottom + top) / 2]));
      }
      const [a, b] = [8 * band + 2 * corner, 8 * band + 2 * ((corner + 1) % 4)];
      indices.push(a, b, a + 1, b, b + 1, a + 1);
    });
  });
  const geometry = new InstancedBufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute(positions, 3));
  geometry.setAttribute("growth", new Float32BufferAttribute(growth, 2));
  return geometry.setIndex(indices);
}

const [from, to, size] = [new Vector3(), new Vector3(), new Vector2()];

export class Ribbons extends Mesh<InstancedBufferGeometry, ShaderMaterial> {
  private readonly far_px: number;
  private pieces!: InstancedInterleavedBuffer;
  private width_px = NEAR_PX;

  constructor({ bands, far_px, order }: Style) {
    const least = { value: 0 };
    super(
      tubes(bands),
      new ShaderMaterial({
        vertexShader: VERTEX,
        fragmentShader: FRAGMENT,
        uniforms: { least },
        side: DoubleSide,
        forceSinglePass: true,
        transparent: true, // which puts it in the order of the other overlays
        depthWrite: false,
      }),
    );
    this.far_px = far_px;
    this.renderOrder = order;
    this.frustumCulled = false;
    this.onBeforeRender = (renderer, _, camera) => {
      const { fov } = camera as PerspectiveCamera;
      const pixel = (2 * Math.tan(MathUtils.degToRad(fov / 2))) / renderer.getSize(size).y;
      least.value = this.width_px * pixel;
    };
    this.hold(new Float32Array(256 * STRIDE));
    this.reset();
  }

  reset(): void {
    this.geometry.instanceCount = 0;
  }

  /** Call it in each frame, after any change. */
  present({ distance_m }: Sight, on: boolean): void {
    this.visible = on && this.geometry.instanceCount > 0;
    const far = MathUtils.smoothstep(distance_m, 300, 2000);
    this.width_px = MathUtils.lerp(NEAR_PX, this.far_px, far);
    this.material.depthTest = distance_m < THROUGH_M;
  }

  /** Along a path, in pieces that are longer the further they are from the eye. */
  run(path: readonly Leg[], from_m: number, to_m: number, ink: Color, eye: Vector3): void {
    pointOn(path, from_m, from);
    for (let at_m = from_m; at_m < to_m - 0.01; from.copy(to)) {
      at_m = Math.min(to_m, at_m + MathUtils.clamp(from.distanceTo(eye) / 16, 4, 300));
      this.put(from, pointOn(path, at_m, to), ink);
    }
  }

  /** Along a beam, finely enough for any camera. */
  cover(beam: Beam, ink: Color, [from_m, to_m] = [0, beam.length_m]): void {
    const count = Math.ceil((to_m - from_m) / FIXED_STEP_M);
    beam.pointAt(from_m, from);
    for (let piece = 1; piece <= count; piece++, from.copy(to)) {
      this.put(from, beam.pointAt(MathUtils.lerp(from_m, to_m, piece / count), to), ink);
    }
  }

  put(start: Vector3, end: Vector3, ink: Color): void {
    const at = STRIDE * this.geometry.instanceCount++;
    if (at === this.pieces.array.length) {
      const larger = new Float32Array(2 * at);
      larger.set(this.pieces.array);
      this.hold(larger);
    }
    const { pieces } = this;
    const { array } = pieces;
    // Written out, as toArray() is several times slower.
    array[at] = start.x;
    array[at + 1] = start.y;
    array[at + 2] = start.z;
    array[at + 3] = end.x;
    array[at + 4] = end.y;
    array[at + 5] = end.z;
    array[at + 6] = ink.r;
    array[at + 7] = ink.g;
    array[at + 8] = ink.b;
    const [range] = pieces.updateRanges;
    if (range) range.count = at + STRIDE;
    else pieces.addUpdateRange(0, at + STRIDE);
    pieces.needsUpdate = true;
  }

  private hold(numbers: Float32Array): void {
    this.geometry.dispose(); // frees the smaller buffer, and the renderer's count of its pieces
    this.pieces = new InstancedInterleavedBuffer(numbers, STRIDE).setUsage(DynamicDrawUsage);
    ["start", "end", "ink"].forEach((name, i) => {
      this.geometry.setAttribute(name, new InterleavedBufferAttribute(this.pieces, 3, 3 * i));
    });
  }
}
