/** An option's timed commands: what ends each, and how they read. */

import { t, term } from "../i18n/index.ts";
import type { Command } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { parseInterval } from "../shared/time.ts";
import { argumentTexts } from "../shared/wording.ts";
import { LATEST_STEP_S, type Option, type Step } from "./api.ts";

const SUBJECTS = ["section", "platform", "train", "signal", "switch"];

/** The kind that ends each, and its arguments besides the subject. */
const ENDINGS: Partial<Record<Command["kind"], [Command["kind"], object?]>> = {
  "section.block": ["section.unblock"],
  "speed_limit.set": ["speed_limit.cancel"],
  "service.short_turns": ["service.restore"],
  "service.single_track": ["service.restore"],
  "platform.hold": ["platform.release"],
  "platform.skip": ["platform.unskip"],
  "platform.emergency_stop": ["platform.reset_stop"],
  "platform.dwell": ["platform.dwell"],
  "platform.running_level": ["platform.running_level", { percent: 100 }],
  "train.running_level": ["train.running_level", { percent: 100 }],
  "train.emergency_brake": ["train.release_brake"],
  "signal.close": ["signal.reopen"],
  "signal.block": ["signal.unblock"],
  "switch.lock": ["switch.unlock"],
  "switch.block": ["switch.unblock"],
  "regulation.set": ["regulation.set", { by: "timetable" }],
  "weather.set": ["weather.set", { sky: "clear", wind_mps: 0 }],
};

export function hasEnding(kind: Command["kind"], command?: Command): boolean {
  return command ? endingOf(command) !== null : kind in ENDINGS;
}

export function endingOf(command: Command): Command | null {
  if ("on" in command && typeof command.on === "boolean") return { ...command, on: !command.on };
  const [kind, rest] = ENDINGS[command.kind] ?? [];
  const subject = Object.entries(command).filter(([name]) => SUBJECTS.includes(name));
  return kind ? ({ kind, ...Object.fromEntries(subject), ...rest } as Command) : null;
}

/** Steps of one time keep their order. */
export function inOrder(steps: Step[]): Step[] {
  return steps.toSorted((a, b) => a.after_s - b.after_s);
}

/** Seconds for "5", "2.5" or "2:30" minutes, if a step may be that late. */
export function parseAfter(text: string): number | null {
  const seconds = parseInterval(text);
  return seconds !== null && seconds <= LATEST_STEP_S ? seconds : null;
}

export function afterText(after_s: number): string {
  const whole = Math.floor(after_s);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function commandText(line: Line, command: Command): { title: string; detail: string } {
  const plain = SUBJECTS.map((name) => term("argument", name)); // the title says what they are
  const given = argumentTexts(line, command).map(([name, value]) =>
    plain.includes(name) ? value : `${name} ${value}`,
  );
  return { title: term("command", command.kind), detail: given.join(" · ") };
}

/** Number 0 changes nothing. */
export function optionName({ name }: Option, number: number): string {
  return number ? name.trim() || t("whatif.option", { number }) : t("whatif.no_change");
}

export function emptyOption(): Option {
  return { name: "", revision: null, draft: null, steps: [] };
}

export function changesAnything({ revision, draft, steps }: Option): boolean {
  return Boolean(revision || draft || steps.length);
}
