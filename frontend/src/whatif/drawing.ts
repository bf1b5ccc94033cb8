/** An option's running as a train graph. */

import type { Layout, Stroke } from "../diagram/layout.ts";
import { type Drawing, INK } from "../diagram/paint.ts";
import type { Stay } from "../timetable/network.ts";
import { LATE_S } from "../timetable/trip.ts";
import type { Origin, Outcome, RunCall } from "./api.ts";

export interface TripRun {
  id: string;
  planned: Stay[];
  /** A call that nobody made breaks the line. */
  pieces: Stay[][];
  late: boolean;
}

/** Lines go on from what had been run before the fork. A train that is stuck is drawn to the end. */
export function runsOf({ calls, until_t }: Outcome, before: Origin["calls"]): TripRun[] {
  const trips = new Map<string, { own: RunCall[]; stays: Map<number, Stay> }>();
  const tripOf = (id: string) => {
    const trip = trips.get(id) ?? { own: [] as RunCall[], stays: new Map<number, Stay>() };
    trips.set(id, trip);
    return trip;
  };
  for (const [id, number, station, arrival_s, departure_s] of before) {
    tripOf(id).stays.set(number, { station, arrival_s, departure_s });
  }
  for (const call of calls) {
    const [id, number, station, , , arrived_s, departure_s, , , given_up] = call;
    const { own, stays } = tripOf(id);
    const arrival_s = arrived_s ?? stays.get(number)?.arrival_s ?? null;
    const last = stays.get(number - 1);
    own.push(call);
    if ((arrival_s ?? departure_s) !== null) stays.set(number, { station, arrival_s, departure_s });
    else if (last && !given_up) last.departure_s ??= until_t;
  }
  return [...trips].map(([id, { own, stays }]) => {
    const pieces: Stay[][] = [];
    for (const [number, stay] of [...stays].sort(([a], [b]) => a - b)) {
      if (!stays.has(number - 1)) pieces.push([]);
      pieces.at(-1)?.push(stay);
    }
    const lateness = own.map(([, number, , arrival_s, departure_s, arrived_s, departed_s]) =>
      number && arrived_s !== null ? arrived_s - arrival_s : (departed_s ?? until_t) - departure_s,
    );
    const planned = own.map(([, , station, arrival_s, departure_s]) => ({
      station,
      arrival_s,
      departure_s,
    }));
    return { id, planned, pieces, late: lateness.some((late_s) => late_s >= LATE_S) };
  });
}

export function drawingOf(layout: Layout, outcome: Outcome, before: Origin["calls"]): Drawing {
  const runs = runsOf(outcome, before);
  const actual = (late: boolean): Stroke[] =>
    runs
      .filter((run) => run.late === late)
      .flatMap(({ id, pieces }) => pieces.map((stays) => layout.trace(id, stays)));
  const planned = runs.flatMap(({ id, planned }) =>
    planned.length ? layout.trace(id, planned) : [],
  );
  return {
    lines: [
      { strokes: planned, colour: INK.planned },
      { strokes: actual(false), colour: INK.actual },
      { strokes: actual(true), colour: INK.late },
    ],
    now_s: outcome.from_t,
  };
}
