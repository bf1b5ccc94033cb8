/** Finds an element: by a few letters, or by a step in some direction. */

import type { Frame } from "../shared/frame.ts";
import type { Subject } from "../shared/selection.ts";
import type { Chart, Mark } from "./chart.ts";
import type { Point } from "./layout/plane.ts";

/** A step aside counts this many times as much as one ahead. */
const ASIDE = 3;

function folded(text: string): string {
  return text.normalize("NFKC").toLowerCase().trim();
}

/** Whole names first, then beginnings, then parts. A train is also found by its trip. */
export function search(chart: Chart, frame: Frame, text: string): Subject[] {
  const wanted = folded(text);
  if (!wanted) return [];
  const aliases = ({ kind, id }: Subject) => {
    if (kind === "train") return [frame.trains.find((train) => train.id === id)?.trip];
    const station = kind === "station" && chart.line.stations.find((each) => each.id === id);
    return station ? [station.name, station.name_zh] : [];
  };
  const rank = (subject: Subject) => {
    const names = [subject.id, ...aliases(subject)].map((name) => folded(name ?? ""));
    return [
      names.includes(wanted),
      names.some((name) => name.startsWith(wanted)),
      names.some((name) => name.includes(wanted)),
    ].indexOf(true);
  };
  const areas = chart.interlocking.areas
    .filter(({ stations }) => stations.length)
    .map(({ id }): Subject => ({ kind: "area", id }));
  return [...chart.marks(frame).map(({ subject }) => subject), ...areas]
    .map((subject) => ({ subject, rank: rank(subject) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ subject }) => subject);
}

/** The nearest mark from a point, towards a unit vector. */
export function step(marks: Mark[], [x, y]: Point, [dx, dy]: Point): Subject | undefined {
  return marks
    .map(({ subject, at }) => {
      const ahead = (at[0] - x) * dx + (at[1] - y) * dy;
      const aside = Math.abs((at[0] - x) * dy - (at[1] - y) * dx);
      return { subject, ahead, cost: ahead + ASIDE * aside };
    })
    .filter(({ ahead }) => ahead > 1)
    .sort((a, b) => a.cost - b.cost)[0]?.subject;
}
