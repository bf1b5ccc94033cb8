/**
 * A line for the planning tests. Each hop takes 100 s, and each station has a dwell of 30 s.
 *
 *   A === B === C === D
 *          \=== E
 */

import { Network } from "../src/timetable/network.ts";
import type { Trip } from "../src/timetable/trip.ts";
import { lineOf } from "./support.ts";

const KM = { A: 0, B: 1, C: 2, D: 4, E: 2 };

export const network = new Network(
  lineOf({ stations: Object.entries(KM).map(([id, km]) => ({ id, name: id, km, dwell_s: 30 })) }),
  ["AB", "BA", "BC", "CB", "CD", "DC", "BE", "EB"].map(([from = "", to = ""]) => ({
    from,
    to,
    seconds: 100,
  })),
);

/** From A to D. Its times are 0, 100, 130, 230, 260 and 360 s after `start_s`. */
export function tripAt(id: string, start_s: number): Trip {
  const calls = [..."ABCD"].map((station, i) => ({
    station,
    arrival_s: i > 0 ? start_s + 130 * i - 30 : null,
    departure_s: i < 3 ? start_s + 130 * i : null,
  }));
  return { id, service: "", calls };
}
