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
import { shaded } from "./solid.ts";

const WHITE = new Color(0xffffff);
/** If they shared it with single meshes, three.js would look up its shader anew at each change. */
const SHADOW = new MeshDepthMaterial();

export class Batch extends InstancedMesh {
  /** The id of what each instance belongs to, where one was given. */
  readonly owners: string[] = [];
  private readonly used = { matrices: { start: 0, count: 0 }, colours: { start: 0, count: 0 } };

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    super(geometry, material, Math.max(1, capacity));
    this.instanceMatrix.setUsage(DynamicDrawUsage);
    this.setColorAt(0, WHITE);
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

  put(matrix: Matrix4, colour: Color = WHITE, owner?: string): void {
    if (this.count === this.instanceMatrix.count) return;
    if (owner) this.owners[this.count] = owner;
    this.setMatrixAt(this.count, matrix);
    this.setColorAt(this.count, colour);
    this.grow(1);
  }

  /** Many at once: 16 numbers of a matrix and 3 of a colour for each. */
  putAll(matrices: Float32Array, colours: Float32Array): void {
    if (this.count + colours.length / 3 > this.instanceMatrix.count) return;
    this.instanceMatrix.array.set(matrices, 16 * this.count);
    this.instanceColor?.array.set(colours, 3 * this.count);
    this.grow(colours.length / 3);
  }

  /** Only the part in use is sent to the graphics card. */
  private grow(added: number): void {
    if (this.count === 0) {
      resend(this.instanceMatrix, this.used.matrices);
      if (this.instanceColor) resend(this.instanceColor, this.used.colours);
    }
    this.count += added;
    this.used.matrices.count = 16 * this.count;
    this.used.colours.count = 3 * this.count;
    this.visible = true;
  }
}

function resend(attribute: BufferAttribute, range: { start: number; count: number }): void {
  attribute.updateRanges[0] = range;
  attribute.needsUpdate = true;
}
