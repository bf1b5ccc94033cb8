/** The broad bands under the lines of trips that run coupled. */

import { t } from "../i18n/index.ts";
import { spanOf, virtualOf } from "../timetable/coupling.ts";
import type { CouplingPlace, Trip } from "../timetable/trip.ts";
import type { Layout, Stroke } from "./layout.ts";
import type { Lines } from "./paint.ts";

const BANDS = { virtual: "#f07ad066", mechanical: "#f0a04b66" };
const KINDS = ["virtual", "mechanical"] as const;

/** The part of a stroke between two times. */
function cut(stroke: Stroke, from_s: number, to_s: number): Stroke {
  const pieces = stroke.pieces.map((piece) => {
    const kept: number[] = [];
    for (let i = 2; i < piece.length; i += 2) {
      const [t0 = 0, y0 = 0, t1 = 0, y1 = 0] = piece.slice(i - 2, i + 2);
      if (t1 <= from_s || t0 >= to_s) continue;
      const at = (s: number) => [s, y0 + ((y1 - y0) * (s - t0)) / (t1 - t0 || 1)];
      kept.push(...at(Math.max(t0, from_s)), ...(t1 > to_s ? at(to_s) : [t1, y1]));
    }
    return kept;
  });
  return { ...stroke, pieces: pieces.filter((piece) => piece.length), from_s, to_s };
}

/** Joining or parting on the move is drawn halfway to the next call. */
export function coupledStroke(layout: Layout, trip: Trip): Stroke | null {
  const stroke = layout.stroke(trip);
  const coupling = virtualOf(trip);
  const span = coupling && spanOf(trip, coupling);
  if (!coupling || !span) return trip.coupling?.how === "mechanical" ? stroke : null;
  const time_s = (index: number, place: CouplingPlace, side: "arrival_s" | "departure_s") => {
    const [here, next] = stroke.stops.slice(index);
    if (here && next && place === "moving") return (here.departure_s + next.arrival_s) / 2;
    return here?.[side] ?? 0;
  };
  const from_s = time_s(span[0], coupling.joins, "arrival_s");
  return cut(stroke, from_s, time_s(span[1], coupling.parts, "departure_s"));
}

export function coupledLines(layout: Layout, trips: readonly Trip[]): Lines[] {
  return KINDS.map((how) => ({
    strokes: trips
      .filter((trip) => trip.coupling?.how === how)
      .flatMap((trip) => coupledStroke(layout, trip) ?? []),
    colour: BANDS[how],
    width: 7,
  }));
}

/** Only the kinds that these trips have. */
export function coupledLegend(trips: readonly Trip[]): [string, string][] {
  return KINDS.filter((how) => trips.some((trip) => trip.coupling?.how === how)).map((how) => [
    BANDS[how].slice(0, 7),
    t(`pairing.${how}`),
  ]);
}
