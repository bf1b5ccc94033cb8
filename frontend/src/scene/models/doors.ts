/** How far each train's doors stand open. Frames give only the phase, so the slide is timed here. */

import { MathUtils } from "three";
import type { Moment } from "../../shared/playback.ts";

const SLIDE_S = 3;

export class DoorSlides {
  private readonly shares = new Map<string, number>();
  private t = 0;

  advance({ t, trains }: Moment): void {
    const step = Math.abs(t - this.t) / SLIDE_S;
    this.t = t;
    for (const [id, { view }] of trains) {
      const moving = { opening: step, closing: -step }[view.doors];
      const share = moving === undefined ? Number(view.doors === "open") : this.of(id) + moving;
      this.shares.set(id, MathUtils.clamp(share, 0, 1));
    }
  }

  /** 0 closed, 1 open. */
  of(train: string): number {
    return this.shares.get(train) ?? 0;
  }
}
