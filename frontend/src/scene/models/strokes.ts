/** Straight coloured lines of a width in pixels, in one draw call. */

import type { Color, InterleavedBufferAttribute, Vector3 } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";

export class Strokes extends LineSegments2 {
  constructor(capacity: number, linewidth: number, opacity: number) {
    const numbers = () => new Float32Array(6 * Math.max(1, capacity));
    super(
      new LineSegmentsGeometry().setPositions(numbers()).setColors(numbers()),
      new LineMaterial({ vertexColors: true, transparent: true, linewidth, opacity }),
    );
    this.frustumCulled = false;
    this.reset();
  }

  reset(): void {
    this.geometry.instanceCount = 0;
    this.visible = false;
  }

  put(from: Vector3, to: Vector3, colour: Color): void {
    const at = 6 * this.geometry.instanceCount++;
    this.write("instanceStart", at, from, to);
    this.write("instanceColorStart", at, colour, colour);
    this.visible = true;
  }

  private write(name: string, at: number, ...ends: (Vector3 | Color)[]): void {
    const { data } = this.geometry.getAttribute(name) as InterleavedBufferAttribute;
    for (const [i, end] of ends.entries()) end.toArray(data.array, at + 3 * i);
    data.needsUpdate = true;
  }
}
