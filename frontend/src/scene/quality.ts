/** Trades detail for frame rate, to suit the device. */

export interface Quality {
  name: string;
  /** The most device pixels per CSS pixel. */
  pixelRatio: number;
  /** The side of the shadow map; 0 for no shadows. */
  shadowPx: number;
  /** Scales how far away scenery is still drawn. */
  reach: number;
}

export const QUALITIES: readonly Quality[] = [
  { name: "minimal", pixelRatio: 0.75, shadowPx: 0, reach: 0.3 },
  { name: "low", pixelRatio: 1, shadowPx: 1024, reach: 0.45 },
  { name: "medium", pixelRatio: 1.5, shadowPx: 2048, reach: 0.7 },
  { name: "high", pixelRatio: 2, shadowPx: 4096, reach: 1 },
];

/** A phone or tablet, or a computer with little memory or few cores. */
export function isModest(): boolean {
  const { deviceMemory = 8, hardwareConcurrency } = navigator as {
    deviceMemory?: number;
  } & Navigator;
  return matchMedia("(pointer: coarse)").matches || deviceMemory < 4 || hardwareConcurrency < 4;
}

const WINDOW_S = 3;
const WINDOW_FRAMES = 7;

/** Steps down when frames are slow, and back up, no higher than it began, when they are quick. */
export class Governor {
  private level: number;
  private readonly ceiling: number;
  private readonly pinned: boolean;
  private readonly slow_s: number;
  private frames_s: number[] = [];
  /** Quick windows needed before a step up. It doubles each time, so the level settles. */
  private patience = 2;
  private quickWindows = 0;

  /**
   * A `choice` that names a quality fixes it. Software rendering aims at a few frames a second.
   * A modest device stays below the top, for its battery's sake.
   */
  constructor(software: boolean, choice: string | null, modest = false) {
    const chosen = QUALITIES.findIndex(({ name }) => name === choice);
    this.pinned = chosen >= 0;
    this.ceiling = software ? 1 : QUALITIES.length - (modest ? 2 : 1);
    this.level = this.pinned ? chosen : this.ceiling;
    this.slow_s = software ? 1 / 2.5 : 1 / 27;
  }

  get quality(): Quality {
    return QUALITIES[this.level] as Quality;
  }

  record(frame_s: number): void {
    if (this.pinned) return;
    this.frames_s.push(frame_s);
    if (this.frames_s.length < WINDOW_FRAMES) return;
    if (this.frames_s.reduce((sum, s) => sum + s) < WINDOW_S) return;
    const median_s = this.frames_s.sort((a, b) => a - b)[this.frames_s.length >> 1] as number;
    this.frames_s = [];
    this.quickWindows = median_s < this.slow_s / 2 ? this.quickWindows + 1 : 0;
    if (median_s > this.slow_s && this.level > 0) {
      this.level--;
    } else if (this.quickWindows >= this.patience && this.level < this.ceiling) {
      this.level++;
      this.patience *= 2;
      this.quickWindows = 0;
    }
  }
}
