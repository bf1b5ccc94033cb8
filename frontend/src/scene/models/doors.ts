/** How far doors stand open. Frames give only the phase, so the slide is timed here. */

import { MathUtils } from "three";

const SLIDING: Record<string, number> = { opening: 1, closing: -1, failed: 0 };

export class DoorSlides {
  private readonly slide_s: number;
  private readonly shares = new Map<string, number>();
  private t = 0;

  constructor(slide_s = 3) {
    this.slide_s = slide_s;
  }

  /** Doors that have failed stay where they are. */
  advance(t: number, owners: readonly { id: string; doors?: string }[]): void {
    const step = Math.abs(t - this.t) / this.slide_s;
    this.t = t;
    for (const { id, doors = "closed" } of owners) {
      const moving = SLIDING[doors];
      const share = moving === undefined ? Number(doors === "open") : this.of(id) + moving * step;
      this.shares.set(id, MathUtils.clamp(share, 0, 1));
    }
  }

  /** 0 closed, 1 open. */
  of(owner: string): number {
    return this.shares.get(owner) ?? 0;
  }
}
