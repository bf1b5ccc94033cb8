import { type AlarmGroup, groupAlarms } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { alarmText } from "../shared/wording.ts";

/** An empty text lets everything pass. */
export interface Filter {
  level: string;
  code: string;
  words: string;
  unacknowledged: boolean;
}

/** A group whose root matches stays whole. Of any other, the matching consequences stay under it. */
export function matchingGroups(line: Line, alarms: Alarm[], filter: Filter): AlarmGroup[] {
  const words = filter.words.normalize("NFKC").toLowerCase().split(/\s+/);
  const matches = (alarm: Alarm) => {
    if (filter.level && filter.level !== String(alarm.level)) return false;
    if (filter.code && filter.code !== alarm.code) return false;
    if (filter.unacknowledged && alarm.acknowledged) return false;
    const { title, detail } = alarmText(line, alarm);
    const text = `${title} ${detail} ${alarm.subject}`.normalize("NFKC").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return groupAlarms(alarms).flatMap((group) => {
    if (matches(group.root)) return [group];
    const consequences = group.consequences.filter(matches);
    const level = consequences[0]?.level;
    return level ? [{ ...group, consequences, level }] : [];
  });
}
