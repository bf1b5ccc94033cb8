/** twin/timetable.py. Times are whole seconds of the service day, and may pass 24:00. */

import { parseClock } from "../shared/time.ts";

export const DAY_S = 86_400;
export const LAST_S = 2 * DAY_S - 1;
/** A trip this late is not punctual, as in twin/analysis/observer.py. */
export const LATE_S = 120;

export interface Call {
  station: string;
  arrival_s?: number | null;
  departure_s?: number | null;
}

export type CouplingPlace = "depot" | "platform" | "moving";

export interface Coupling {
  how: "virtual" | "mechanical";
  leader?: string;
  join?: string;
  part?: string;
  joins?: CouplingPlace;
  parts?: CouplingPlace;
}

export interface Trip {
  id: string;
  service?: string;
  calls: readonly Call[];
  coupling?: Coupling | null;
}

export type Side = "arrival_s" | "departure_s";

/** The times that the calls give, in order. */
export function givenTimes(calls: readonly Call[]): number[] {
  return calls.flatMap((call) => [call.arrival_s, call.departure_s]).filter((s) => s != null);
}

export function startOf({ calls }: Trip): number {
  return calls[0]?.departure_s ?? calls[0]?.arrival_s ?? 0;
}

export function endOf({ calls }: Trip): number {
  return calls.at(-1)?.arrival_s ?? givenTimes(calls).at(-1) ?? 0;
}

export function byStart(a: Trip, b: Trip): number {
  return startOf(a) - startOf(b) || (a.id < b.id ? -1 : 1);
}

/** A missing field and an empty one are the same. */
export function sameTrip(a: Trip | undefined, b: Trip | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  const text = ({ id, service, calls }: Trip) =>
    JSON.stringify([id, service ?? "", calls.map((c) => [c.station, c.arrival_s, c.departure_s])]);
  return text(a) === text(b) && sameCoupling(a, b);
}

export function sameCoupling(a: Trip, b: Trip): boolean {
  const text = ({ coupling: c }: Trip) =>
    JSON.stringify([
      c?.how,
      c?.leader ?? "",
      c?.join ?? "",
      c?.part ?? "",
      c?.joins ?? "platform",
      c?.parts ?? "platform",
    ]);
  return text(a) === text(b);
}

const NEAR_S = 6 * 3600;

/** A typed time. In place of one late at night, "00:05" means 24:05. */
export function parseNear(text: string, near_s: number): number | null {
  const time_s = parseClock(text);
  if (time_s === null) return null;
  return time_s + DAY_S <= LAST_S && Math.abs(time_s + DAY_S - near_s) < NEAR_S
    ? time_s + DAY_S
    : time_s;
}

/**
 * The next number after `like` that is not taken, with the same prefix and leading zeros. Odd and
 * even trips run in opposite directions, hence the step.
 */
export function freeId(like: string, taken: { has(id: string): boolean }, step = 2): string {
  const [, prefix = "", digits = "0"] = /^(.*?)(\d{1,9})?$/s.exec(like) ?? [];
  for (let number = Number(digits) + step; ; number += step) {
    const id = prefix + String(number).padStart(digits.length, "0");
    if (!taken.has(id)) return id;
  }
}
