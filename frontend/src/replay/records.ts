/** A recording's lists as they stood at a frame, searched as the server searches a twin's. */

import type { Step } from "../shared/alarms.ts";
import type { Query } from "../ui/records.ts";

type Moment = Pick<Step, "day" | "t">;
type Row = Moment & { id: number } & Record<string, unknown>;

const STEPS = ["acknowledged", "shelved", "cleared"];

const oneOf = (value: unknown, wanted: string) => wanted.split(",").includes(`${value}`);
const holds = (value: unknown, word: string) =>
  `${value}`.toLowerCase().includes(word.toLowerCase());

const FILTERS: Record<string, (row: Row, wanted: string) => boolean> = {
  level: (row, wanted) => oneOf(row.level, wanted),
  code: (row, wanted) => oneOf(row.code, wanted),
  kind: (row, wanted) => oneOf(row.kind, wanted),
  exclude: (row, wanted) => !oneOf(row.kind, wanted),
  result: (row, wanted) => oneOf(row.result, wanted),
  safety: (row, wanted) => oneOf(row.safety, wanted),
  user: (row, wanted) => row.user === wanted,
  subject: (row, wanted) => holds(row.subject, wanted),
  since: (row, wanted) => Date.parse(`${row.time}`) >= Date.parse(wanted),
  until: (row, wanted) => Date.parse(`${row.time}`) < Date.parse(wanted),
  before: (row, wanted) => row.id < Number(wanted),
  q: (row, wanted) => {
    const { kind, user, role, result, blocker, subject, train } = row;
    const text = [kind, JSON.stringify(row.arguments), user, role, result, blocker, subject, train];
    return wanted.split(/\s+/).every((word) => holds(text.join(" "), word));
  },
};

/** Newest first. What happened to an alarm only later is left out. */
export function recordsAt<T>(all: readonly object[], now: Moment, query: Query): T[] {
  const passed = ({ day, t }: Moment) => (day - now.day || t - now.t) <= 0;
  const matches = (row: Row) =>
    Object.entries(query).every(
      ([name, wanted]) => !wanted || FILTERS[name]?.(row, `${wanted}`) !== false,
    );
  return (all as Row[])
    .filter((row) => passed(row) && matches(row))
    .sort((a, b) => b.id - a.id)
    .slice(0, Number(query.limit) || undefined)
    .map((row) => {
      const later = STEPS.filter((step) => row[step] && !passed(row[step] as Step));
      return { ...row, ...Object.fromEntries(later.map((step) => [step, null])) } as T;
    });
}
