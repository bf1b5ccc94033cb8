/** The commands to a sector, a shed and a supply section, and those for the line's whole day. */

import { t } from "../../i18n/index.ts";
import { isShed, longestIn, type Sector } from "../../shared/line.ts";
import { shedOf } from "../../shared/linked.ts";
import { sectorSettings, specialEnvironment } from "../../shared/settings.ts";
import type { Circumstances } from "../facts.ts";
import { ask, flip, give, inject, type Offer, optionsOf, partField, when } from "./offer.ts";

export function supplyOffers({ frame }: Circumstances, supply: string): Offer[][] {
  const on = frame.dead_supplies.includes(supply);
  return [
    [give({ kind: "power.switch", supply, on }, t(on ? "offer.power_on" : "offer.power_off"))],
    [inject("fault.power", [], () => ({ kind: "fault.power", supply }))],
  ];
}

export function shedDoorOffers({ frame }: Circumstances, shed: string): Offer[] {
  const { door, washing } = shedOf(frame, shed);
  const move = (open: boolean) =>
    give({ kind: "shed.door", shed, open }, t(open ? "offer.open_shed" : "offer.close_shed"));
  return [
    ...when(door !== "open" && door !== "opening", move(true)),
    ...when(door !== "closed" && door !== "closing", move(false)),
    ...when(washing, give({ kind: "shed.stop_wash", shed })),
  ];
}

/** What staff do in a sector, and what can befall it. */
export function sectorWork(circumstances: Circumstances, place: Sector): [Offer[], Offer[]] {
  const sector = place.id;
  const parts = partField(place.kind === "wash" ? ["door", "wash_plant"] : ["door"]);
  const shedFault = inject("fault.shed", [parts], (part) => ({
    kind: "fault.shed",
    shed: sector,
    part,
  }));
  return [
    [
      ...when(isShed(place), ...shedDoorOffers(circumstances, sector)),
      ...sectorSettings(circumstances.frame, place).map(flip),
    ],
    [
      ...(["incident.fire", "incident.flood"] as const).map((kind) =>
        inject(kind, [], () => ({ kind, sector })),
      ),
      ...when(isShed(place), shedFault),
    ],
  ];
}

export function sectorOffers(circumstances: Circumstances, id: string): Offer[][] {
  const { line } = circumstances;
  const sector = line.sectors.find((each) => each.id === id);
  const section = sector && longestIn(line, sector.sections)?.section;
  if (!sector || !section) return [];
  return [[give({ kind: "camera.section", section })], ...sectorWork(circumstances, sector)];
}

export function powerOffers({ line, frame }: Circumstances): Offer[] {
  const dead = frame.dead_supplies.length;
  const automatic = !frame.settings.automatic_power;
  return [
    ...when(dead, give({ kind: "power.switch", on: true }, t("offer.all_on"))),
    ...when(
      dead < line.supplies.length,
      give({ kind: "power.switch", on: false }, t("offer.all_off")),
    ),
    give(
      { kind: "power.morning", automatic },
      t(automatic ? "offer.power_by_itself" : "offer.power_by_hand"),
    ),
  ];
}

export function inspectionOffers({ line, frame: { settings } }: Circumstances): Offer[] {
  const trains = line.trains.map(({ id }) => [id, id] as const);
  const options = [["", t("offer.first_train")] as const, ...trains];
  return [
    ask("inspection.set", {
      fields: [{ label: t("argument.train"), options, initial: settings.inspector ?? "" }],
      command: (train) => ({ kind: "inspection.set", on: true, train: train || null }),
    }),
    ...when(
      settings.inspection,
      give({ kind: "inspection.set", on: false }, t("offer.no_inspection")),
    ),
  ];
}

export function clearingOffer({ frame }: Circumstances): Offer {
  const automatic = !frame.settings.automatic_clearing;
  return give(
    { kind: "clearing.set", automatic },
    t(automatic ? "offer.clearing_by_itself" : "offer.clearing_by_hand"),
  );
}

export function weatherOffers({ frame }: Circumstances): Offer[] {
  const { sky, wind_mps } = frame.weather;
  return [
    flip(specialEnvironment(frame)),
    ask("weather.set", {
      fields: [
        { label: t("argument.sky"), options: optionsOf("sky"), initial: sky },
        { label: t("argument.wind_mps"), min: 0, max: 60, step: 0.1, initial: `${wind_mps}` },
      ],
      command: (sky, wind) => ({ kind: "weather.set", sky, wind_mps: Number(wind) }),
    }),
  ];
}

export function liftOffer(zone: number): Offer {
  return give({ kind: "zone.lift", zone }, t("offer.lift", { zone }));
}
