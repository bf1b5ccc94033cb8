/** Many copies of one shape in one draw call, listed afresh whenever they change. */

import {
  type BufferAttribute,
  type BufferGeometry,
  Color,
  DynamicDrawUsage,
  InstancedMesh,
  type Material,
  type Matrix4,
  MeshDepthMaterial,
} from "three";
import { paint, shaded } from "./solid.ts";

const WHITE = new Color(0xffffff);
/** If they shared it with single meshes, three.js would look up its shader anew at each change. */
const SHADOW = new MeshDepthMaterial();
/** For batches alone, likewise. Those that share it are drawn without setting its uniforms again. */
export const PAINT = paint();
const rgb = [0, 0, 0];

export class Batch extends InstancedMesh {
  /** The id of what each instance belongs to, where one was given. */
  readonly owners: string[] = [];
  private readonly colours: BufferAttribute;

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    super(geometry, material, Math.max(1, capacity));
    this.instanceMatrix.setUsage(DynamicDrawUsage);
    this.setColorAt(0, WHITE);
    this.colours = this.instanceColor as BufferAttribute;
    this.frustumCulled = false;
    this.customDepthMaterial = SHADOW;
    this.reset();
    shaded(this);
  }

  reset(): void {
    this.count = 0;
    this.owners.length = 0;
    this.visible = false;
  }

  /** Only what differs from the last listing is sent to the graphics card. */
  put(matrix: Matrix4, colour: Color = WHITE, owner?: string): void {
    if (this.count === this.instanceMatrix.count) return;
    if (owner) this.owners[this.count] = owner;
    write(this.instanceMatrix, this.count, matrix.elements);
    write(this.colours, this.count, colour.toArray(rgb));
    this.count++;
    this.visible = true;
  }

  /** Many at once: 16 numbers of a matrix and 3 of a colour for each. */
  putAll(matrices: Float32Array, colours: Float32Array): void {
    const count = this.count + colours.length / 3;
    if (count > this.instanceMatrix.count) return;
    this.instanceMatrix.array.set(matrices, 16 * this.count);
    this.colours.array.set(colours, 3 * this.count);
    resend(this.instanceMatrix, count);
    resend(this.colours, count);
    this.count = count;
    this.visible = true;
  }
}

function write(attribute: BufferAttribute, index: number, numbers: number[]): void {
  const { array, itemSize } = attribute;
  let changed = false;
  for (let i = 0, at = index * itemSize; i < itemSize; i++, at++) {
    const before = array[at];
    array[at] = numbers[i] as number;
    changed ||= array[at] !== before;
  }
  if (changed) resend(attribute, index + 1);
}

/** The renderer removes the range once it has sent these first items. */
function resend(attribute: BufferAttribute, items: number): void {
  const range = attribute.updateRanges[0];
  if (range) range.count = Math.max(range.count, items * attribute.itemSize);
  else attribute.addUpdateRange(0, items * attribute.itemSize);
  attribute.needsUpdate = true;
}
