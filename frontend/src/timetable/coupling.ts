/** Trips that run coupled: where, what can be wrong, and how other edits carry it along. */

import { later } from "./edits.ts";
import type { Network } from "./network.ts";
import { type Coupling, givenTimes, LAST_S, type Trip } from "./trip.ts";

export type Virtual = Required<Coupling>;
export type Fault =
  | "unknown_leader"
  | "own_leader"
  | "leader_coupled"
  | "leads"
  | "same_service"
  | "order"
  | "not_shared"
  | "depot"
  | "moving"
  | "two_followers";

/** From a leader's arrival until its follower stands behind it, as in twin/plan/margins.py. */
const CLOSING_UP_S = 25;
/** Between the two, just before they join on the move and just after they part. */
const HEADWAY_S = 90;

/** A follower's coupling, with the fields that the server leaves out. */
export function virtualOf({ coupling }: Trip): Virtual | null {
  if (coupling?.how !== "virtual") return null;
  return { leader: "", join: "", part: "", joins: "platform", parts: "platform", ...coupling };
}

export function followersOf(trips: Iterable<Trip>, leader: string): Trip[] {
  return [...trips].filter((trip) => trip.coupling?.leader === leader);
}

/** The indices of a trip's calls where a pair joins and parts. */
export function spanOf({ calls }: Trip, { join, part }: Virtual): [number, number] | null {
  const first = calls.findIndex((call) => call.station === join);
  const last = calls.findLastIndex((call) => call.station === part);
  return first >= 0 && first <= last ? [first, last] : null;
}

/** The first run of calls that two trips make alike. */
export function sharedStations(trip: Trip, leader: Trip): string[] {
  const [own = [], led = []] = [trip, leader].map(({ calls }) => calls.map((c) => c.station));
  const first = own.findIndex((station) => led.includes(station));
  if (first < 0) return [];
  const onward = led.slice(led.indexOf(own[first] ?? ""));
  const end = onward.findIndex((station, i) => station !== own[first + i]);
  return end < 0 ? onward : onward.slice(0, end);
}

/** As indices of the trip's calls, with halves for between them. */
function stretchOf(trip: Trip, coupling: Virtual): [number, number] {
  const [first, last] = spanOf(trip, coupling) ?? [0, 0];
  const joins = first + { depot: -0.5, platform: 0, moving: 0.5 }[coupling.joins];
  return [joins, last + (coupling.parts === "platform" ? 0 : 0.5)];
}

/** Why the trip cannot have its coupling, by the rules of twin/plan/coupling_checks.py. */
export function faultOf(trip: Trip, trips: ReadonlyMap<string, Trip>): Fault | null {
  if (trip.coupling && followersOf(trips.values(), trip.id).length) return "leads";
  const coupling = virtualOf(trip);
  if (!coupling) return null;
  const leader = trips.get(coupling.leader);
  if (!leader) return "unknown_leader";
  if (leader.id === trip.id) return "own_leader";
  if (leader.coupling) return "leader_coupled";
  if (trip.service && trip.service === leader.service) return "same_service";
  const [joins, parts] = stretchOf(trip, coupling);
  const [own, led] = [spanOf(trip, coupling), spanOf(leader, coupling)];
  if (!own || parts <= joins) return "order";
  const stations = ({ calls }: Trip, [first, last]: [number, number]) =>
    JSON.stringify(calls.slice(first, last + 1).map((call) => call.station));
  if (!led || stations(trip, own) !== stations(leader, led)) return "not_shared";
  const ends = [own[1] === trip.calls.length - 1, led[1] === leader.calls.length - 1];
  if (coupling.joins === "depot" && (own[0] || led[0])) return "depot";
  if (coupling.parts === "depot" && ends.includes(false)) return "depot";
  if (coupling.parts === "moving" && ends.includes(true)) return "moving";
  const [from, to] = stretchOf(leader, coupling);
  const overlaps = followersOf(trips.values(), leader.id).some((other) => {
    const [otherFrom, otherTo] = stretchOf(leader, virtualOf(other) ?? coupling);
    return other.id !== trip.id && otherFrom <= to && from <= otherTo;
  });
  return overlaps ? "two_followers" : null;
}

/**
 * The follower with its leader's times where they are coupled. Its calls before and after keep
 * their running times, but stay a headway behind the leader. Null if that leaves the service day.
 */
export function inStep(network: Network, trip: Trip, leader: Trip): Trip | null {
  const coupling = virtualOf(trip);
  const [own, led] = coupling ? [spanOf(trip, coupling), spanOf(leader, coupling)] : [];
  if (!coupling || !own || !led) return trip;
  const [first, last] = own;
  const was = network.complete(trip);
  const theirs = network.complete(leader).slice(led[0]);
  const shared = theirs.slice(0, last - first + 1).map((call) => ({ ...call }));
  const [joining, parting] = [shared[0], shared.at(-1)];
  const [joined, parted] = [was[first], was[last]];
  if (!joining || !parting || !joined || !parted) return trip;

  if (coupling.joins === "moving") {
    joining.departure_s += HEADWAY_S;
    joining.arrival_s = joining.departure_s - (joined.departure_s - joined.arrival_s);
  } else if (led[0]) {
    joining.arrival_s = Math.min(joining.arrival_s + CLOSING_UP_S, joining.departure_s);
  } else joining.arrival_s = joining.departure_s - (joined.departure_s - joined.arrival_s);
  const leaderGoesOn = theirs.length > shared.length;
  if (!leaderGoesOn) parting.departure_s += parted.departure_s - parted.arrival_s;
  else if (coupling.parts === "platform") parting.departure_s += HEADWAY_S;

  const before = trip.calls
    .slice(0, first)
    .map((c) => later(c, joining.arrival_s - joined.arrival_s));
  // A pair that is already in step has its headway in the hop after it parts.
  const next = was[last + 1];
  const least_s = network.run_s(parted.station, next?.station ?? parted.station) + HEADWAY_S;
  const hop_s = (next?.arrival_s ?? 0) - parted.departure_s;
  const slower_s = coupling.parts === "moving" ? Math.max(least_s - hop_s, 0) : 0;
  const after_s = parting.departure_s - parted.departure_s + slower_s;
  const after = trip.calls.slice(last + 1).map((call) => later(call, after_s));
  const calls = [...before, ...shared, ...after].map((call, i, all) => ({
    station: call.station,
    arrival_s: i ? call.arrival_s : null,
    departure_s: i < all.length - 1 ? call.departure_s : null,
  }));
  const times = givenTimes(calls);
  return times.every((s, i) => s >= (times[i - 1] ?? 0) && s <= LAST_S) ? { ...trip, calls } : null;
}

/** The trip behind another leader, or with none, on its own. */
export function ledBy(trip: Trip, leader: string | undefined): Trip {
  if (trip.coupling?.how !== "virtual") return trip;
  return { ...trip, coupling: leader === undefined ? null : { ...trip.coupling, leader } };
}
