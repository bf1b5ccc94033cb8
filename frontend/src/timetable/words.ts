/** Trips and their conflicts, in the reader's language. */

import { t, term } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { durationText, nameOf, placeText, problemText } from "../shared/wording.ts";
import { virtualOf } from "./coupling.ts";
import { endOf, startOf, type Trip } from "./trip.ts";

/** twin/plan/conflicts.py */
export interface Conflict {
  kind: string;
  time_s: number;
  trips?: string[];
  station?: string | null;
  to_station?: string | null;
  place?: string | null;
  needed?: number | null;
  given?: number | null;
  problem?: Problem | null;
}

export function timeText(time_s: number | null | undefined): string {
  return time_s == null ? "" : clockText(Math.round(time_s));
}

export function wayText(line: Line, { calls }: Trip): string {
  return [calls[0], calls.at(-1)].map((call) => placeText(line, call?.station ?? "")).join(" → ");
}

export function tripText(line: Line, trip: Trip): string {
  const times = `${timeText(startOf(trip))} – ${timeText(endOf(trip))}`;
  return `${trip.id} · ${wayText(line, trip)}\n${times}\n${couplingText(line, trip)}`.trimEnd();
}

/** Empty for a trip that has no coupling of its own. */
export function couplingText(line: Line, trip: Trip): string {
  const coupling = virtualOf(trip);
  if (!coupling) return trip.coupling ? t("pairing.mechanical") : "";
  return t("pairing.follows", {
    leader: coupling.leader,
    joins: t(`pairing_at.${coupling.joins}`, { station: placeText(line, coupling.join) }),
    parts: t(`pairing_at.${coupling.parts}`, { station: placeText(line, coupling.part) }),
  });
}

export function vehicleText(line: Line, id: string): string {
  return nameOf(line.vehicles.find((vehicle) => vehicle.id === id) ?? { id, name: id });
}

/** Some kinds are put in more than one way. */
function variantOf({ kind, trips, to_station, place }: Conflict): string {
  if (kind === "headway" && to_station) return "overtaking";
  if (kind === "turnback" && place) return "turnback_place";
  return kind === "no_route" && !trips?.length ? "no_roster" : kind;
}

export function conflictText(line: Line, conflict: Conflict): string {
  const amount = (value: number) =>
    ["fleet", "coupled_length"].includes(conflict.kind)
      ? value
      : (value < 0 ? "−" : "") + durationText(value);
  return term("conflict_detail", variantOf(conflict), {
    first: conflict.trips?.[0] ?? "",
    second: conflict.trips?.[1] ?? "",
    station: placeText(line, conflict.station ?? ""),
    to_station: placeText(line, conflict.to_station ?? ""),
    place: placeText(line, conflict.place ?? ""),
    vehicle: vehicleText(line, conflict.place ?? ""),
    needed: amount(conflict.needed ?? 0),
    given: amount(conflict.given ?? 0),
    overlap: durationText(conflict.given ?? 0),
    detail: conflict.problem ? problemText(conflict.problem).cause : "",
  });
}
