/** Straight coloured lines of a width in pixels, in one draw call. */

import type { Color, InterleavedBuffer, InterleavedBufferAttribute, Vector3 } from "three";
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
    const [ends, inks] = [this.buffer("instanceStart"), this.buffer("instanceColorStart")];
    from.toArray(ends.array, at);
    to.toArray(ends.array, at + 3);
    colour.toArray(inks.array, at);
    colour.toArray(inks.array, at + 3);
    ends.needsUpdate = inks.needsUpdate = this.visible = true;
  }

  private buffer(name: string): InterleavedBuffer {
    return (this.geometry.getAttribute(name) as InterleavedBufferAttribute).data;
  }
}
