/** The rules of the alarm lists: order, folding, shelving, sound and place. */

import type { Alarm } from "./frame.ts";
import type { Line } from "./line.ts";
import { parseSubject, type Subject, subjectOf } from "./selection.ts";

export const LEVELS = [1, 2, 3] as const;

export interface AlarmGroup {
  /** The number of the alarm that began it all. Once that has ended, `root` is another. */
  cause: number;
  root: Alarm;
  consequences: Alarm[];
  /** Of the gravest member. */
  level: Alarm["level"];
}

/** By the twin's clock. `by` is the user who did it. */
export interface Step {
  day: number;
  t: number;
  by: string | null;
}

/** An alarm in the history: backend/history/api.py. */
export interface PastAlarm
  extends Pick<Alarm, "code" | "level" | "subject" | "params" | "day" | "t"> {
  id: number;
  alarm: number;
  root: number | null;
  acknowledged: Step | null;
  shelved: Step | null;
  cleared: Step | null;
}

/** Whether its subject is the id of an asset in the register. */
export function isOfAsset({ code }: Pick<Alarm, "code">): boolean {
  return code.startsWith("asset_");
}

/** The alarm, its root, that one's root and so on, as far as they are active. */
function chainOf(alarm: Alarm, active: Map<number, Alarm>): Alarm[] {
  const chain = new Set([alarm]);
  for (const link of chain) chain.add(active.get(link.root ?? link.id) ?? link);
  return [...chain];
}

function byNumber(alarms: readonly Alarm[]): Map<number, Alarm> {
  return new Map(alarms.map((alarm) => [alarm.id, alarm]));
}

/** Gravest first, then newest. What outlasts its cause stays together, under its oldest alarm. */
export function groupAlarms(alarms: readonly Alarm[]): AlarmGroup[] {
  const active = byNumber(alarms);
  const families = new Map<number, { top: Alarm; members: Alarm[] }>();
  for (const alarm of alarms.toSorted((a, b) => a.level - b.level || b.id - a.id)) {
    const top = chainOf(alarm, active).at(-1) ?? alarm;
    const cause = top.root ?? top.id;
    const family = families.get(cause) ?? { top, members: [] };
    families.set(cause, family);
    family.members.push(alarm);
    if (top.id < family.top.id) family.top = top;
  }
  return [...families]
    .map(([cause, { top, members }]) => ({
      cause,
      root: top,
      consequences: members.filter((alarm) => alarm !== top),
      level: members[0]?.level ?? top.level,
    }))
    .sort((a, b) => a.level - b.level || b.root.id - a.root.id);
}

/** A shelved alarm takes its consequences along, except those that are graver than itself. */
export function splitShelved(alarms: readonly Alarm[]): { shown: Alarm[]; shelved: Alarm[] } {
  const active = byNumber(alarms);
  const isShelved = (alarm: Alarm) =>
    chainOf(alarm, active).some((link) => link.shelved_until_t && link.level <= alarm.level);
  return { shown: alarms.filter((alarm) => !isShelved(alarm)), shelved: alarms.filter(isShelved) };
}

/** The numbers to acknowledge so that all of these are: each takes its consequences along. */
export function toAcknowledge(alarms: readonly Alarm[]): number[] {
  const fresh = byNumber(alarms.filter((alarm) => !alarm.acknowledged));
  return [...fresh.values()].filter(({ root }) => !root || !fresh.has(root)).map(({ id }) => id);
}

/** How often the sound of each level repeats until it is acknowledged. A minor one sounds once. */
const REPEAT_S = { 1: 4, 2: 20, 3: null };

/**
 * The level to sound in this second, if any. Alarms whose numbers are not `heard` are new. Without
 * `insisting` nothing repeats, for a user who could not acknowledge it.
 */
export function levelToSound(
  alarms: readonly Alarm[],
  heard: ReadonlySet<number>,
  second: number,
  insisting: boolean,
): Alarm["level"] | null {
  const active = byNumber(alarms);
  const due = splitShelved(alarms).shown.filter((alarm) => {
    if (alarm.acknowledged) return false;
    const period = REPEAT_S[alarm.level];
    const echo = alarm.level === 3 && active.has(alarm.root ?? -1);
    const repeats = insisting && period !== null && second % period === 0;
    return (!heard.has(alarm.id) && !echo) || repeats;
  });
  return LEVELS.find((level) => due.some((alarm) => alarm.level === level)) ?? null;
}

const SUBJECT_KINDS: Record<string, Subject["kind"]> = {
  platform_held: "platform",
  platform_stopped: "platform",
  section_blocked: "section",
  axle_counter_failed: "section",
  service_diverted: "section",
  switch_undetected: "switch",
  switch_not_central: "switch",
  stc_channel_failed: "area",
  area_down: "area",
  area_link_down: "area",
  platform_doors: "platform",
  gap_obstructed: "platform",
  power_lost: "supply",
  switch_differs: "switch",
  signal_differs: "signal",
  section_differs: "section",
  doors_differ: "platform",
  shed_fault: "sector",
  staff_protection: "sector",
  fire: "sector",
  flood: "sector",
};

/** The alarms that are dealt with on the operation page, each with its tab there. */
export const OPERATION_TABS: Record<string, string> = {
  intercom_call: "passengers",
  power_up_due: "power",
  power_lost: "power",
  wake_failed: "depot",
  sleep_failed: "depot",
  shed_fault: "depot",
  obstacle: "protection",
  staff_protection: "protection",
  fire: "protection",
  flood: "protection",
  evacuation: "protection",
  bad_weather: "protection",
  high_wind: "protection",
  special_environment: "protection",
};

/** Where an alarm is. Null if it concerns a trip, the line, or a part of the network that has no place. */
export function placeOf(
  line: Line,
  { code, subject }: Pick<Alarm, "code" | "subject">,
): Subject | null {
  const kind = SUBJECT_KINDS[code];
  if (kind) return { kind, id: subject };
  if (isOfAsset({ code })) return parseSubject(subject.replace(/^(train:.*)\/.*/, "$1"));
  if (code === "bypassed") {
    if (line.platforms.some(({ id }) => id === subject)) return { kind: "platform", id: subject };
    if (line.sectors.some(({ id }) => id === subject)) return { kind: "sector", id: subject };
  }
  return code === "no_train" ? null : subjectOf(line, subject);
}
