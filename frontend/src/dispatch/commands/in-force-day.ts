/** What is in force of faults, incidents, protections and the settings of the day. */

import { t, term } from "../../i18n/index.ts";
import type { Alarm, FaultView, Trouble, Zone } from "../../shared/frame.ts";
import type { Line } from "../../shared/line.ts";
import type { Subject } from "../../shared/selection.ts";
import {
  platformSettings,
  type Setting,
  sectorSettings,
  settingText,
  specialEnvironment,
  trainSettings,
} from "../../shared/settings.ts";
import { clockText } from "../../shared/time.ts";
import { onOff } from "../../shared/vehicle.ts";
import { assetNameIn, joined, zoneText } from "../../shared/wording.ts";
import type { Circumstances } from "../facts.ts";
import type { Restriction } from "./in-force.ts";

function describe(
  trouble: Trouble,
  alarms: Alarm[],
): [kind: Subject["kind"] | null, id: string, what: string] {
  switch (trouble.kind) {
    case "fault.asset": {
      const alarm = alarms.find(({ subject }) => subject === trouble.asset);
      return [null, trouble.asset, (alarm && assetNameIn(alarm)) ?? trouble.asset];
    }
    case "fault.switch":
      return ["switch", trouble.switch, t("track.detection")];
    case "fault.axle_counter":
      return ["section", trouble.section, t("track.axle_counter")];
    case "fault.stc":
      return ["area", trouble.area, term("part", trouble.part)];
    case "fault.train":
      return ["train", trouble.train, term("part", trouble.part)];
    case "fault.platform":
      return ["platform", trouble.platform, term("part", trouble.part)];
    case "fault.shed":
      return ["sector", trouble.shed, term("part", trouble.part)];
    case "fault.power":
      return ["supply", trouble.supply, t("state.power")];
    case "incident.train": {
      const { train, what, car } = trouble;
      return ["train", train, t("state.in_car", { what: term("what", what), car })];
    }
    case "incident.fire":
      return ["sector", trouble.sector, t("what.fire")];
    case "incident.flood":
      return ["sector", trouble.sector, t("what.flood")];
    case "incident.obstacle":
      return ["section", trouble.section, term("what", trouble.what)];
  }
}

export function ofFault({ id: fault, command, until_t }: FaultView, alarms: Alarm[]): Restriction {
  const [kind, id, what] = describe(command, alarms);
  const name = command.kind.startsWith("incident") ? "state.incident" : "track.fault";
  const text =
    until_t === null ? t(name, { what }) : t(`${name}_until`, { what, time: clockText(until_t) });
  return { subject: kind && { kind, id }, text, undo: { kind: "fault.clear", fault } };
}

export function middleSection(line: Line, { segments }: Zone): string | undefined {
  return line.segments.find(({ id }) => id === segments[segments.length >> 1])?.section;
}

export function ofZones({ line, frame }: Circumstances): Restriction[] {
  return frame.zones.flatMap((zone): Restriction[] => {
    if (zone.id == null) return [];
    const id = middleSection(line, zone);
    const subject = id ? ({ kind: "section", id } as const) : null;
    return [{ subject, text: zoneText(zone), undo: { kind: "zone.lift", zone: zone.id } }];
  });
}

export function ofSettings({ line, frame }: Circumstances): Restriction[] {
  const on = (subject: Subject | null, settings: Setting[]) =>
    settings
      .filter(({ on }) => on)
      .map((each) => ({ subject, text: settingText(each), undo: { ...each, on: false } }));
  return [
    ...line.sectors.flatMap((s) => on({ kind: "sector", id: s.id }, sectorSettings(frame, s))),
    ...line.platforms.flatMap(({ id }) =>
      on({ kind: "platform", id }, platformSettings(frame, id)),
    ),
    ...frame.trains.flatMap((view) => on({ kind: "train", id: view.id }, trainSettings(view))),
    ...on(null, [specialEnvironment(frame)]),
  ];
}

/** With the whole line dead, that is one entry. */
export function ofDay({ line, frame }: Circumstances): Restriction[] {
  const { dead_supplies: dead, settings } = frame;
  const found: Restriction[] = [];
  const add = (subject: Subject | null, text: string | null, undo: Restriction["undo"]) =>
    found.push({ subject, text: text ?? "", undo });
  const allDead = dead.length > 0 && dead.length === line.supplies.length;
  if (allDead) add(null, t("state.dead"), { kind: "power.switch", on: true });
  for (const supply of allDead ? [] : dead) {
    add({ kind: "supply", id: supply }, t("state.dead"), {
      kind: "power.switch",
      supply,
      on: true,
    });
  }
  for (const { id: train, state_ordered, work_state, switched } of frame.trains) {
    for (const [device, on] of Object.entries(switched)) {
      const text = joined([term("part", device), onOff(on), t("state.by_hand")]);
      add({ kind: "train", id: train }, text, { kind: "train.device", train, device });
    }
    if (!state_ordered || !work_state) continue;
    const text = joined([term("work_state", work_state), t("state.by_hand")]);
    add({ kind: "train", id: train }, text, { kind: "train.work_state", train });
  }
  if (!settings.automatic_power) {
    add(null, t("state.manual_power"), { kind: "power.morning", automatic: true });
  }
  if (!settings.automatic_clearing) {
    add(null, t("state.manual_clearing"), { kind: "clearing.set", automatic: true });
  }
  if (settings.inspection) {
    const text = joined([t("state.inspection"), settings.inspector]);
    add(null, text, { kind: "inspection.set", on: false });
  }
  return found;
}
