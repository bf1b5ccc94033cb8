/** The state of platform doors, a sector, a shed and a supply section, in words. */

import { t, term } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { isShed, type Line, type Sector, type Supply } from "../shared/line.ts";
import {
  type PlatformView,
  platformOf,
  type ShedView,
  sectorOf,
  shedOf,
} from "../shared/linked.ts";
import { sectorSettings, settingTexts } from "../shared/settings.ts";
import { joined, noticeText, sectorText } from "../shared/wording.ts";
import { type Fact, unusual } from "../ui/fact.ts";
import type { Circumstances } from "./facts.ts";

type Reading = [text: string, look: "error" | "caution" | false];

/** Whether a platform's doors have failed to prove themselves closed, and keep trains out. */
export function doorsUnproved(frame: Frame, platform: string): boolean {
  const { doors, proved } = platformOf(frame, platform);
  const zone = frame.zones.some((z) => z.cause === "platform_doors" && z.subject === platform);
  return zone || (doors === "closed" && !proved);
}

export function doorsText({ doors, shut_doors }: Pick<PlatformView, "doors" | "shut_doors">) {
  const shut = doors !== "closed" && shut_doors.join(", ");
  return joined([term("doors", doors), shut && t("state.shut_doors", { doors: shut })]) ?? "";
}

export function platformDoorText(frame: Frame, platform: string): Reading {
  const view = platformOf(frame, platform);
  if (!view.gap_obstructed && !doorsUnproved(frame, platform)) return [doorsText(view), false];
  const fault = t(view.gap_obstructed ? "alarm.gap_obstructed" : "state.not_proved");
  return [view.doors === "closed" ? fault : `${doorsText(view)} · ${fault}`, "error"];
}

export function shedDoorText({ door, may_close }: ShedView): Reading {
  const text = joined([term("shed_door", door), may_close && t("state.may_close")]) ?? "";
  return [text, door === "failed" ? "error" : may_close && "caution"];
}

export function washText({ washing, wash_failed }: ShedView): Reading {
  if (wash_failed) return [t("shed_door.failed"), "error"];
  return [washing ? t("state.washing", { train: washing }) : t("state.idle"), false];
}

/** What is not as usual there; empty if all is. */
export function sectorState({ frame }: Circumstances, sector: Sector): Reading {
  const { fire, flood } = sectorOf(frame, sector.id);
  const dangers = [fire && t("alarm.fire"), flood && t("alarm.flood")];
  const text = joined([...dangers, ...settingTexts(sectorSettings(frame, sector))]);
  return [text ?? "", fire || flood ? "error" : text !== null && "caution"];
}

export function plantText(plant: string[]): string | null {
  return joined(plant.map((each) => term("plant", each)));
}

export function powerText({ frame }: Circumstances, supply: string): Reading {
  const failed = frame.faults.some(
    ({ command }) => command.kind === "fault.power" && command.supply === supply,
  );
  if (failed) return [t("alarm.power_lost"), "error"];
  const dead = frame.dead_supplies.includes(supply);
  return [t(dead ? "state.dead" : "state.live"), dead && "caution"];
}

/** A depot's yard stands for its sheds. */
export function feedsText(line: Line, { sectors }: Supply): string {
  const own = line.sectors.filter(({ id }) => sectors.includes(id));
  const named = own.every(isShed) ? own : own.filter((sector) => !isShed(sector));
  return named.map(({ id }) => sectorText(line, id)).join(" · ");
}

export function sectorFacts(circumstances: Circumstances, id: string): Fact[] {
  const { line, frame } = circumstances;
  const sector = line.sectors.find((each) => each.id === id);
  if (!sector) return [];
  const { plant, notice } = sectorOf(frame, id);
  const supply = line.supplies.find(({ sectors }) => sectors.includes(id))?.id ?? "";
  const [power, look] = powerText(circumstances, supply);
  const facts: Fact[] = [["state.power", `${supply} · ${power}`, look]];
  if (isShed(sector)) facts.push(["state.shed_door", ...shedDoorText(shedOf(frame, id))]);
  if (sector.kind === "wash") facts.push(["state.wash", ...washText(shedOf(frame, id))]);
  return unusual(
    ...facts,
    ["state.also", ...sectorState(circumstances, sector)],
    ["state.plant", plantText(plant)],
    ["state.passengers_told", notice && noticeText(line, notice)],
  );
}

export function supplyFacts(circumstances: Circumstances, id: string): Fact[] {
  const supply = circumstances.line.supplies.find((each) => each.id === id);
  return [
    ["train.state", ...powerText(circumstances, id)],
    ["operation.feeds", supply && feedsText(circumstances.line, supply)],
  ];
}
