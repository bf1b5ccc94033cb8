/** The commands to couple, uncouple and rescue, with the partners and places that make sense. */

import { type Key, t } from "../../i18n/index.ts";
import { segmentsAhead, trainsAhead } from "../../shared/ahead.ts";
import { type Coupling, type CouplingKind, isForming, isJoined } from "../../shared/coupling.ts";
import type { Frame, TrainView } from "../../shared/frame.ts";
import { type Berth, fleetOf, type Line, type Place, sectorAt } from "../../shared/line.ts";
import { joined, placeText } from "../../shared/wording.ts";
import type { Options } from "../../ui/Fields.tsx";
import type { Circumstances } from "../facts.ts";
import { ask, type Field, give, type Offer, when } from "./offer.ts";

/** Between two virtually coupled units at a standstill. */
const LEAST_GAP_M = 12;
/** SMTC 10.19.1 */
const COUPLING_BERTHS = ["stabling", "siding", "turnback"];

/** It cannot go on by itself. */
function isStranded({ alarms }: Frame, { id, switched, located, activity }: TrainView): boolean {
  const unfit = alarms.some(({ code, subject }) => code === "train_fault" && subject === id);
  return unfit || switched.collector === false || (!located && activity !== "asleep");
}

function isFree(frame: Frame, train: TrainView): boolean {
  return !train.coupling && !isStranded(frame, train);
}

function isReady(frame: Frame, train: TrainView): boolean {
  return isFree(frame, train) && train.mode === "FAM" && train.activity !== "waking";
}

/** Those that a train can be coupled or left in, with the buffer stop ahead of it. */
function endBerths(line: Line): Berth[] {
  const ends = line.buffer_stops.map(({ id }) => id);
  const last = line.segments.filter(({ start, end }) => ends.includes(start) || ends.includes(end));
  return line.berths.filter(
    ({ kind, segment }) => COUPLING_BERTHS.includes(kind) && last.some(({ id }) => id === segment),
  );
}

/** The other trains that are stabled on the same shed track. */
function shedMates({ line, frame }: Circumstances, train: TrainView): TrainView[] {
  const shed = sectorAt(line, train.section);
  if (shed?.kind !== "shed" || !train.berth) return [];
  return frame.trains.filter(
    ({ id, berth, section }) => id !== train.id && berth && shed.sections.includes(section ?? ""),
  );
}

function fit(line: Line, place: Place, units: string[], gap_m: number): boolean {
  const fleet = fleetOf(line);
  const length_m = units.reduce((sum, id) => sum + (fleet.get(id)?.length_m ?? 0), gap_m);
  return length_m <= place.to_m - place.from_m;
}

/** Those on the leader's way at which both units can stand. */
function platformsFor(line: Line, leader: TrainView, follower: string): Place[] {
  return segmentsAhead(line, leader)
    .flatMap((id) => line.platforms.filter(({ segment }) => segment === id))
    .filter((platform) => fit(line, platform, [leader.id, follower], LEAST_GAP_M));
}

function placeOptions(line: Line, places: Place[]): Options {
  return places.map(({ id }) => [id, placeText(line, id)]);
}

function leaderField(line: Line, leaders: TrainView[]): Field {
  const text = ({ id, berth, trip, destination }: TrainView) =>
    joined([id, trip, destination ? `→ ${placeText(line, destination)}` : berth]) ?? id;
  return { label: t("argument.leader"), options: leaders.map((each) => [each.id, text(each)]) };
}

/** The trains that wait in a berth with room for both, or have been sent to one. Nearest first. */
function mechanicalLeaders(circumstances: Circumstances, view: TrainView): TrainView[] {
  const { line, frame } = circumstances;
  const berths = endBerths(line);
  const mates = shedMates(circumstances, view);
  const waits = (leader: TrainView) => {
    const { id, berth, destination, sent } = leader;
    const place = berths.find((each) => each.id === (sent ? destination : !destination && berth));
    const open = shedMates(circumstances, leader).every((mate) => mate.id === view.id);
    return place && open && fit(line, place, [id, view.id], 0);
  };
  const shutIn = mates.length > 0 && berths.some(({ id }) => id === view.berth);
  return frame.trains
    .filter((leader) => !shutIn && leader.id !== view.id && isFree(frame, leader) && waits(leader))
    .sort((a, b) => Number(mates.includes(b)) - Number(mates.includes(a)));
}

function coupleOffers(circumstances: Circumstances, view: TrainView): Offer[] {
  const { line, frame } = circumstances;
  const train = view.id;
  const couple = (text: Key, hint: Key, how: CouplingKind, among: TrainView[], ...more: Field[]) =>
    when(among.length, {
      kind: "train.couple",
      text: t(text),
      form: {
        hint,
        fields: [leaderField(line, among), ...more],
        command: (leader, platform) => ({ kind: "train.couple", train, leader, how, platform }),
      },
    });
  const ready = (leader: TrainView) => isReady(frame, view) && isReady(frame, leader);
  const running = trainsAhead(line, frame.trains, view).filter(
    (leader) => ready(leader) && view.destination && leader.destination,
  );
  const platformsOf = (leader: TrainView) => platformsFor(line, leader, train);
  const platforms = [...new Set(running.flatMap(platformsOf))];
  // The outer unit of a double berth leads the way out.
  const inner = endBerths(line).some(({ id }) => id === view.berth);
  const stabled = inner ? shedMates(circumstances, view).filter(ready) : [];
  const berthed = mechanicalLeaders(circumstances, view);
  return [
    ...couple("pair.on_the_move", "pair.move_hint", "virtual", running),
    ...couple(
      "pair.at_platform",
      "pair.platform_hint",
      "virtual",
      running.filter((leader) => platformsOf(leader).length),
      { label: t("argument.platform"), options: placeOptions(line, platforms) },
    ),
    ...couple("pair.in_depot", "pair.depot_hint", "virtual", stabled),
    ...couple("pair.mechanically", "pair.mechanical_hint", "mechanical", berthed),
  ];
}

function uncoupleOffers({ line, frame }: Circumstances, view: TrainView, coupling: Coupling) {
  const train = view.id;
  const { how, step, rescue } = coupling;
  const virtual = how === "virtual";
  if (isForming(coupling) && !isJoined(coupling)) {
    return [give({ kind: "train.uncouple", train }, t("pair.call_off"))];
  }
  // A parting that is planned for a later platform can be brought forward.
  if (rescue || !(step === "coupled" || (virtual && step === "part_ordered"))) return [];
  const [leader, follower] =
    coupling.role === "leader" ? [train, coupling.partner] : [coupling.partner, train];
  const front = frame.trains.find(({ id }) => id === leader) ?? view;
  const places = virtual
    ? platformsFor(line, front, follower)
    : endBerths(line).filter(
        (berth) => berth.kind !== "stabling" && fit(line, berth, [leader, follower], 0),
      );
  const now: Options = [["", t(virtual ? "pair.now" : "pair.here_or_depot")]];
  return [
    ask("train.uncouple", {
      fields: [{ label: t("pair.where"), options: [...now, ...placeOptions(line, places)] }],
      command: (place) => ({ kind: "train.uncouple", train, place: place || null }),
    }),
  ];
}

/** From the menu of either train. */
function rescueOffers({ line, frame }: Circumstances, view: TrainView): Offer[] {
  const dead = (unit: TrainView) => isStranded(frame, unit) && !unit.coupling && !unit.speed_mps;
  const rescuers = (dead(view) ? frame.trains : [view]).filter((unit) => isReady(frame, unit));
  return rescuers.flatMap((rescuer) =>
    trainsAhead(line, frame.trains, rescuer)
      .filter((casualty) => dead(casualty) && [rescuer, casualty].includes(view))
      .map((casualty) =>
        give(
          { kind: "train.rescue", train: rescuer.id, casualty: casualty.id },
          rescuer === view
            ? t("pair.rescue_ahead", { id: casualty.id })
            : t("pair.rescue_by", { id: rescuer.id }),
        ),
      ),
  );
}

export function couplingOffers(circumstances: Circumstances, view: TrainView): Offer[] {
  if (view.coupling) return uncoupleOffers(circumstances, view, view.coupling);
  return [
    ...(isFree(circumstances.frame, view) ? coupleOffers(circumstances, view) : []),
    ...rescueOffers(circumstances, view),
  ];
}
