/** How many people are about. Only where the twin counts no passengers is it for show. */

import { MathUtils } from "three";

/** A platform fills over this time before its next train. */
const GATHER_S = 240;
/** With no train due sooner than this, nobody waits. */
const PATIENCE_S = 1800;

/** From 0 in the small hours to 1 in the morning and evening peaks. */
export function busyness(t: number): number {
  const hour = MathUtils.euclideanModulo(t / 3600, 24);
  const peaks = Math.exp(-((hour - 8) ** 2) / 2) + Math.exp(-((hour - 18) ** 2) / 3);
  const awake = MathUtils.smoothstep(hour, 4, 6.5) * (1 - 0.5 * MathUtils.smoothstep(hour, 21, 24));
  return Math.min(1, 0.5 * awake + 0.5 * peaks);
}

/** One figure for each who waits, until the platform's standing places are all taken. */
export function countedShare(waiting: number, places: number): number {
  return Math.min(1, waiting / Math.max(places, 1));
}

/** The share of a platform's standing places that are taken, by guess. */
export function waitingShare(t: number, next_t: number | undefined): number {
  if (next_t === undefined || next_t - t > PATIENCE_S) return 0;
  return Math.max(0.15, busyness(t)) * MathUtils.clamp(1 - (next_t - t) / GATHER_S, 0.3, 1);
}
