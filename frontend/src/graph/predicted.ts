/** Predicted running, as lines that carry on from where each trip has really got to. */

import type { PredictedTrip } from "../advice/foresight.ts";
import type { Layout, Stroke } from "../diagram/layout.ts";
import type { Stay } from "../timetable/network.ts";

export const PREDICTED_INK = "#f08cff";

/** A trip that is turned short gives a line on each side of the stations that it does not serve. */
export function predictedStrokes(
  layout: Layout,
  { trip, calls }: PredictedTrip,
  actual: readonly (Stay | undefined)[],
): Stroke[] {
  const [here, reached] = [actual.at(-1), actual.length - 1];
  const runs: Stay[][] = [here && calls.some(([call]) => call === reached + 1) ? [here] : []];
  for (const [call, station, arrival_s, departure_s] of calls) {
    if (call === reached && here?.departure_s === null && departure_s !== null) {
      runs[0] = [{ ...here, departure_s }];
    } else if (call > reached) {
      if (arrival_s === null) runs.push([]);
      if ((arrival_s ?? departure_s) !== null)
        runs.at(-1)?.push({ station, arrival_s, departure_s });
    }
  }
  return runs.filter((stays) => stays.length > 1).map((stays) => layout.trace(trip, stays));
}
