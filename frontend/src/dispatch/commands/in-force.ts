/** Every restriction and fault that is in force, each with the command that ends it. */

import { type Key, t, term } from "../../i18n/index.ts";
import type { Command } from "../../shared/api.ts";
import { CONTROL_DEFAULTS, type Frame } from "../../shared/frame.ts";
import { platformOf } from "../../shared/linked.ts";
import type { Subject } from "../../shared/selection.ts";
import { durationText, holdText, placeText } from "../../shared/wording.ts";
import type { Situation } from "../facts.ts";
import { ofDay, ofFault, ofSettings, ofZones } from "./in-force-day.ts";

export interface Restriction {
  /** Null for the whole line. */
  subject: Subject | null;
  text: string;
  undo: Command;
}

function each(kind: Subject["kind"], ids: string[], text: Key, undo: (id: string) => Command) {
  return ids.map((id): Restriction => ({ subject: { kind, id }, text: t(text), undo: undo(id) }));
}

function valued<T>(
  kind: Subject["kind"],
  values: Record<string, T>,
  describe: (id: string, value: T) => [text: string, undo: Command],
): Restriction[] {
  return Object.entries(values).map(([id, value]) => {
    const [text, undo] = describe(id, value);
    return { subject: { kind, id }, text, undo };
  });
}

function ofSections({ line, frame: { controls } }: Situation): Restriction[] {
  return [
    ...controls.diversions.map(
      ({ section, by, stations }): Restriction => ({
        subject: { kind: "section", id: section },
        text: [t(`track.${by}`), ...stations.map((id) => placeText(line, id))].join(" · "),
        undo: { kind: "service.restore", section },
      }),
    ),
    ...each("section", controls.blocked_sections, "track.blocked", (section) => ({
      kind: "section.unblock",
      section,
    })),
    ...each("section", controls.disturbed_sections, "track_state.disturbed", (section) => ({
      kind: "section.reset",
      section,
    })),
    ...valued("section", controls.limits_kmh, (section, kmh) => [
      `${t("track.temporary_limit")} ${kmh} km/h`,
      { kind: "speed_limit.cancel", section },
    ]),
  ];
}

function ofPlatforms(frame: Frame): Restriction[] {
  const { held, controls } = frame;
  return [
    ...each("platform", controls.stopped_platforms, "track.stopped", (platform) => ({
      kind: "platform.reset_stop",
      platform,
    })),
    ...held.map(
      (platform): Restriction => ({
        subject: { kind: "platform", id: platform },
        text: holdText(platformOf(frame, platform).hold),
        undo: { kind: "platform.release", platform },
      }),
    ),
    ...each("platform", controls.skipped_platforms, "track.skipped", (platform) => ({
      kind: "platform.unskip",
      platform,
    })),
    ...valued("platform", controls.dwells_s, (platform, seconds) => [
      `${t("track.dwell")} ${durationText(seconds)}`,
      { kind: "platform.dwell", platform },
    ]),
    ...valued("platform", controls.running_levels, (platform, percent) => [
      `${t("train.running_level")} ${percent}%`,
      { kind: "platform.running_level", platform, percent: 100 },
    ]),
  ];
}

function ofSwitches({ controls }: Frame): Restriction[] {
  return [
    ...each("switch", controls.blocked_switches, "track.blocked", (id) => ({
      kind: "switch.unblock",
      switch: id,
    })),
    ...each("switch", controls.locked_switches, "track.locked", (id) => ({
      kind: "switch.unlock",
      switch: id,
    })),
    ...valued("switch", controls.switch_control, (id, mode) => [
      t("track.under", { mode: term("value", mode) }),
      { kind: "switch.control", switch: id, mode: "central" },
    ]),
    ...each("switch", controls.authorised_switches, "track.authorised", (id) => ({
      kind: "switch.authorise",
      switch: id,
      granted: false,
    })),
  ];
}

/** The whole line, or a whole area, is one entry. */
function ofRouting({ line, interlocking, frame }: Situation): Restriction[] {
  const manual = new Set(frame.controls.manual_signals);
  if (!manual.size) return [];
  if (manual.size === line.signals.length) {
    return [{ subject: null, text: t("track.manual_routes"), undo: { kind: "routing.automatic" } }];
  }
  const sections = new Map(line.segments.map(({ id, section }) => [id, section]));
  const areas: string[] = [];
  for (const area of interlocking.areas) {
    const own = line.signals.filter(({ segment }) =>
      area.sections.includes(sections.get(segment) ?? ""),
    );
    if (!own.length || !own.every(({ id }) => manual.has(id))) continue;
    areas.push(area.id);
    for (const { id } of own) manual.delete(id);
  }
  return [
    ...each("area", areas, "track.manual_routes", (area) => ({ kind: "routing.automatic", area })),
    ...each("signal", [...manual], "track.manual_routes", (signal) => ({
      kind: "routing.automatic",
      signal,
    })),
  ];
}

function ofSignals({ controls }: Frame): Restriction[] {
  return [
    ...each("signal", controls.blocked_signals, "track.blocked", (signal) => ({
      kind: "signal.unblock",
      signal,
    })),
    ...each("signal", controls.closed_signals, "track.closed", (signal) => ({
      kind: "signal.reopen",
      signal,
    })),
  ];
}

function ofTrains({ line, frame }: Situation): Restriction[] {
  return frame.trains.flatMap(({ id: train, brake, running_level, sent, ordered_skips: skips }) => {
    const all: [on: boolean, text: string, undo: Command][] = [
      [brake === "dispatcher", t("train.braked"), { kind: "train.release_brake", train }],
      [sent, t("track.sent"), { kind: "train.automatic", train }],
      [
        skips.length > 0,
        [t("track.skips"), ...skips.map((id) => placeText(line, id))].join(" · "),
        { kind: "train.unskip", train },
      ],
      [
        running_level < 100,
        `${t("train.running_level")} ${running_level}%`,
        { kind: "train.running_level", train, percent: 100 },
      ],
    ];
    const subject = { kind: "train", id: train } as const;
    return all.filter(([on]) => on).map(([, text, undo]) => ({ subject, text, undo }));
  });
}

function ofLine({ controls }: Frame): Restriction[] {
  const found = valued("area", controls.desks, (area, desk) => [
    t(`track_desk.${desk}`),
    { kind: "control.transfer", area, to: "centre" },
  ]);
  if (controls.headway_s !== null) {
    const text = t("track.headway", { time: durationText(controls.headway_s) });
    found.push({ subject: null, text, undo: { kind: "regulation.set", by: "timetable" } });
  }
  const trains = CONTROL_DEFAULTS.trains_between;
  if (controls.trains_between !== trains) {
    const text = t("track.trains_between", { count: controls.trains_between });
    found.push({ subject: null, text, undo: { kind: "regulation.limit", trains } });
  }
  return found;
}

export function inForce(situation: Situation): Restriction[] {
  const { frame } = situation;
  return [
    ...frame.faults.map((fault) => ofFault(fault, frame.alarms)),
    ...ofZones(situation),
    ...ofSections(situation),
    ...ofPlatforms(frame),
    ...ofSwitches(frame),
    ...ofSignals(frame),
    ...ofRouting(situation),
    ...ofTrains(situation),
    ...ofSettings(situation),
    ...ofDay(situation),
    ...ofLine(frame),
  ];
}
