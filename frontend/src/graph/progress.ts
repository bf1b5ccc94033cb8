/** How far a trip has got, and how it keeps to its plan. */

import type { Layout, Stroke } from "../diagram/layout.ts";
import type { Stay } from "../timetable/network.ts";
import type { Trip } from "../timetable/trip.ts";

export interface Progress {
  state: "waiting" | "running" | "done";
  delay_s: number;
  stroke: Stroke;
}

type Stays = readonly (Stay | undefined)[];

const finished = new WeakMap<Stays, Stroke>();

/** A train that is overdue grows later by the second, and one at a platform is drawn up to now. */
export function progressOf(layout: Layout, trip: Trip, stays: Stays, now_s: number): Progress {
  const last = stays.at(-1);
  const { stops, from_s } = layout.stroke(trip);
  const [here, next] = last ? stops.slice(stays.length - 1) : [];
  const trace = (left_s: number | null) =>
    layout.trace(
      trip.id,
      stays.flatMap((stay) =>
        stay && stay === last ? { ...stay, departure_s: left_s } : (stay ?? []),
      ),
    );
  if (!last || !here)
    return { state: "waiting", delay_s: Math.max(now_s - from_s, 0), stroke: trace(null) };
  const arrived_s = last.arrival_s ?? now_s;
  if (!next) {
    const stroke = finished.get(stays) ?? trace(null);
    finished.set(stays, stroke);
    return { state: "done", delay_s: arrived_s - here.arrival_s, stroke };
  }
  if (last.departure_s !== null) {
    const delay_s = Math.max(last.departure_s - here.departure_s, now_s - next.arrival_s);
    return { state: "running", delay_s, stroke: trace(last.departure_s) };
  }
  const delay_s = Math.max(arrived_s - here.arrival_s, now_s - here.departure_s);
  return { state: stays.length > 1 ? "running" : "waiting", delay_s, stroke: trace(now_s) };
}
