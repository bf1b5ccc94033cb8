/** The stations of a line, how they join, and how long a train takes between them. */

import { byId, type Line, type Station } from "../shared/line.ts";
import type { Trip } from "./trip.ts";

export interface Hop {
  from: string;
  to: string;
  seconds: number;
}

/** A station on the way, and the running time to it from the start. */
export interface Step {
  station: string;
  after_s: number;
}

export interface Stay {
  station: string;
  arrival_s: number | null;
  departure_s: number | null;
}

export interface FullCall extends Stay {
  arrival_s: number;
  departure_s: number;
}

export class Network {
  readonly line: Line;
  readonly hops: readonly Hop[];
  readonly stations: Map<string, Station>;
  private readonly waysFrom = new Map<string, Map<string, Step[]>>();

  constructor(line: Line, hops: readonly Hop[]) {
    this.line = line;
    this.hops = hops;
    this.stations = byId(line.stations);
  }

  dwell_s(station: string): number {
    return Math.round(this.stations.get(station)?.dwell_s ?? 30);
  }

  /** Every station from one to the other, both included; null if no track joins them. */
  way(from: string, to: string): Step[] | null {
    let ways = this.waysFrom.get(from);
    if (!ways) {
      ways = new Map([[from, [{ station: from, after_s: 0 }]]]);
      for (const [station, steps] of ways) {
        for (const hop of this.hops) {
          if (hop.from !== station || ways.has(hop.to)) continue;
          const after_s = (steps.at(-1)?.after_s ?? 0) + Math.ceil(hop.seconds);
          ways.set(hop.to, [...steps, { station: hop.to, after_s }]);
        }
      }
      this.waysFrom.set(from, ways);
    }
    return ways.get(to) ?? null;
  }

  run_s(from: string, to: string): number {
    return this.way(from, to)?.at(-1)?.after_s ?? 0;
  }

  /** Both times at every call, by the rules of twin/plan/trips.py. The ends get no dwell. */
  complete({ calls }: Trip): FullCall[] {
    const dwell_s = (i: number) =>
      i === 0 || i === calls.length - 1 ? 0 : this.dwell_s(calls[i]?.station ?? "");
    let total_s = 0;
    const points = calls.map((call, i) => {
      total_s += this.run_s(calls[i - 1]?.station ?? call.station, call.station) + dwell_s(i);
      const leaves_s =
        call.departure_s ?? (call.arrival_s == null ? null : call.arrival_s + dwell_s(i));
      return { call, least_s: total_s, leaves_s };
    });
    let left_s = 0;
    return points.map(({ call, least_s, leaves_s }, i) => {
      if (leaves_s === null) {
        const from_s = points[i - 1]?.least_s ?? 0;
        const next = points.slice(i).find((point) => point.leaves_s !== null);
        const pace = next ? ((next.leaves_s ?? 0) - left_s) / (next.least_s - from_s || 1) : 1;
        leaves_s = Math.round(left_s + pace * (least_s - from_s));
      }
      const arrival_s =
        call.arrival_s != null && call.arrival_s !== call.departure_s
          ? call.arrival_s
          : Math.max(leaves_s - dwell_s(i), left_s);
      left_s = leaves_s;
      return { station: call.station, arrival_s, departure_s: leaves_s };
    });
  }
}
