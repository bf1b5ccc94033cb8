/** The commands to couple, uncouple and rescue, with the partners and places that make sense. */

import { type Key, t } from "../../i18n/index.ts";
import { segmentsAhead, trainsAhead } from "../../shared/ahead.ts";
import { type Coupling, type CouplingKind, isForming } from "../../shared/coupling.ts";
import type { TrainView } from "../../shared/frame.ts";
import { fleetOf, type Line, type Place } from "../../shared/line.ts";
import { joined, placeText } from "../../shared/wording.ts";
import type { Options } from "../../ui/Fields.tsx";
import type { Circumstances } from "../facts.ts";
import { ask, type Field, give, type Offer, when } from "./offer.ts";

/** Between two virtually coupled units at a standstill. */
const LEAST_GAP_M = 12;
/** SMTC 10.19.1 */
const COUPLING_BERTHS = ["stabling", "siding", "turnback"];

function isFree({ coupling, activity }: TrainView): boolean {
  return !coupling && activity !== "asleep" && activity !== "waking";
}

function isStranded({ coupling, failed, speed_mps }: TrainView): boolean {
  return !coupling && failed.length > 0 && speed_mps === 0;
}

function berthOf(line: Line, { berth }: TrainView) {
  return line.berths.find(({ id, kind }) => id === berth && COUPLING_BERTHS.includes(kind));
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
    joined([id, trip, berth ?? (destination && `→ ${placeText(line, destination)}`)]) ?? id;
  return { label: t("argument.leader"), options: leaders.map((each) => [each.id, text(each)]) };
}

function coupleOffers({ line, frame }: Circumstances, view: TrainView): Offer[] {
  const train = view.id;
  const ahead = trainsAhead(line, frame.trains, view).filter((each) => isFree(each.train));
  const leaders = ahead.filter(({ alike }) => alike).map((each) => each.train);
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
  const shedOf = (unit: TrainView) =>
    berthOf(line, unit)?.kind === "stabling" &&
    line.sectors.find(({ sections }) => sections.includes(unit.section ?? ""));
  const running = view.berth ? [] : leaders.filter(({ berth }) => !berth);
  const platformsOf = (leader: TrainView) => platformsFor(line, leader, train);
  const platforms = [...new Set(running.flatMap(platformsOf))];
  const stabled = leaders.filter((leader) => shedOf(view) && shedOf(leader) === shedOf(view));
  const berthed = ahead.map((each) => each.train).filter((leader) => berthOf(line, leader));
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
  if (isForming(coupling)) return [give({ kind: "train.uncouple", train }, t("pair.call_off"))];
  if (coupling.step !== "coupled") return [];
  const [leader, follower] =
    coupling.role === "leader" ? [train, coupling.partner] : [coupling.partner, train];
  const front = frame.trains.find(({ id }) => id === leader) ?? view;
  const virtual = coupling.how === "virtual";
  const places = virtual
    ? platformsFor(line, front, follower)
    : line.berths.filter(
        (berth) => COUPLING_BERTHS.includes(berth.kind) && fit(line, berth, [leader, follower], 0),
      );
  const now: Options = virtual || berthOf(line, front) ? [["", t("pair.now")]] : [];
  return [
    ask("train.uncouple", {
      fields: [{ label: t("pair.where"), options: [...now, ...placeOptions(line, places)] }],
      command: (place) => ({ kind: "train.uncouple", train, place: place || null }),
    }),
  ];
}

/** From the menu of either train. */
function rescueOffers({ line, frame: { trains } }: Circumstances, view: TrainView): Offer[] {
  const able = (unit: TrainView) => isFree(unit) && !isStranded(unit);
  const rescuers = isStranded(view) ? trains.filter(able) : [view].filter(able);
  return rescuers.flatMap((rescuer) =>
    trainsAhead(line, trains, rescuer)
      .filter(({ train, alike }) => alike && isStranded(train))
      .filter(({ train }) => rescuer === view || train === view)
      .map(({ train: casualty }) =>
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
    ...(isFree(view) ? coupleOffers(circumstances, view) : []),
    ...rescueOffers(circumstances, view),
  ];
}
