/** Alarms in the order that they are listed, with consequences under their root. */

import type { Alarm } from "./frame.ts";

export interface AlarmGroup {
  root: Alarm;
  consequences: Alarm[];
  /** Of the gravest member. */
  level: Alarm["level"];
}

const OF_NETWORK = ["radio_failure", "isolation_lost", "messages_rejected"];

/** Whether it may concern something that only the network page shows. */
export function isOfNetwork(alarm: Alarm): boolean {
  return OF_NETWORK.includes(alarm.code);
}

/** Gravest first, then newest. A consequence whose root has ended stands alone. */
export function groupAlarms(alarms: readonly Alarm[]): AlarmGroup[] {
  const active = new Map(alarms.map((alarm) => [alarm.id, alarm]));
  const groups = new Map<Alarm, AlarmGroup>();
  for (const alarm of alarms.toSorted((a, b) => a.level - b.level || b.id - a.id)) {
    const chain = new Set([alarm]);
    for (const link of chain) chain.add(active.get(link.root ?? link.id) ?? link);
    const root = [...chain].at(-1) ?? alarm;
    const group = groups.get(root) ?? { root, consequences: [], level: alarm.level };
    groups.set(root, group);
    if (alarm !== root) group.consequences.push(alarm);
  }
  return [...groups.values()].sort((a, b) => a.level - b.level || b.root.id - a.root.id);
}
