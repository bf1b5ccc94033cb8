/** The commands to a train, in groups. */

import { t, term } from "../../i18n/index.ts";
import { get } from "../../shared/api.ts";
import type { TrainView } from "../../shared/frame.ts";
import { clockText } from "../../shared/time.ts";
import { nameOf, placeText } from "../../shared/wording.ts";
import { byStart, startOf, type Trip } from "../../timetable/trip.ts";
import type { Options } from "../../ui/Fields.tsx";
import type { Situation } from "../facts.ts";
import { couplingOffers } from "./coupling.ts";
import { ask, give, levelField, type Offer } from "./offer.ts";
import { depotOffers, passengerOffers, remoteOffers, troubleOffers } from "./vehicle.ts";

/** A trip that is overdue by less than this may still be waiting for a train. */
const OVERDUE_S = 900;
const TRIPS_OFFERED = 100;

/** Overdue trips come last, as most of them have run or been given up. */
export async function comingTrips(twin: string, { line, frame }: Situation): Promise<Options> {
  const { trips } = await get<{ trips: Trip[] }>(`twins/${encodeURIComponent(twin)}/plan`);
  const taken = frame.trains.map(({ trip }) => trip);
  return trips
    .filter((trip) => startOf(trip) > frame.t - (taken.includes(trip.id) ? 0 : OVERDUE_S))
    .sort(byStart)
    .slice(0, TRIPS_OFFERED)
    .sort((a, b) => Number(startOf(a) <= frame.t) - Number(startOf(b) <= frame.t))
    .map((trip) => {
      const ends = [trip.calls[0], trip.calls.at(-1)].map((c) => placeText(line, c?.station ?? ""));
      return [trip.id, `${clockText(startOf(trip))} · ${trip.id} · ${ends.join(" → ")}`];
    });
}

function dutyOffers(situation: Situation, view: TrainView): Offer[] {
  const { line } = situation;
  const train = view.id;
  const places = [...line.platforms, ...line.berths].map(
    ({ id }) => [id, placeText(line, id)] as const,
  );
  return [
    ask("train.destination", {
      hint: "track.destination_hint",
      fields: [{ label: t("train.destination"), options: [["", t("scene.depot")], ...places] }],
      command: (place) => ({ kind: "train.destination", train, place: place || null }),
    }),
    ask("train.trip", {
      fields: [{ label: t("train.trip"), load: (twin) => comingTrips(twin, situation) }],
      command: (trip) => ({ kind: "train.trip", train, trip }),
    }),
    ...(view.sent ? [give({ kind: "train.automatic", train })] : []),
  ];
}

function runningOffers({ line }: Situation, view: TrainView): Offer[] {
  const train = view.id;
  const options = line.stations.map((station) => [station.id, nameOf(station)] as const);
  const skip = ask("train.skip", {
    fields: [{ label: t("trip.station"), options, initial: view.next_stop ?? undefined }],
    command: (station) => ({ kind: "train.skip", train, station }),
  });
  return [
    ask("train.running_level", {
      fields: [levelField(view.running_level)],
      command: (level) => ({ kind: "train.running_level", train, percent: Number(level) }),
    }),
    ...(view.trip ? [skip] : []),
    ...(view.ordered_skips.length ? [give({ kind: "train.unskip", train })] : []),
  ];
}

export function trainOffers(situation: Situation, train: string): Offer[][] {
  const view = situation.frame.trains.find(({ id }) => id === train);
  if (!view) return [];
  const modes = situation.interlocking.transitions
    .filter(({ from }) => from === view.mode)
    .map(({ to }) =>
      give({ kind: "train.mode", train, mode: to }, t("track.to_mode", { mode: term("mode", to) })),
    );
  const brake = ask("train.emergency_brake", {
    hint: "train.brake_warning",
    fields: [],
    command: () => ({ kind: "train.emergency_brake", train }),
  });
  return [
    runningOffers(situation, view),
    dutyOffers(situation, view),
    couplingOffers(situation, view),
    modes,
    [
      ...(view.brake ? [give({ kind: "train.release_brake", train })] : []),
      ...(view.brake === "dispatcher" || view.activity === "asleep" ? [] : [brake]),
    ],
    passengerOffers(situation, view),
    depotOffers(situation, view),
    remoteOffers(view),
    troubleOffers(situation, view),
  ];
}
