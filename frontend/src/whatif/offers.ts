/** What an option can do: the dispatcher's own menus, as they would be at its moment. */

import type { StoredDemand } from "../demand/api.ts";
import { menuOf } from "../dispatch/commands/menus.ts";
import { ask, give, type Offer } from "../dispatch/commands/offer.ts";
import { comingTrips } from "../dispatch/commands/train.ts";
import { type Situation, titleOf } from "../dispatch/facts.ts";
import { t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import { type Line, sectorAt } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { placeText, sectorText } from "../shared/wording.ts";
import type { Options } from "../ui/Fields.tsx";

export const KINDS = [
  "platform",
  "section",
  "train",
  "line",
  "station",
  "switch",
  "signal",
  "supply",
] as const;
export type Kind = (typeof KINDS)[number];

/** They change no figure. */
const IDLE = /^(camera|intercom|passengers)\./;

export function subjectsOf({ line, frame }: Situation, kind: Kind): Options {
  const plain = (all: { id: string }[]) => all.map(({ id }) => [id, id] as const);
  switch (kind) {
    case "line":
      return [];
    case "platform":
    case "station":
      return line[`${kind}s`].map(({ id }) => [id, placeText(line, id)]);
    case "section":
      return [...new Set(line.segments.map(({ section }) => section))].map((id) => {
        const sector = sectorAt(line, id);
        return [id, sector ? `${sectorText(line, sector.id)} · ${id}` : id];
      });
    case "train":
      return frame.trains
        .toSorted((a, b) => Number(!a.trip) - Number(!b.trip))
        .map(({ id, trip, next_stop }) => {
          const title = titleOf(line, { kind, id });
          const station = placeText(line, next_stop ?? "–");
          return [id, trip ? t("whatif.train_on", { title, trip, station }) : title];
        });
    case "switch":
      return plain(line.switches);
    case "signal":
      return plain(line.signals);
    case "supply":
      return plain(line.supplies);
  }
}

async function storedDemands(line: Line): Promise<Options> {
  const demands = await get<StoredDemand[]>(`lines/${encodeURIComponent(line.id)}/demands`);
  return demands.map(({ id, name }) => [`${id}`, `${name} (${id})`]);
}

/** What a menu has only once it is needed, and what other pages offer. */
function laterOffers(situation: Situation, kind: Kind, id: string): Offer[] {
  if (kind === "train") return [give({ kind: "train.release_brake", train: id })];
  if (kind === "platform") return [give({ kind: "platform.release", platform: id })];
  if (kind === "section") {
    const kinds = ["section.unblock", "section.reset", "service.restore"] as const;
    return kinds.map((kind) => give({ kind, section: id }));
  }
  if (kind !== "line") return [];
  const networks = NETWORKS.map((id) => [id, t("net.network", { id })] as const);
  return [
    ask("trip.cancel", {
      fields: [{ label: t("train.trip"), load: (twin) => comingTrips(twin, situation) }],
      command: (trip) => ({ kind: "trip.cancel", trip }),
    }),
    ask("demand.set", {
      fields: [{ label: t("argument.demand"), load: () => storedDemands(situation.line) }],
      command: (demand) => ({ kind: "demand.set", demand: Number(demand) }),
    }),
    ask("radio.outage", {
      fields: [
        { label: t("argument.network"), options: networks },
        { label: t("track.fault_seconds"), min: 1, max: 86_400, initial: "60" },
      ],
      command: (network, seconds) => ({ kind: "radio.outage", network, seconds: Number(seconds) }),
    }),
    give({ kind: "radio.restore" }),
    give({ kind: "fault.clear" }, t("track.repair_all")),
    give({ kind: "line.release_holds" }),
    ask("zone.lift", {
      fields: [{ label: t("argument.zone"), min: 1, max: 1e6 }],
      command: (zone) => ({ kind: "zone.lift", zone: Number(zone) }),
    }),
  ];
}

export function offersFor(situation: Situation, kind: Kind, id: string): Offer[] {
  const subject = kind === "line" ? null : { kind, id };
  const usual = menuOf(situation, subject, (each) => !IDLE.test(each))
    .flat()
    .filter((offer) => !("start" in offer));
  const later = laterOffers(situation, kind, id);
  return [...usual, ...later.filter((offer) => usual.every(({ kind }) => kind !== offer.kind))];
}
