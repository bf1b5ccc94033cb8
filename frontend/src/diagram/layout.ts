/**
 * Where stations lie on the distance axis, from 0 at the top to 1. The longest run of the line is
 * the first band. Each branch is a band of its own, which repeats its junction.
 */

import type { Network, Stay } from "../timetable/network.ts";
import type { Trip } from "../timetable/trip.ts";

export interface Row {
  station: string;
  y: number;
  band: number;
}

/** One trip, ready to draw. */
export interface Stroke {
  id: string;
  /** Unbroken pieces, each a list of time and y by turns. */
  pieces: number[][];
  stops: { arrival_s: number; departure_s: number; y: number }[];
  from_s: number;
  to_s: number;
  down: boolean;
}

const BAND_GAP = 0.11; // of the length of all bands
const LEAST_HOP_KM = 0.3;

export class Layout {
  readonly network: Network;
  readonly rows: Row[] = [];
  private readonly hopRows = new Map<string, [Row, Row]>();
  private readonly strokes = new WeakMap<Trip, Stroke>();

  constructor(network: Network) {
    this.network = network;
    const bands = this.bands();
    const gap_km = BAND_GAP * bands.reduce((sum, band) => sum + this.length_km(band), 0);
    let y = -gap_km;
    bands.forEach((stations, band) => {
      stations.forEach((station, i) => {
        const above = i ? this.rows.at(-1) : undefined;
        y += above ? this.length_km([above.station, station]) : gap_km;
        const row = { station, y, band };
        this.rows.push(row);
        if (!above) return;
        this.hopRows.set(`${above.station}\n${station}`, [above, row]);
        this.hopRows.set(`${station}\n${above.station}`, [row, above]);
      });
    });
    for (const row of this.rows) row.y /= y || 1;
  }

  private length_km(stations: string[]): number {
    const km = stations.map((id) => this.network.stations.get(id)?.km ?? 0);
    return km
      .slice(1)
      .reduce((sum, here, i) => sum + Math.max(Math.abs(here - (km[i] ?? 0)), LEAST_HOP_KM), 0);
  }

  private bands(): string[][] {
    const stations = this.network.line.stations.toSorted((a, b) => a.km - b.km).map((s) => s.id);
    const open = new Map(stations.map((id) => [id, new Set<string>()]));
    for (const { from, to } of this.network.hops) {
      open.get(from)?.add(to);
      open.get(to)?.add(from);
    }
    const longest = (from: string, seen: Set<string>): string[] => {
      seen.add(from);
      let best = [from];
      for (const next of open.get(from) ?? []) {
        const way = seen.has(next) ? best : [from, ...longest(next, seen)];
        if (this.length_km(way) > this.length_km(best)) best = way;
      }
      return best;
    };
    const bands: string[][] = [];
    for (;;) {
      const start = [...bands.flat(), ...stations].find((id) => open.get(id)?.size);
      const band = start === undefined ? [] : longest(start, new Set());
      if (band.length < 2) return bands;
      band.slice(1).forEach((id, i) => {
        open.get(id)?.delete(band[i] ?? "");
        open.get(band[i] ?? "")?.delete(id);
      });
      bands.push(band);
    }
  }

  y(station: string): number {
    return this.rows.find((row) => row.station === station)?.y ?? 0;
  }

  /** Trips never change in place, so each is worked out once. */
  stroke(trip: Trip): Stroke {
    let stroke = this.strokes.get(trip);
    if (!stroke) {
      stroke = this.trace(trip.id, this.network.complete(trip));
      this.strokes.set(trip, stroke);
    }
    return stroke;
  }

  /** A line through the stays that have a time. It bends at the stations that it passes. */
  trace(id: string, stays: readonly Stay[]): Stroke {
    const pieces: number[][] = [];
    const stops: Stroke["stops"] = [];
    let from: { station: string; departure_s: number } | undefined;
    const join = (t0: number, y0: number, t1: number, y1: number) => {
      const piece = pieces.at(-1);
      if (piece?.at(-1) === y0) piece.push(t1, y1);
      else pieces.push([t0, y0, t1, y1]);
    };
    const timed = stays.filter((stay) => (stay.arrival_s ?? stay.departure_s) !== null);
    timed.forEach(({ station, ...times }, index) => {
      const arrival_s = times.arrival_s ?? times.departure_s ?? 0;
      const departure_s = times.departure_s ?? arrival_s;
      let y = from ? 0 : (this.legs(station, timed[index + 1]?.station ?? station)[0]?.[1] ?? 0);
      if (from) {
        const run_s = arrival_s - from.departure_s;
        for (const [start, y0, end, y1] of this.legs(from.station, station)) {
          join(from.departure_s + start * run_s, y0, from.departure_s + end * run_s, y1);
          y = y1;
        }
      }
      if (departure_s > arrival_s) join(arrival_s, y, departure_s, y);
      stops.push({ arrival_s, departure_s, y });
      from = { station, departure_s };
    });
    const [first, last] = [stops[0], stops.at(-1)];
    const down = (last?.y ?? 0) >= (first?.y ?? 0);
    return { id, pieces, stops, from_s: first?.arrival_s ?? 0, to_s: last?.departure_s ?? 0, down };
  }

  /** Each hop of a way, as the share of the running time and the y at both its ends. */
  legs(from: string, to: string): [number, number, number, number][] {
    const way = this.network.way(from, to);
    const total_s = way?.at(-1)?.after_s;
    if (!way || !total_s) return [[0, this.y(from), 1, this.y(to)]];
    return way.slice(1).map((step, i) => {
      const before = way[i] ?? step;
      const rows = this.hopRows.get(`${before.station}\n${step.station}`);
      return [before.after_s / total_s, rows?.[0].y ?? 0, step.after_s / total_s, rows?.[1].y ?? 0];
    });
  }
}
