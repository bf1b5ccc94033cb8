/** How far a trip has got, and how it keeps to its plan. */

import type { Layout, Stroke } from "../diagram/layout.ts";
import type { Stay } from "../timetable/network.ts";
import type { Trip } from "../timetable/trip.ts";

export const LATE_S = 120; // as twin/analysis/observer.py

export interface Progress {
  state: "waiting" | "running" | "done";
  /** At the last time recorded. */
  delay_s: number;
  stroke: Stroke;
}

type Stays = readonly (Stay | undefined)[];

const known = new WeakMap<Stays, { trip: Trip; progress: Progress }>();

export function progressOf(layout: Layout, trip: Trip, stays: Stays = []): Progress {
  const cached = known.get(stays);
  if (cached?.trip === trip) return cached.progress;
  const [stay, planned] = [stays.at(-1), layout.stroke(trip).stops[stays.length - 1]];
  const done = stays.length >= trip.calls.length;
  const left_s = done ? null : stay?.departure_s;
  const state = done ? "done" : stays.length > 1 || left_s != null ? "running" : "waiting";
  let delay_s = 0;
  if (planned && state !== "waiting") {
    delay_s =
      left_s == null ? (stay?.arrival_s ?? 0) - planned.arrival_s : left_s - planned.departure_s;
  }
  const stroke = layout.trace(
    trip.id,
    stays.filter((stay) => stay !== undefined),
  );
  const progress: Progress = { state, delay_s, stroke };
  known.set(stays, { trip, progress });
  return progress;
}
