/** What a planner can do to a trip. Each returns a new trip, whose times never go backwards. */

import type { Network } from "./network.ts";
import { type Call, givenTimes, LAST_S, type Side, type Trip } from "./trip.ts";

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export function later(call: Call, by_s: number): Call {
  return {
    station: call.station,
    arrival_s: call.arrival_s == null ? null : call.arrival_s + by_s,
    departure_s: call.departure_s == null ? null : call.departure_s + by_s,
  };
}

/** Moves trips together, as far as the two days of a timetable allow. */
export function shift(trips: readonly Trip[], by_s: number): Trip[] {
  let allowed_s = by_s;
  for (const trip of trips) {
    const times = givenTimes(trip.calls);
    allowed_s = clamp(allowed_s, -(times[0] ?? 0), LAST_S - (times.at(-1) ?? 0));
  }
  return trips.map((trip) => ({ ...trip, calls: trip.calls.map((c) => later(c, allowed_s)) }));
}

/** Moves one call between its neighbours or, with `carry`, the rest of the trip with it. */
export function moveCall(
  network: Network,
  trip: Trip,
  index: number,
  by_s: number,
  carry = false,
): Trip {
  const given = trip.calls[index];
  const call = given && givenTimes([given]).length ? given : network.complete(trip)[index];
  if (!call) return trip;
  const calls = trip.calls.with(index, call);
  const end = carry ? calls.length : index + 1;
  const moved = givenTimes(calls.slice(index, end));
  const allowed_s = clamp(
    by_s,
    (givenTimes(calls.slice(0, index)).at(-1) ?? 0) - (moved[0] ?? 0),
    (givenTimes(calls.slice(end))[0] ?? LAST_S) - (moved.at(-1) ?? 0),
  );
  return { ...trip, calls: calls.map((c, i) => (i >= index && i < end ? later(c, allowed_s) : c)) };
}

/**
 * Sets or clears one time. If it passes the next time, the rest of the trip moves with it.
 * Null if it lies before the previous time, or would leave the first call without one.
 */
export function setTime(trip: Trip, index: number, side: Side, time_s: number | null): Trip | null {
  const old = trip.calls[index];
  if (!old) return null;
  let call = { ...old, [side]: time_s };
  let rest = trip.calls.slice(index + 1);
  const next_s = (side === "arrival_s" ? old.departure_s : null) ?? givenTimes(rest)[0];
  if (time_s !== null && next_s !== undefined && time_s > next_s) {
    const by_s = time_s - (old[side] ?? next_s);
    call = { ...later(old, side === "arrival_s" ? by_s : 0), [side]: time_s };
    rest = rest.map((call) => later(call, by_s));
  }
  const calls = [...trip.calls.slice(0, index), call, ...rest];
  const times = givenTimes(calls);
  const ordered = times.every((s, i) => s >= (times[i - 1] ?? 0) && s <= LAST_S);
  return ordered && givenTimes(calls.slice(0, 1)).length ? { ...trip, calls } : null;
}

/** Keeps the calls from `first` to `last`. */
export function shortTurn(network: Network, trip: Trip, first: number, last: number): Trip {
  const full = network.complete(trip);
  const [from, to] = [full[first], full[last]];
  if (!from || !to || first >= last) return trip;
  const between = trip.calls.slice(first + 1, last);
  return {
    ...trip,
    calls: [{ ...from, arrival_s: null }, ...between, { ...to, departure_s: null }],
  };
}

/** Passes an intermediate station. The rest of the trip gains the dwell. */
export function skipStop(network: Network, trip: Trip, index: number): Trip {
  const call = network.complete(trip)[index];
  if (!call || index === 0 || index === trip.calls.length - 1) return trip;
  const rest = trip.calls.slice(index + 1).map((c) => later(c, call.arrival_s - call.departure_s));
  return { ...trip, calls: [...trip.calls.slice(0, index), ...rest] };
}

/** Stops again at a station passed after call `index`. The rest of the trip loses that time. */
export function restoreStop(network: Network, trip: Trip, index: number, station: string): Trip {
  const [from, to] = network.complete(trip).slice(index);
  if (!from || !to) return trip;
  const before_s = network.run_s(from.station, station);
  const least_s = before_s + network.run_s(station, to.station);
  const given_s = to.arrival_s - from.departure_s;
  const run_s = Math.max(given_s, least_s);
  const arrival_s = from.departure_s + Math.round((run_s * before_s) / (least_s || 1));
  const dwell_s = network.dwell_s(station);
  const rest = trip.calls.slice(index + 1).map((call) => later(call, run_s - given_s + dwell_s));
  const call = { station, arrival_s, departure_s: arrival_s + dwell_s };
  return { ...trip, calls: [...trip.calls.slice(0, index + 1), call, ...rest] };
}
