/** What can be put in force and ended again by one command, and whether it is in force now. */

import { term } from "../i18n/index.ts";
import type { Switchable } from "./api.ts";
import type { Frame, TrainView } from "./frame.ts";
import { isShed, type Sector } from "./line.ts";
import { platformOf, sectorOf, shedOf } from "./linked.ts";

export type Setting = Switchable & { on: boolean };

export function trainSettings(view: TrainView): Setting[] {
  const train = view.id;
  return [
    { kind: "train.maintenance", train, on: view.maintenance },
    { kind: "train.clear", train, on: view.clear_ordered },
    { kind: "train.fire_order", train, on: !view.fresh_air && view.work_state !== "washing" },
    { kind: "train.bypass_perception", train, on: view.perception_bypassed },
    ...view.isolated_doors.map((name): Setting => {
      const [side = "", door] = name.split("-");
      return { kind: "train.isolate_door", train, side, door: Number(door), on: true };
    }),
  ];
}

export function platformSettings(frame: Frame, platform: string): Setting[] {
  const { clears, bypassed, isolated_doors } = platformOf(frame, platform);
  return [
    { kind: "platform.clear", platform, on: clears },
    ...["doors", "gap"].map(
      (what): Setting => ({ kind: "platform.bypass", platform, what, on: bypassed.includes(what) }),
    ),
    ...isolated_doors.map(
      (door): Setting => ({ kind: "platform.isolate_door", platform, door, on: true }),
    ),
  ];
}

export function sectorSettings(frame: Frame, place: Sector): Setting[] {
  const sector = place.id;
  const { staff_switch, staff_bypassed, weather_zone } = sectorOf(frame, sector);
  const settings: Setting[] = [{ kind: "staff.switch", sector, on: staff_switch }];
  if (staff_switch || staff_bypassed) {
    settings.push({ kind: "staff.bypass", sector, on: staff_bypassed });
  }
  settings.push({ kind: "weather.zone", sector, on: weather_zone });
  if (isShed(place)) {
    settings.push({ kind: "shed.bypass", shed: sector, on: shedOf(frame, sector).bypassed });
  }
  return settings;
}

export function specialEnvironment({ weather }: Frame): Setting {
  return { kind: "weather.special", on: weather.special };
}

/** The state that it names or, from the other families, the order to begin or to end it. */
export function settingText(
  setting: Setting,
  family: "setting" | "setting_on" | "setting_off" = "setting",
): string {
  return term(family, setting.kind, {
    door: "door" in setting ? setting.door : "",
    side: "side" in setting ? term("value", setting.side) : "",
    what: "what" in setting ? term("what", setting.what) : "",
  });
}

/** The names of those that are in force. */
export function settingTexts(settings: Setting[]): string[] {
  return settings.filter(({ on }) => on).map((setting) => settingText(setting));
}
