/** The menu of each subject, and those of an area and of the whole line. */

import { t, term } from "../../i18n/index.ts";
import type { Command } from "../../shared/api.ts";
import { stationSector } from "../../shared/line.ts";
import type { Subject } from "../../shared/selection.ts";
import type { Situation } from "../facts.ts";
import { deskOf } from "../states.ts";
import {
  clearingOffer,
  inspectionOffers,
  powerOffers,
  sectorOffers,
  supplyOffers,
  weatherOffers,
} from "./installations.ts";
import { announce, ask, CHANNELS, give, inject, type Offer, partField, when } from "./offer.ts";
import { platformOffers, sectionOffers, signalOffers, switchOffers } from "./track.ts";
import { trainOffers } from "./train.ts";

function areaOffers({ interlocking, frame }: Situation, area: string): Offer[][] {
  const stations = interlocking.areas.find(({ id }) => id === area)?.stations;
  if (!stations) return [];
  const local = stations.length ? "station" : "depot";
  const to = deskOf(frame, area) === "centre" ? local : "centre";
  return [
    [
      give(
        { kind: "control.transfer", area, to },
        t("track.pass", { area, to: term("value", to) }),
      ),
    ],
    [
      give({ kind: "routing.manual", area }, t("track.area_manual", { area })),
      give({ kind: "routing.automatic", area }, t("track.area_automatic", { area })),
    ],
    [
      inject("fault.stc", [partField([...CHANNELS, "link"])], (part) => ({
        kind: "fault.stc",
        area,
        part,
      })),
    ],
  ];
}

function stationOffers(situation: Situation, station: string): Offer[][] {
  const area = situation.interlocking.areas.find(({ stations }) => stations.includes(station));
  const sector = stationSector(situation.line, station);
  return [
    [announce(situation.line, { kind: "station", id: station })],
    ...(sector ? sectorOffers(situation, sector.id) : []),
    ...(area ? areaOffers(situation, area.id) : []),
  ];
}

function lineOffers(situation: Situation): Offer[][] {
  const { frame } = situation;
  const { headway_s, trains_between, manual_signals } = frame.controls;
  const headway = ask("regulation.set", {
    fields: [{ label: t("argument.headway_s"), min: 90, max: 600, initial: `${headway_s ?? 180}` }],
    command: (seconds) => ({ kind: "regulation.set", by: "headway", headway_s: Number(seconds) }),
  });
  return [
    [
      { ...headway, text: t("track.by_headway") },
      ...(headway_s
        ? [give({ kind: "regulation.set", by: "timetable" }, t("track.by_timetable"))]
        : []),
      ask("regulation.limit", {
        fields: [{ label: t("argument.trains"), min: 1, max: 20, initial: `${trains_between}` }],
        command: (trains) => ({ kind: "regulation.limit", trains: Number(trains) }),
      }),
    ],
    [
      give({ kind: "routing.manual" }),
      ...(manual_signals.length ? [give({ kind: "routing.automatic" })] : []),
    ],
    frame.held.length ? [give({ kind: "line.release_holds" })] : [],
    [
      ask("line.emergency_brake", {
        hint: "offer.brake_all_hint",
        fields: [],
        command: () => ({ kind: "line.emergency_brake" }),
      }),
    ],
    powerOffers(situation),
    [...inspectionOffers(situation), clearingOffer(situation)],
    [announce(situation.line), ...when(frame.cameras.length, give({ kind: "camera.close" }))],
    weatherOffers(situation),
    frame.faults.length ? [give({ kind: "fault.clear" }, t("track.repair_all"))] : [],
  ];
}

const MENUS: Record<Subject["kind"], (situation: Situation, id: string) => Offer[][]> = {
  train: trainOffers,
  signal: signalOffers,
  switch: switchOffers,
  section: sectionOffers,
  platform: platformOffers,
  station: stationOffers,
  area: areaOffers,
  sector: sectorOffers,
  supply: supplyOffers,
  site: () => [],
};

/** The groups of offers for a subject or, without one, for the line, as far as a role may. */
export function menuOf(
  situation: Situation,
  subject: Subject | null,
  may: (kind: Command["kind"]) => boolean,
): Offer[][] {
  const groups = subject ? MENUS[subject.kind](situation, subject.id) : lineOffers(situation);
  return groups
    .map((group) => group.filter(({ kind }) => may(kind)))
    .filter(({ length }) => length);
}
