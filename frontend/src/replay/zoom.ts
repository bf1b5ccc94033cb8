/** The part of a day that the timeline shows, its ticks, and its markers. */

import type { Span } from "./recordings.ts";

export interface Zoom {
  from_t: number;
  span_s: number;
}

export const SHORTEST_S = 120;
const LONGEST_S = 86_400;
const MARGIN = 0.03;
const TICKS_S = [10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14_400, 21_600];

/** Within the limits, and with as much of what was recorded in view as there can be. */
export function held({ from_t, span_s: wanted_s }: Zoom, [first, last]: Span): Zoom {
  const span_s = Math.min(Math.max(wanted_s, SHORTEST_S), LONGEST_S / (1 - 2 * MARGIN));
  const [a, b] = [first - MARGIN * span_s, last - (1 - MARGIN) * span_s];
  const within = Math.min(Math.max(from_t, Math.min(a, b)), Math.max(a, b));
  return { from_t: Math.max(within, Math.min(first, 0)), span_s };
}

export function whole(extent: Span): Zoom {
  return held({ from_t: extent[0], span_s: (extent[1] - extent[0]) / (1 - 2 * MARGIN) }, extent);
}

/** The time `about` stays where it is. */
export function zoomed(zoom: Zoom, factor: number, about: number, extent: Span): Zoom {
  const { span_s } = held({ ...zoom, span_s: zoom.span_s * factor }, extent);
  return held({ from_t: about - ((about - zoom.from_t) * span_s) / zoom.span_s, span_s }, extent);
}

export function showing(zoom: Zoom, t: number, extent: Span): Zoom {
  const inside = t >= zoom.from_t && t <= zoom.from_t + zoom.span_s;
  return inside ? zoom : held({ ...zoom, from_t: t - zoom.span_s / 2 }, extent);
}

/** Round times, at most about `most` of them. */
export function ticksOf({ from_t, span_s }: Zoom, most: number): number[] {
  const step_s = TICKS_S.find((step_s) => span_s / step_s <= most) ?? LONGEST_S / 2;
  const first = Math.ceil(from_t / step_s) * step_s;
  const length = Math.floor((from_t + span_s - first) / step_s) + 1;
  return Array.from({ length }, (_, i) => first + i * step_s);
}

/** What is in view, in as many groups as there is room for. Groups stay the same while panning. */
export function grouped<T extends { t: number }>(items: T[], zoom: Zoom, slots: number): T[][] {
  const groups = new Map<number, T[]>();
  for (const item of items) {
    if (item.t < zoom.from_t || item.t > zoom.from_t + zoom.span_s) continue;
    const slot = Math.floor((item.t / zoom.span_s) * slots);
    const group = groups.get(slot) ?? [];
    groups.set(slot, group);
    group.push(item);
  }
  return [...groups.values()];
}
