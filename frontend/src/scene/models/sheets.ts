/** Flat, see-through coloured shapes that are listed afresh each frame, in one draw call. */

import {
  BufferAttribute,
  BufferGeometry,
  type Color,
  DoubleSide,
  DynamicDrawUsage,
  Mesh,
  MeshBasicMaterial,
  type Vector3,
} from "three";

export class Sheets extends Mesh<BufferGeometry, MeshBasicMaterial> {
  /** `capacity` counts quadrilaterals. */
  constructor(capacity: number, opacity: number) {
    const numbers = () =>
      new BufferAttribute(new Float32Array(18 * capacity), 3).setUsage(DynamicDrawUsage);
    super(
      new BufferGeometry().setAttribute("position", numbers()).setAttribute("color", numbers()),
      new MeshBasicMaterial({
        vertexColors: true,
        side: DoubleSide,
        transparent: true,
        opacity,
        depthWrite: false,
        forceSinglePass: true,
        fog: false,
      }),
    );
    this.frustumCulled = false;
    this.reset();
  }

  reset(): void {
    this.geometry.setDrawRange(0, 0);
    this.visible = false;
  }

  put([a, b, c, d]: [Vector3, Vector3, Vector3, Vector3], colour: Color): void {
    const position = this.geometry.getAttribute("position");
    const color = this.geometry.getAttribute("color");
    for (const { x, y, z } of [a, b, c, a, c, d]) {
      const at = this.geometry.drawRange.count++;
      position.setXYZ(at, x, y, z);
      color.setXYZ(at, colour.r, colour.g, colour.b);
    }
    position.needsUpdate = true;
    color.needsUpdate = true;
    this.visible = true;
  }
}
