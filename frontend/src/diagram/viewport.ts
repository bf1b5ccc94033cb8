/** Which part of the day and of the line a diagram shows, and where that is on the screen. */

import { computed, signal } from "@preact/signals";
import { LAST_S } from "../timetable/trip.ts";

export const AXIS_PX = 26;
const ABOVE_PX = AXIS_PX + 34; // room for trip numbers
const BELOW_PX = 36;
const LEAST_SPAN_S = 240;
const MARGIN_S = 1800;

export interface Scale {
  left: number;
  width: number;
  height: number;
  from_s: number;
  to_s: number;
  px_per_s: number;
  x(t: number): number;
  y(y: number): number;
}

export class Viewport {
  readonly size = signal({ width: 800, height: 400, left: 120 });
  readonly time = signal({ from_s: 6 * 3600, span_s: 3600 });
  readonly distance = signal({ top: 0, span: 1 });

  /** Whether the view keeps to a clock. Zooming does not end that; going elsewhere does. */
  readonly following = signal(false);

  readonly scale = computed((): Scale => {
    const { width, height, left } = this.size.value;
    const { from_s, span_s } = this.time.value;
    const { top, span } = this.distance.value;
    const px_per_s = Math.max(width - left, 1) / span_s;
    const tall = (height - ABOVE_PX - BELOW_PX) / span;
    const x = (t: number) => left + (t - from_s) * px_per_s;
    const y = (y: number) => ABOVE_PX + (y - top) * tall;
    return { left, width, height, from_s, to_s: from_s + span_s, px_per_s, x, y };
  });

  show(from_s: number, wanted_s = this.time.peek().span_s): void {
    const span_s = Math.min(Math.max(wanted_s, LEAST_SPAN_S), LAST_S);
    const latest_s = LAST_S + MARGIN_S - span_s;
    this.time.value = { from_s: Math.min(Math.max(from_s, -MARGIN_S), latest_s), span_s };
  }

  fit(from_s: number, to_s: number): void {
    const span_s = to_s - from_s;
    this.leaveFor(from_s - 0.04 * span_s, 1.08 * span_s);
    this.distance.value = { top: 0, span: 1 };
  }

  /** Brings a time into view, with room after it. */
  reveal(t: number): void {
    const { from_s, span_s } = this.time.peek();
    if (t < from_s || t > from_s + 0.9 * span_s) this.leaveFor(t - span_s / 4);
  }

  pan(dx: number, dy: number): void {
    const scale = this.scale.peek();
    const { top, span } = this.distance.peek();
    this.leaveFor(scale.from_s - dx / scale.px_per_s);
    this.showDistance(top - dy / (scale.y(1) - scale.y(0)), span);
  }

  /** Keeps the time at pixel `x` where it is. */
  zoom(factor: number, x?: number): void {
    const { left, width } = this.size.peek();
    const { from_s, span_s } = this.time.peek();
    const share = x === undefined ? 0.5 : (x - left) / (width - left);
    const next_s = Math.min(Math.max(span_s / factor, LEAST_SPAN_S), LAST_S);
    this.show(from_s + share * (span_s - next_s), next_s);
  }

  zoomDistance(factor: number, y: number): void {
    const { top, span } = this.distance.peek();
    const share = (y - ABOVE_PX) / (this.size.peek().height - ABOVE_PX - BELOW_PX);
    const next = Math.min(Math.max(span / factor, 0.05), 1);
    this.showDistance(top + share * (span - next), next);
  }

  private leaveFor(from_s: number, span_s?: number): void {
    this.following.value = false;
    this.show(from_s, span_s);
  }

  private showDistance(top: number, span: number): void {
    this.distance.value = { top: Math.min(Math.max(top, 0), 1 - span), span };
  }
}

/** The smallest round number of seconds that is at least this many pixels wide. */
export function roundStep_s(scale: Scale, pixels: number): number {
  const steps = [1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14_400];
  return steps.find((step) => step * scale.px_per_s >= pixels) ?? 21_600;
}
