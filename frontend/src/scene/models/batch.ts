/** Many copies of one shape in one draw call, listed afresh whenever they change. */

import {
  type BufferGeometry,
  Color,
  DynamicDrawUsage,
  InstancedMesh,
  type Material,
  type Matrix4,
} from "three";
import { shaded } from "./solid.ts";

const WHITE = new Color(0xffffff);

export class Batch extends InstancedMesh {
  /** The id of what each instance belongs to, where one was given. */
  readonly owners: string[] = [];

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    super(geometry, material, Math.max(1, capacity));
    this.instanceMatrix.setUsage(DynamicDrawUsage);
    this.setColorAt(0, WHITE);
    this.frustumCulled = false;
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
    this.visible = true;
    if (this.count++ > 0) return;
    this.instanceMatrix.needsUpdate = true;
    if (this.instanceColor) this.instanceColor.needsUpdate = true;
  }
}
